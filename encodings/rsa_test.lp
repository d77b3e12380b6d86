% Whether a Horn knowledge base is RSA. Source: Igne, Germano and Horrocks, Definitions 1 and 2. Stratified.
%
% Input   the Horn shapes and the data
% Output  unsafe(E,Why)   the role of existential E is unsafe: Why is 1 if a restriction looks back along it,
%                         and 2 if it is counted
%         depends(E,F)    the dependency graph. The knowledge base is RSA if this is an oriented forest
%         equality_unsafe(E)                 and no existential is listed here.

#include "horn.lp".
#include "equality.lp".
#include "witness_roles.lp".

% --- Unsafe roles ---

unsafe(E,1) :- up(E,S), some(S,_,_).
unsafe(E,1) :- down(E,S), only(_,S,_).
unsafe(E,2) :- down(E,S), at_most(_,_,S,_).
unsafe(E,2) :- up(E,S), at_most(_,_,S,_).

% --- The least model with one constant for each existential ---

makes(E,X) :- at_least(E,_,_,_), isa(E,X).
rel(R,X,shared(E)) :- makes(E,X), at_least(E,_,R,_).
isa(B,shared(E))   :- makes(E,_), at_least(E,_,_,B).

alike(Y,(X;Y)) :- nominal(A,Y), isa(A,X).
alike(successor(A,R,B,X),Y) :- at_most(A,1,R,B), isa(A,X), rel(R,X,Y), isa(B,Y).

% --- The dependency graph ---

depends(E,F) :- makes(F,shared(E)), unsafe(E,_), unsafe(F,_).

% --- Equality safety ---

% An element that is merged with another has a witness which counts its predecessors.
equality_unsafe(E) :- makes(E,X), same(X,_), up(E,S), at_most(_,_,S,_).

% A witness has a witness that equals its named parent, and both edges have a role in common. The paper's
% wording would reject any inverse role. Its purpose is that no edge is both forward and backward.
equals_name(W,X) :- given(X), same(X,W).
equals_name(W,X) :- equals_name(V,X), same(V,W).
equality_unsafe(E) :- makes(E,X), makes(F,shared(E)), equals_name(shared(F),X), down(E,T), up(F,T).
equality_unsafe(E) :- makes(E,X), makes(F,shared(E)), equals_name(shared(F),X), up(E,T), down(F,T).

#show unsafe/2.
#show depends/2.
#show equality_unsafe/1.
