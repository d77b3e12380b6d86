% The shapes that need no choice, no witness and no equality. Every other encoding includes these rules.
%
% Input   isa(A,X)    X is a member of class A
%         rel(R,X,Y)  role R leads from X to Y
%         different(G,I,X)  X stands at position I of group G, whose positions hold different things
%         and the shapes, each drawn above its rule
% Output  isa/2 and rel/3, closed under those shapes. A contradiction shows as isa(nothing,X).
%
% No rule joins more than two growing predicates. That leaves the grounder no bad join order to pick.

#defined subclass/2.  #defined intersection/3.  #defined domain/2.   #defined range/2.
#defined some/3.      #defined only/3.          #defined has_value/3. #defined has_self/2.
#defined self/2.      #defined subrole/2.       #defined subinverse/2. #defined chain/3.
#defined union/3.     #defined at_least/4.      #defined at_most/4.   #defined nominal/2.
#defined disjoint_roles/2.  #defined different/3.  #defined met/2.
#defined contradiction/0.   #defined identify/2.   #defined separate/2.
#defined compared/2.        #defined equality_is_read/0.

% --- Classes ---

% A ⊑ B
isa(B,X) :- subclass(A,B), isa(A,X).

% A ⊓ B ⊑ C
halfway(B,C,X) :- intersection(A,B,C), isa(A,X).
isa(C,X) :- halfway(B,C,X), isa(B,X).

% --- Classes from edges ---

% ∃R.⊤ ⊑ B
isa(B,X) :- domain(R,B), rel(R,X,_).

% ⊤ ⊑ ∀R.B
isa(B,Y) :- range(R,B), rel(R,_,Y).

% ∃R.A ⊑ B
tells_subjects(R,B,Y) :- some(R,A,B), isa(A,Y).
isa(B,X) :- tells_subjects(R,B,Y), rel(R,X,Y).

% A ⊑ ∀R.B
tells_objects(R,B,X) :- only(A,R,B), isa(A,X).
isa(B,Y) :- tells_objects(R,B,X), rel(R,X,Y).

% ∃R.Self ⊑ B
isa(B,X) :- self(R,B), rel(R,X,X).

% --- Edges ---

% A ⊑ ∃R.{Y}
rel(R,X,Y) :- has_value(A,R,Y), isa(A,X).

% A ⊑ ∃R.Self
rel(R,X,X) :- has_self(A,R), isa(A,X).

% R ⊑ S
rel(S,X,Y) :- subrole(R,S), rel(R,X,Y).

% R ⊑ S⁻
rel(S,Y,X) :- subinverse(R,S), rel(R,X,Y).

% R ∘ S ⊑ T
continues(S,T,X,Y) :- chain(R,S,T), rel(R,X,Y).
rel(T,X,Z) :- continues(S,T,X,Y), rel(S,Y,Z).

% --- Contradictions ---

% R ⊓ S ⊑ ⊥
forbidden(S,X,Y) :- disjoint_roles(R,S), rel(R,X,Y).
isa(nothing,X) :- forbidden(S,X,Y), rel(S,X,Y).

% Nothing stands at two positions of one group. Unlike different/3, distinct/3 grows by reasoning.
distinct(G,I,X) :- different(G,I,X).
isa(nothing,X) :- distinct(G,I,X), distinct(G,J,X), I < J.

% --- What keys and SWRL rules read and conclude ---

isa(nothing,X) :- contradiction, isa(thing,X).

% Things that are alike under one label are equal. See equality.lp.
alike(pair(X,Y),(X;Y)) :- identify(X,Y).

distinct(pair(X,Y),1,X) :- separate(X,Y).
distinct(pair(X,Y),2,Y) :- separate(X,Y).

equal(X,X) :- equality_is_read, isa(thing,X).
