% Shifting: where one side of a union is ruled out, the other holds.
% It turns shapes into further Horn shapes over complements, which horn.lp then applies.
%
% Input   complement(A,NotA)  a name for ¬A, for each class that a side of a union can lead to

#defined complement/2.

% The name A stands for B ⊔ C and nothing else, so it holds wherever a side does.
subclass((B;C),A) :- union(A,B,C).

% A ⊑ B ⊔ C
intersection(A,NotB,C) :- union(A,B,C), complement(B,NotB).
intersection(A,NotC,B) :- union(A,B,C), complement(C,NotC).
intersection(NotB,NotC,NotA) :- union(A,B,C), complement(A,NotA), complement(B,NotB), complement(C,NotC).

% --- Ruling a class out, by reading each shape backwards ---

% A ⊑ ⊥ gives ⊤ ⊑ ¬A, and A ⊓ B ⊑ ⊥ gives A ⊑ ¬B and B ⊑ ¬A.
subclass(thing,NotA) :- subclass(A,nothing), complement(A,NotA).
subclass(B,NotA) :- intersection(A,B,nothing), complement(A,NotA).
subclass(A,NotB) :- intersection(A,B,nothing), complement(B,NotB).

% A ⊑ B gives ¬B ⊑ ¬A.
subclass(NotB,NotA) :- subclass(A,B), complement(A,NotA), complement(B,NotB).

% A ⊓ B ⊑ C gives B ⊓ ¬C ⊑ ¬A, and the same with A and B exchanged.
intersection(B,NotC,NotA) :- intersection(A,B,C), complement(A,NotA), complement(C,NotC).
intersection(A,NotC,NotB) :- intersection(A,B,C), complement(B,NotB), complement(C,NotC).

% ∃R.A ⊑ B gives ¬B ⊑ ∀R.¬A, and A ⊑ ∀R.B gives ∃R.¬B ⊑ ¬A.
only(NotB,R,NotA) :- some(R,A,B), complement(A,NotA), complement(B,NotB).
some(R,NotB,NotA) :- only(A,R,B), complement(A,NotA), complement(B,NotB).
range(R,NotA)  :- some(R,A,nothing), complement(A,NotA).
domain(R,NotA) :- only(A,R,nothing), complement(A,NotA).

% A ⊑ ∃R.B and ∃R.⊤ ⊑ C give ¬C ⊑ ¬A.
subclass(NotC,NotA) :- at_least(A,_,R,_), domain(R,C), complement(A,NotA), complement(C,NotC).

% E ⊑ ∃R.B fails for X if its only R-successor is not a B.
lacks_filler(NotE,A,X) :-
    at_least(E,_,R,B), at_most(A,1,R,thing), complement(E,NotE), complement(B,NotB), rel(R,X,Y), isa(NotB,Y).
isa(NotE,X) :- lacks_filler(NotE,A,X), isa(A,X).

% A ⊑ {Y} fails for whatever is listed as different from Y.
isa(NotA,X) :- nominal(A,Y), complement(A,NotA), different(G,I,Y), different(G,J,X), I != J.

% A ⊑ ≤M R.⊤ rules out E ⊑ ≥N R.B for any larger N.
subclass(A,NotE) :- at_least(E,N,R,_), at_most(A,M,R,thing), N > M, complement(E,NotE).
