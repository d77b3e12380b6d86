% The tableau on the elements of the data. See star.lp.
%
% What is seldom needed and costly to ground is left out until a model or a proof asks for it: that two
% names are one, that a definition applies by cases, and the facts that only a witness could bring about.
%
% Input   narrow       a choice: do without all that. A proof must do without this restriction.
%         merging(X)   ground the equalities that X may force
%         wanted(A,X)  ground the atom A about X
%         hoped(C,X)   a model should have X in C if it can
%         inert(C,X)   X is in C, which matters only to what turns out to be X
% Output  isa/2, rel/3, same/2
%         must_merge(X)  X forces an equality that is not grounded, so this answer set is no model
%         deferred(B,X)  likewise for the consequences of a class

#include "star.lp".
#include "equality.lp".

#defined merging/1.  #defined wanted/2.  #defined hoped/2.  #defined inert/2.

{ narrow }.
:- narrow, must_merge(_).
:- narrow, deferred(_,_).

% A definition with "only" or a maximum gives "in the class, or else ...". Seldom is the class all that is left.
or_else(A) :- side(A,B), not visible(B), not side(B,_), not nominal(B,_).
or_else(A) :- side(A,B), or_else(B).
or_else(B) :- side(A,B), or_else(A), side(B,_).
last_resort(A,B) :- or_else(A), side(A,B), visible(B).

% Of a long list of classes, the first two mostly do. Such a union is a tree, so they lie at its far left.
leftmost(A) :- side(A,_), not side(_,A), not or_else(A).
leftmost(B) :- leftmost(A), union(A,B,_), side(B,_).
last_resort(A,C) :- leftmost(A), union(A,B,C), leftmost(B), not has_name(A).
has_name(A) :- side(A,B), nominal(B,_).
has_name(A) :- side(A,B), has_name(B).

{ isa(C,X) } :- hoped(C,X).

{ isa(C,X) } :- wanted(isa(C),X).
:- deferred(C,X), wanted(isa(C),X).
{ isa(nothing,X) } :- given(X).  % false anyway, and so never wanted

% A witness may have to be the name Y.
{ picks(E,I,Y,X) } :- wanted(picks(E,I,Y),X), needs(E,X), slot(E,I).
uses(E,I,Y,X) :- picks(E,I,Y,X).

% A ⊑ {Y}
stray(X,Y) :- nominal(A,Y), isa(A,X), X != Y.
:- stray(X,Y), different(G,I,Y), different(G,J,X), I != J.
same(X,Y)     :- stray(X,Y), merging(X), #false : different(G,_,Y), different(G,_,X).
must_merge(X) :- stray(X,Y), not merging(X), not same(X,Y).

% A ⊑ ≤N S.B. Of the neighbours that are chosen to be the same, only the first is counted.
{ must_merge(X) } :- rival(_,X,_), not merging(X).
may_merge(S,B,X,Y) :- merging(X), neighbour(S,B,X,Y).
rivals(S,B,X,Y,Z) :-
    may_merge(S,B,X,Y), may_merge(S,B,X,Z), Y < Z, #false : different(G,_,Y), different(G,_,Z).
{ same(Y,Z) } :- rivals(_,_,_,Y,Z).
repeated(S,B,X,Z) :- rivals(S,B,X,Y,Z), same(Y,Z).

% Neighbours in one group cannot merge.
grouped(S,B,X,G,I) :- neighbour(S,B,X,Y), different(G,I,Y).
listed(S,B,X,G) :- grouped(S,B,X,G,_).
:- at_most(A,N,S,B), isa(A,X), listed(S,B,X,G), #count { I : grouped(S,B,X,G,I) } > N.

% Where a rule asks whether two things differ, both cases are open.
{ same(X,Y) } :- compared(X,Y), X != Y.
apart(X,Y) :- compared(X,Y), not equal(X,Y).

same(X,Z) :- same(X,Y), same(Y,Z), X != Z.
isa(C,Y)  :- same(X,Y), inert(C,X).

#heuristic must_merge(X). [4,false]
#heuristic deferred(B,X). [4,false]
#heuristic isa(C,X) : hoped(C,X). [5@2,true]
#heuristic same(X,Y). [3,false]
#heuristic picks(E,I,Y,X). [3,false]

#show same/2.  #show must_merge/1.  #show deferred/2.
