% Finite models. Every answer set is a model of the knowledge base, so one proves consistency, and the
% cautious consequences are an upper bound. If there is no answer set, nothing follows: the knowledge base
% may have only larger or infinite models.
% Source: the c-chase^f of Zhou et al., "PAGOdA", with a solver in place of its heuristic choice.
%
% Input   given(X)     an element of the data
%         nesting(D)   elements have witnesses of their own down to this depth, and share them below it
%         spares(K)    optional: K more elements. An existential may then pick any individual at all.
%         merging      optional: two names may be one element. Then equality.lp is needed too.
%         full(S,X)    optional: a hint that X may have no room for another S-successor
% Try     clingo --enum-mode=cautious

#include "cases.lp".
#include "witness_roles.lp".

#defined spares/1.  #defined full/2.  #defined merging/0.

mergeable(X) :- given(X), merging.

% E ⊑ ≥N R.B
N { uses(E,X,Y) : option(E,X,Y) } :- needs(E,X), at_least(E,N,_,_), open_ended(E).
uses(E,X,W) :- fresh(E,X,W,_), not open_ended(E).  % with no choice, what follows is grounded as facts
rel(R,X,Y) :- uses(E,X,Y), at_least(E,_,R,_).
isa(B,Y)   :- uses(E,_,Y), at_least(E,_,_,B).
distinct(used(E,X),Y,Y) :- uses(E,X,Y), at_least(E,N,_,_), N > 1, merging.

open_ended(E) :- down(E,S), at_most(_,_,S,_).
open_ended(E) :- may_equal(E,_).
open_ended(E) :- spares(_), at_least(E,_,_,_).

% --- New elements ---

% A maximum that is only one side of a union can be avoided by taking the other side.
side(B;C) :- union(_,B,C).
firmly_counted(S) :- at_most(A,_,S,_), not side(A).

% A witness that counts its predecessors can be shared by only a few, so it is not shared so soon.
private(E) :- up(E,S), firmly_counted(S).
shared_from(E,Limit+2) :- nesting(Limit), private(E).
shared_from(E,Limit)   :- nesting(Limit), at_least(E,_,_,_), not private(E).

depth(X,0) :- given(X).
fresh(E,X,own(E,1..N,X),D+1)    :- needs(E,X), at_least(E,N,_,_), depth(X,D), shared_from(E,From), D < From.
fresh(E,X,shared(E,1..N),Limit) :- needs(E,X), at_least(E,N,_,_), depth(X,D), shared_from(E,From), D >= From,
                                   nesting(Limit).
option(E,X,W) :- fresh(E,X,W,_), open_ended(E).
depth(W,D)    :- fresh(_,_,W,D).

% --- Elements that a witness may be forced to equal ---

% A successor that is counted along with it.
counted_with(E,S) :- down(E,S), firmly_counted(S).
counted_with(E,S) :- down(E,S), at_most(_,_,S,_), merging.
option(E,X,Y) :- needs(E,X), counted_with(E,S), rel(S,X,Y).
option(E,X,Y) :- full(S,X), down(E,S), needs(E,X), rel(S,X,Y).

% A nominal that one of its classes may lead to.
narrows(A,Y) :- nominal(A,Y).
narrows(A,Y) :- narrows(B,Y), subclass(A,B).
narrows(A,Y) :- narrows(B,Y), union(A,B,_).
narrows(A,Y) :- narrows(C,Y), union(A,_,C).
narrows((A;B),Y) :- narrows(C,Y), intersection(A,B,C).

may_equal(E,Y) :- narrows(B,Y), at_least(E,_,_,B).
may_equal(E,Y) :- narrows(B,Y), range(R,B), down(E,R).
may_equal(E,Y) :- narrows(B,Y), only(_,R,B), down(E,R).
may_equal(E,Y) :- narrows(B,Y), domain(R,B), up(E,R).
may_equal(E,Y) :- narrows(B,Y), some(R,_,B), up(E,R).
option(E,X,Y) :- needs(E,X), may_equal(E,Y).

% --- The free search, which finds any finite model once there are enough spares ---

wants_individual(E) :- at_least(E,_,R,_), range(R,thing).
wants_individual(E) :- up(E,R), domain(R,thing).

depth(spare(1..K),Limit) :- spares(K), nesting(Limit).
option(E,X,spare(1..K)) :- needs(E,X), wants_individual(E), spares(K).
option(E,X,Y) :- needs(E,X), wants_individual(E), spares(_), given(Y), isa(thing,Y).
