% The datalog lower bound: every atom that it derives is entailed. Exact for OWL 2 RL.
% Source: Zhou et al., "Pay-as-you-go OWL query answering using a triple store". Stratified.
%
% Output  isa/2 and rel/3. With equality.lp they hold for every name of an individual.
%         isa(nothing,X) shows that the knowledge base is inconsistent.

#include "horn.lp".
#include "shifting.lp".

% A ⊑ {Y}
alike(Y,(X;Y)) :- nominal(A,Y), isa(A,X).

% A ⊑ ≤1 R.B
alike(successor(A,R,B,X),Y) :- at_most(A,1,R,B), isa(A,X), successor(R,B,X,Y).

counted(R,B) :- at_most(_,_,R,B).
successor(R,B,X,Y) :- counted(R,B), rel(R,X,Y), isa(B,Y).

% A ⊑ ≤N R.B cannot hold of X if more than N of its successors are in one group.
grouped(R,B,X,G,I) :- successor(R,B,X,Y), distinct(G,I,Y).
exceeds(A,X) :- at_most(A,N,R,B), grouped(R,B,X,G,_), #count { I : grouped(R,B,X,G,I) } > N.

% For N = 1, two successors in disjoint classes are enough.
exclusive(C;D) :- intersection(C,D,nothing).
has_kind(R,B,X,C) :- successor(R,B,X,Y), exclusive(C), isa(C,Y).
exceeds(A,X) :- at_most(A,1,R,B), has_kind(R,B,X,C), intersection(C,D,nothing), has_kind(R,B,X,D).

isa(nothing,X) :- exceeds(A,X), isa(A,X).
isa(NotA,X)    :- exceeds(A,X), complement(A,NotA).

% A rule that asks for two different things fires only where they are known to differ.
apart(X,Y) :- compared(X,Y), distinct(G,I,X), distinct(G,J,Y), I != J.
