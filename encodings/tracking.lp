% Tracks, backwards through the strengthened model, every fact that a proof of some atoms could use.
% Source: Zhou et al., "Pay-as-you-go OWL query answering using a triple store". Stratified.
%
% Input   the strengthened model, with equal elements merged
%         wanted(A,X), wanted(R,X,Y)  the atoms that match the query for some candidate
%         known(A,X), known(R,X,Y)    the facts of the lower bound, which need no proof
%         blurred(X)                  X is a witness or a merger, and so stands for several elements
% Output  wanted/2 and wanted/3, closed under "may be needed for"

#include "strengthened.lp".

#defined known/2.  #defined known/3.  #defined blurred/1.

% A proof by cases may close any branch with a contradiction.
wanted(nothing,X) :- isa(nothing,X).
touched(X) :- distinct(G,I,X), distinct(G,J,X), I < J.

open(A,X)   :- wanted(A,X), not known(A,X).
open(R,X,Y) :- wanted(R,X,Y), not known(R,X,Y).

% --- Classes ---

wanted(A,X)     :- open(B,X), subclass(A,B), isa(A,X).
wanted((A;B),X) :- open(C,X), intersection(A,B,C), isa(A,X), isa(B,X).
wanted(A,X)     :- open(B,X), union(A,B,_), splits(A,X).
wanted(A,X)     :- open(C,X), union(A,_,C), splits(A,X).
wanted(R,X,Y)   :- open(B,X), domain(R,B), rel(R,X,Y).
wanted(R,X,Y)   :- open(B,Y), range(R,B), rel(R,X,Y).
wanted(R,X,X)   :- open(B,X), self(R,B), rel(R,X,X).

along(R,X,Y,A,Y) :- open(B,X), some(R,A,B), rel(R,X,Y), isa(A,Y).
along(R,X,Y,A,X) :- open(B,Y), only(A,R,B), rel(R,X,Y), isa(A,X).
wanted(R,X,Y) :- along(R,X,Y,_,_).
wanted(A,Z)   :- along(_,_,_,A,Z).

wanted((R;S),X,Y) :- disjoint_roles(R,S), rel(R,X,Y), rel(S,X,Y).

% --- Edges ---

wanted(A,X)   :- open(R,X,Y), has_value(A,R,Y), isa(A,X).
wanted(A,X)   :- open(R,X,X), has_self(A,R), isa(A,X).
wanted(R,X,Y) :- open(S,X,Y), subrole(R,S), rel(R,X,Y).
wanted(R,X,Y) :- open(S,Y,X), subinverse(R,S), rel(R,X,Y).

through(R,S,X,Y,Z) :- open(T,X,Z), chain(R,S,T), rel(R,X,Y), rel(S,Y,Z).
wanted(R,X,Y) :- through(R,_,X,Y,_).
wanted(S,Y,Z) :- through(_,S,_,Y,Z).

% --- Witnesses and equality ---

touched(X)   :- wanted(_,X), blurred(X).
touched(X)   :- wanted(_,X,_), blurred(X).
touched(Y)   :- wanted(_,_,Y), blurred(Y).

% A proof about a witness needs the reason why it exists.
wanted(E,X) :- touched(W), witness(E,_,W), needs(E,X).

% A proof about a blurred element may rely on any equality between the elements behind it.
wanted(A,X) :- touched(X), nominal(A,X), isa(A,X).

counts(A,R,B,X,Y) :- touched(Y), alike(successor(A,R,B,X),Y).
wanted(A,X)   :- counts(A,_,_,X,_).
wanted(R,X,Y) :- counts(_,R,_,X,Y).
wanted(B,Y)   :- counts(_,_,B,_,Y).

#show.
#show wanted_isa(A,X) : wanted(A,X).
#show wanted_rel(R,X,Y) : wanted(R,X,Y).
