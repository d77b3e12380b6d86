% Large numbers in the tableau, at the price of small ones. A part of star.lp.
%
% Slot 0 of "at least N" is a crowd of N-3 witnesses. A proof sees only one of them. A model needs them all,
% and guesses that they are alike.

crowd(E,N-3) :- at_least(E,N,_,_), N > few.

% --- For proofs ---

% ≥N R.F and ≤M S.B with N > M leave some witness outside B. It gets the slot -B.
outnumbers(E,A,B) :- crowd(E,_), at_least(E,N,_,_), down(E,S), at_most(A,M,S,B), N > M, not may_be_itself(E).
uncounted(E,-B,B,X) :- outnumbers(E,A,B), needs(E,X), isa(A,X).
unnamed(E,-B,X)     :- outnumbers(E,A,B), needs(E,X), isa(A,X).
:- uncounted(_,_,thing,_).
:- uncounted(E,_,B,_), at_least(E,_,_,B).

% --- For models ---

:- guessing, crowd(E,_), filled(E,0,_).
:- guessing, placed(_,0,S,_,_,_), S != 0.

% A crowd may lie inside a larger one on the same role. Both then have a place under no maximum.
may_nest(F,E) :- crowd(E,N), crowd(F,M), (M,F) < (N,E), at_least(E,_,R,_), at_least(F,_,R,_), counts(E,_).
{ inside(F,E,X) } :- guessing, may_nest(F,E), needs(E,X), needs(F,X).
placed((E;F),0,0,E,0,X) :- inside(F,E,X).
:- inside(F,E,X), inside(E,_,X).
:- inside(F,E,X), inside(F,G,X), E < G.

% Neighbours that fit may be part of a crowd, which leaves it smaller.
{ among(E,Y,X) } :- guessing, crowd(E,_), counts(E,_), needs(E,X), at_least(E,_,R,B), rel(R,X,Y), isa(B,Y).
distinct(used(E,X),name(Y),Y) :- among(E,Y,X).
:- crowd(E,N), needs(E,X), #count { Y : among(E,Y,X) } > N.
:- among(E,_,X), placed(E,0,0,_,0,X).

% What a crowd adds to a count, beyond the one that stands for it.
more(S,B,X,E,N-1)     :- counted(E,0,S,B,X), crowd(E,N), not inside(E,_,X).
more(S,B,X,E,-1)      :- counted(E,0,S,B,X), inside(E,_,X).
more(S,B,X,(E,Y),-1)  :- counted(E,0,S,B,X), among(E,Y,X).
:- inside(F,E,X), counted(F,0,_,B,X), uncounted(E,0,B,X).

large(S) :- at_most(_,N,S,_), N > few.
large(S) :- crowd(E,_), counts(E,S).
:- guessing, at_most(A,N,S,B), large(S), isa(A,X),
   #sum { 1,Who : takes_room(S,B,X,Who); K,more,Who : more(S,B,X,Who,K) } > N.
