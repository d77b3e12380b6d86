% The strengthened upper bound: every certain answer of a consistent knowledge base holds in its one model.
% Source: the c-chase of Zhou et al., "PAGOdA". Stratified.
%
% "Or" becomes "and", a witness becomes a constant, and a contradiction is an atom like any other.
% If no isa(nothing,X) is derived, the knowledge base is consistent.
%
% Input   witness(E,I,W)  the constant for the I-th witness of existential E
%         met(A,X)        optional: the lower bound already satisfies the union or existential A for X
% Output  isa/2, rel/3, and alike/2 for equality.lp

#include "horn.lp".

#defined witness/3.

% A ⊑ B ⊔ C
splits(A,X) :- union(A,_,_), isa(A,X), not met(A,X).
isa((B;C),X) :- splits(A,X), union(A,B,C).

% E ⊑ ≥N R.B
needs(E,X) :- at_least(E,_,_,_), isa(E,X), not met(E,X).
made(E,I,W) :- needs(E,_), witness(E,I,W).
rel(R,X,W)  :- needs(E,X), at_least(E,_,R,_), witness(E,_,W).
isa(B,W)    :- made(E,_,W), at_least(E,_,_,B).
distinct(witnesses(E),I,W) :- made(E,I,W), at_least(E,N,_,_), N > 1.

% A ⊑ ≤N R.B is a disjunction of equalities, so all of them hold.
alike(successor(A,R,B,X),Y) :- at_most(A,_,R,B), isa(A,X), rel(R,X,Y), isa(B,Y).

% A ⊑ {Y}
alike(Y,(X;Y)) :- nominal(A,Y), isa(A,X).

% "If X and Y differ, then ..." says that they are equal or the conclusion holds. So both do.
apart(X,Y)    :- compared(X,Y).
identify(X,Y) :- compared(X,Y).
