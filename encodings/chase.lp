% The disjunctive chase to a fixed depth. Every model of the knowledge base contains an image of some
% answer set, so the cautious consequences are a lower bound, and no answer set means no model.
%
% Input   given(X)    an element of the data
%         nesting(D)  existentials are followed down to this depth, and ignored below it
% Try     clingo --enum-mode=cautious

#include "cases.lp".
#include "equality.lp".

absorbing.

depth(X,0) :- given(X).

% E ⊑ ≥N R.B
child(E,X,I,own(E,I,X),D+1) :- needs(E,X), depth(X,D), nesting(Limit), D < Limit, at_least(E,N,_,_), I = 1..N.

depth(W,D) :- child(_,_,_,W,D).
rel(R,X,W) :- child(E,X,_,W,_), at_least(E,_,R,_).
isa(B,W)   :- child(E,_,_,W,_), at_least(E,_,_,B).
distinct(children(E,X),I,W) :- child(E,X,I,W,_), at_least(E,N,_,_), N > 1.

mergeable(X) :- depth(X,_).
