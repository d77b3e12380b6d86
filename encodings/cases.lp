% Reasoning by cases: unions, counting and contradictions as a solver sees them.
% models.lp and chase.lp add two different kinds of witnesses to this.
%
% Input   mergeable(X)  X may turn out to equal another such element. Then equality.lp is needed too.
%         met(A,X)      optional: the lower bound already satisfies the union or existential A for X

#include "horn.lp".

#defined mergeable/1.  #defined same/2.

:- isa(nothing,_).

% A ⊑ B ⊔ C. A choice, as no model needs to be minimal and clingo's test for that is costly.
1 { isa(B,X); isa(C,X) } :- union(A,B,C), isa(A,X), not met(A,X).

needs(E,X) :- at_least(E,_,_,_), isa(E,X), not met(E,X).

% --- Equality ---

% A ⊑ {Y}
alike(Y,(X;Y)) :- nominal(A,Y), isa(A,X), X != Y, mergeable(X), not listed_apart(X,Y).
:- nominal(A,Y), isa(A,X), X != Y, not mergeable(X).
:- nominal(A,Y), isa(A,X), listed_apart(X,Y).
listed_apart(X,Y) :- nominal(_,Y), different(G,I,Y), different(G,J,X), I != J.

% What keys and rules equate must be free to merge.
:- alike(L,X), alike(L,Y), X != Y, not mergeable(X).

% A ⊑ ≤N R.B. Of the successors that are chosen to be the same, only the first is counted.
successor(at_most(A,N,R,B),X,Y) :- at_most(A,N,R,B), isa(A,X), rel(R,X,Y), isa(B,Y).

may_merge(Limit,X,Y) :- successor(Limit,X,Y), mergeable(Y).
rivals(Limit,X,Y,Z) :-
    may_merge(Limit,X,Y), may_merge(Limit,X,Z), Y < Z, #false : different(G,_,Y), different(G,_,Z).
same(Y,Z)     :- rivals(at_most(_,1,_,_),_,Y,Z).
{ same(Y,Z) } :- rivals(at_most(_,N,_,_),_,Y,Z), N > 1.
repeated(Limit,X,Z) :- rivals(Limit,X,Y,Z), same(Y,Z).

:- at_most(A,N,R,B), isa(A,X), Limit = at_most(A,N,R,B),
   #count { Y : successor(Limit,X,Y), not repeated(Limit,X,Y) } > N.

% Where a rule or the query asks whether two things differ, both cases are open.
{ same(X,Y) } :- compared(X,Y), X != Y, mergeable(X), mergeable(Y).
apart(X,Y) :- compared(X,Y), not equal(X,Y).
