% An edge to a witness may have to gain a role, in the tableau. A part of star.lp.
%
% A child has a father, a mother and at most two parents. So whoever has a child is its father or its mother:
% the witness fills one of its own slots with its parent, and the edge between them gains that slot's role.
%
% The gained role is a slot of its own, with the existential gained+R, which is one element with the witness.
% So it is counted and tied like any other.
%
% Output  gains(E,I,R,X)  R leads back to X from its I-th witness for E

#const gained = 536870912.

returns_along(S,R) :- at_most(_,_,S,_), up(_,S), down(F,S), at_least(F,_,R,_).
up(gained+R,R) :- returns_along(_,R).

may_gain(E,R) :- at_least(E,_,_,_), up(E,S), returns_along(S,R), not up(E,R).
may_gain(E,R) :- may_gain(E,Q), up(gained+Q,S), returns_along(S,R), not up(E,R).

% The slot's number says to which witness it belongs.
gain_slot(E,I,R,gained+R,8*E+I) :- may_gain(E,R), at_least(E,N,_,_), has_slot(N,I).
slot(G,J) :- gain_slot(_,_,_,G,J).

{ gains(E,I,R,X) } :- unnamed(E,I,X), gain_slot(E,I,R,_,_).
unnamed(G,J,X)          :- gains(E,I,R,X), gain_slot(E,I,R,G,J).
placed(G,J,0,J,1,X)     :- gains(E,I,R,X), gain_slot(E,I,R,G,J).
placed(E,I,0,J,1,X)     :- gains(E,I,R,X), gain_slot(E,I,R,_,J).
isa(B,X)                :- gains(_,_,R,X), implies(gained+R,B).

% It counts under the maxima that did not see the edge before.
newly_counts(E,R,S) :- may_gain(E,R), counts(gained+R,S), not down(E,S).
subject(G,J,S,B,X)  :- gains(E,I,R,X), gain_slot(E,I,R,G,J), newly_counts(E,R,S), limited(S,B,X).
crowded(S)          :- newly_counts(_,_,S).

% Such a maximum can also force the witness to be a neighbour, the parent or the element itself.
may_count(E,S)   :- newly_counts(E,_,S).
may_be_itself(E) :- may_gain(E,R), may_be_itself(gained+R).
:- guessing, gains(E,0,R,X), newly_counts(E,R,S), limited(S,_,X).

#heuristic gains(E,I,R,X). [3,false]

#show gains/4.
