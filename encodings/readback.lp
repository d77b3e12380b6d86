% What owlbound reads back from a stratified run. Not needed to use the other files.
%
% Input   derivable(R)  something other than the role hierarchy may add edges to R

#defined derivable/1.  #defined link/3.  #defined pushes/3.  #defined single/1.  #defined template/2.

#show isa/2.
#show edge(R,X,Y) : derivable(R), rel(R,X,Y).

least(L,First) :- alike(L,_), First = #min { X : alike(L,X) }.
#show equate(X,First) : alike(L,X), least(L,First), X != First.

% Of the links for one need, those whose template has every pushed class. Failing that, the plain one.
lacks(E,X,W,B) :- link(E,X,W), pushes(E,X,B), not isa(B,W), not complement(_,B).
fits(E,X,W)    :- link(E,X,W), not lacks(E,X,W,_).
#show linked(E,X,W) : fits(E,X,W).
#show linked(E,X,shared(E)) : link(E,X,shared(E)), not fits(E,X,_).
#show lacking(B) : lacks(E,X,shared(E),B), not fits(E,X,_).

#show plural(W) : template(_,W), not single(W).
#show plural(W) : child(_,_,_,W,_), not single(W).
