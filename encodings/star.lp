% The tableau, first part: an element with its witnesses left outside, like a star with loose ends.
%
% A witness is never grounded here. The element only says which witnesses it has, which of them are one, and
% which are counted. Each is then a question to unnamed.lp, and one that cannot be comes back as a nogood.
% Every model of the knowledge base gives an answer set, so having none is a proof.
% After Goré and Kikkert, "CEGAR-Tableaux", with inverse roles, counting and nominals added.
%
% Input   guessing    a choice. It adds restrictions without which an answer set may be no part of a model.
%                     A proof must do without it.
%         only_one(S,X,Y)  optional: Y is known to be the only S-successor of X
%         opaque(R)   paths along R matter in a way that no automaton follows
% Output  unnamed(E,I,X)          the I-th witness of X for existential E lies outside
%         placed(E,I,S,B,P,X)     it is the P-th S-successor in B. Witnesses with one place are one element.
%         uncounted(E,I,B,X)      it must not be in B
% The last argument of such an atom is always the element.

#include "horn.lp".
#include "witness_roles.lp".

#defined opaque/1.  #defined option/3.  #defined must_merge/1.  #defined repeated/4.
#defined last_resort/2.  #defined only_one/3.

#const few = 6.

{ guessing }.

:- isa(nothing,_).

% A ⊑ B ⊔ C. A side that is deferred has no consequences: see named.lp.
splits(A,X) :- union(A,_,_), isa(A,X), not met(A,X).
side(A,(B;C)) :- union(A,B,C).
{ isa(B,X) }      :- splits(A,X), side(A,B), not last_resort(A,B).
{ deferred(B,X) } :- splits(A,X), last_resort(A,B).
:- splits(A,X), union(A,B,C), not isa(B,X), not isa(C,X), not deferred(B,X), not deferred(C,X).

% --- E ⊑ ≥N R.B ---

demands(E,X) :- at_least(E,_,_,_), isa(E,X), not met(E,X).
needs(E,X)   :- demands(E,X), not bound(E,X).

% With no room for another successor, the witness is the one that is known.
bound_to(E,Y,X) :- only_one(S,X,Y), down(E,S).
bound(E,X)      :- bound_to(E,_,X).
uses(E,I,Y,X)   :- demands(E,X), bound_to(E,Y,X), slot(E,I).

implies(E,B) :- down(E,R), domain(R,B).
implies(E,B) :- up(E,R), range(R,B).
isa(B,X) :- needs(E,X), implies(E,B).

% A slot for each witness. Of many, three have their own, and slot 0 stands for the rest: see crowds.lp.
has_slot(N,1..N) :- at_least(_,N,_,_), N <= few.
has_slot(N,0..3) :- at_least(_,N,_,_), N > few.
slot(E,I) :- at_least(E,N,_,_), has_slot(N,I).

% A slot is filled by an element at hand, or else from outside.
{ uses(E,I,Y,X) } :- option(E,X,Y), slot(E,I).
filled(E,I,X)  :- uses(E,I,_,X).
unnamed(E,I,X) :- needs(E,X), slot(E,I), not filled(E,I,X).

rel(R,X,Y) :- uses(E,_,Y,X), at_least(E,_,R,_).
isa(B,Y)   :- uses(E,_,Y,_), at_least(E,_,_,B).
distinct(used(E,X),I,Y) :- uses(E,I,Y,X), slot(E,2).

% Only a maximum can force a witness to be a neighbour, or the element itself.
counts(E,S) :- down(E,S), at_most(_,_,S,_).
rival(S,X,Y) :- limited(S,_,X), rel(S,X,Y).
pressed(E,S,X) :- needs(E,X), counts(E,S).
may_count(E,S) :- counts(E,S).
option(E,X,Y) :- needs(E,X), may_count(E,S), rival(S,X,Y).
option(E,X,X) :- needs(E,X), may_be_itself(E).

may_be_itself(E) :- at_most(_,_,S,_), may_loop(S), down(E,S).
may_be_itself(E) :- at_most(_,_,S,_), may_loop(S), up(E,S).
may_loop(R) :- has_self(_,R).
may_loop(R) :- may_be_itself(E), at_least(E,_,R,_).
may_loop(S) :- may_loop(R), subrole(R,S).
may_loop(S) :- may_loop(R), subinverse(R,S).

:- guessing, unnamed(E,_,_), down(E,R), opaque(R).
:- guessing, unnamed(E,_,_), up(E,R), opaque(R).

% --- A ⊑ ≤N S.B ---

limited(S,B,X) :- at_most(A,_,S,B), isa(A,X).

% Neighbours count one each. Where some may be equal, all of them together count as one.
neighbour(S,B,X,Y) :- limited(S,B,X), rival(S,X,Y), isa(B,Y).
takes_room(S,B,X,name(Y)) :- neighbour(S,B,X,Y), not repeated(S,B,X,Y), not must_merge(X).
takes_room(S,B,X,names)   :- neighbour(S,B,X,_), must_merge(X).

% A witness counts unless it stays out of B.
subject(E,I,S,B,X) :- pressed(E,S,X), limited(S,B,X), slot(E,I), unnamed(E,I,X).
{ uncounted(E,I,B,X) } :- subject(E,I,_,B,X), not at_least(E,_,_,B), B != thing.
counted(E,I,S,B,X) :- subject(E,I,S,B,X), not uncounted(E,I,B,X).

% It takes room by itself, or shares a place with others.
place(S,B,1..N) :- at_most(_,N,S,B), N <= few.
place(S,B,1..3) :- at_most(_,N,S,B), N > few.
{ placed(E,I,S,B,P,X) : place(S,B,P) } 1 :- counted(E,I,S,B,X), crowded(S).
takes_room(S,B,X,place(P)) :- placed(_,_,S,B,P,X).
takes_room(S,B,X,own(E,I)) :- counted(E,I,S,B,X), not placed(E,I,S,B,_,X).
crowded(S) :- at_most(_,_,S,_), 2 { counts(E,S) }.
:- placed(E,I,S,B,P,X), placed(E,J,S,B,P,X), I < J, slot(E,2).

:- at_most(A,N,S,B), isa(A,X), N <= few, #count { Who : takes_room(S,B,X,Who) } > N.

#include "crowds.lp".
#include "gains.lp".

% Everything is false unless something needs it, so that one model refutes much.
#heuristic isa(C,X) : visible(C). [2,false]
#heuristic isa(C,X) : not visible(C). [1,false]
#heuristic uses(E,I,Y,X). [1,false]
#heuristic placed(E,I,S,B,P,X). [1,false]

#defined visible/1.

#show isa/2.  #show rel/3.  #show unnamed/3.  #show placed/6.  #show uncounted/4.
