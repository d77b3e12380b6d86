% Classification, first step: a lower bound for a fresh element of each class, and which of them are in doubt.
% Stratified. C ⊑ D holds if such an element, a probe, must be in D.
%
% What a probe leads to is a model of it unless some element there leaves a shape unmet. So a probe that is
% not in doubt has exactly the classes shown, whatever holds elsewhere in the ontology.
%
% Input   given(X)         a probe
%         asked(C)         a class to show for every probe
%         stands_for(A,Y)  A holds the name Y and nothing else
%         opaque(R)        paths along R matter in a way that no automaton follows
% Output  known(X,C), in_doubt(X)
%         tells(C,Y)       some probe would put the name Y into C

#include "rsa.lp".
#include "fitting.lp".

#defined stands_for/2.  #defined opaque/1.

% A union with no side.
doubtful(X) :- union(A,B,C), isa(A,X), not isa(B,X), not isa(C,X).

% A name, of which the data has more to say.
doubtful(X) :- stands_for(A,_), isa(A,X).

% A maximum that its witnesses, its parent and the element itself might exceed.
limited(S,N,X) :- at_most(A,N,S,_), isa(A,X).
neighbours(S,X,E,K)      :- limited(S,_,X), needs(E,X), down(E,S), at_least(E,K,_,_).
neighbours(S,X,parent,1) :- limited(S,_,X), template(E,X), up(E,S).
neighbours(S,X,itself,1) :- limited(S,_,X), rel(S,X,X).
doubtful(X) :- limited(S,N,X), #sum { K,Who : neighbours(S,X,Who,K) } > N.

% A witness that is in doubt, or that lacks something.
on_opaque_path(E) :- opaque(R), down(E,R).
on_opaque_path(E) :- opaque(R), up(E,R).
doubtful(X) :- on_opaque_path(E), needs(E,X).
doubtful(X) :- needs(E,X), not fits(E,X,_).
doubtful(X) :- fits(_,X,W), doubtful(W).

is_name(W,Y) :- stands_for(A,Y), isa(A,W), not isa(nothing,W).
open(X) :- given(X), doubtful(X), not isa(nothing,X).

#show.
#show tells(C,Y) : stands_for(A,Y), is_name(W,Y), isa(C,W), not subclass(A,C), not stands_for(C,_).
#show tells(C,Y) : is_name(W,Y), lacks(_,_,W,C).
#show in_doubt(X) : open(X).
#show known(X,C) : asked(C), isa(C,X), given(X).
#show known(X,C) : open(X), isa(C,X).
