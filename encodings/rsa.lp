% The canonical model of the RSA combined approach: a lower bound with unnamed individuals.
% Source: Igne, Germano and Horrocks, Table 3. Stratified.
%
% An existential on an unsafe role gives each element its own witness, which is an ordinary element.
% Any other has one shared witness. That is a template: it stands for a separate copy below every element
% that links to it, so it learns only what holds of all copies. The links are kept apart from rel/3.
% Their direction is thus never lost, and the paper's three constants for each existential are not needed.
%
% Whatever own_witness/1 holds, the result is sound. With all unsafe existentials of an RSA knowledge base
% in it, unfolding the links gives a universal model. filter.lp matches queries against that unfolding.
%
% Input   own_witness(E)  existential E gets a witness for each element
%         nesting(D)      how deeply those may be nested
%         met(E,X)        optional: named elements already satisfy E for X
% Output  isa/2, rel/3
%         link(E,X,W)     X has a copy of the template W as its witness for E
%         single(X)       X is one element and not a template

#include "datalog.lp".
#include "witness_roles.lp".

#defined own_witness/1.  #defined passive/1.

needs(E,X) :- at_least(E,_,_,_), isa(E,X), not met(E,X), not passive(X).

% --- Own witnesses ---

depth(X,0) :- given(X), own_witness(_).
depth(W,0) :- link(_,_,W), own_witness(_).

child(E,X,I,own(E,I,X),D+1) :-
    needs(E,X), own_witness(E), depth(X,D), nesting(Limit), D < Limit, at_least(E,N,_,_), I = 1..N.

depth(W,D)               :- child(_,_,_,W,D).
rel(R,X,W)               :- child(E,X,_,W,_), at_least(E,_,R,_).
isa(B,W)                 :- child(E,_,_,W,_), at_least(E,_,_,B).
distinct(children(E,X),I,W) :- child(E,X,I,W,_), at_least(E,N,_,_), N > 1.

% --- Shared witnesses ---

shares(E,X) :- needs(E,X), not own_witness(E).
shares(E,X) :- needs(E,X), own_witness(E), depth(X,Limit), nesting(Limit).

link(E,X,shared(E)) :- shares(E,X).
template(E,W) :- link(E,_,W).

% What every copy knows.
isa(B,W) :- template(E,W), at_least(E,_,_,B).
isa(B,W) :- template(E,W), down(E,R), range(R,B).
isa(B,W) :- template(E,W), up(E,R), domain(R,B).
isa(nothing,W) :- template(E,W), disjoint_roles(R,S), down(E,R), down(E,S).
isa(nothing,W) :- template(E,W), disjoint_roles(R,S), up(E,R), up(E,S).

% What an element learns from its copy.
isa(B,X) :- shares(E,X), down(E,R), domain(R,B).
isa(B,X) :- shares(E,X), up(E,R), range(R,B).
reports(W,B) :- template(E,W), down(E,R), tells_subjects(R,B,W).
reports(W,B) :- template(E,W), up(E,R), tells_objects(R,B,W).
isa(B,X) :- link(_,X,W), reports(W,B).

% What an element would tell its copy. The template cannot take it: see refine.lp.
pushes(E,X,B) :- shares(E,X), down(E,R), tells_objects(R,B,X).
pushes(E,X,B) :- shares(E,X), up(E,R), tells_subjects(R,B,X).

% --- Templates whose copies turn out to be one element ---

#defined same/2.

single(X) :- given(X).
single(W) :- single(X), child(_,X,_,W,_).
single(W) :- single(X), same(X,W).
single(W) :- single(X), alike(successor(_,_,_,X),W).

% A link to a single element is an ordinary edge.
pinned(E,X,W) :- link(E,X,W), single(W).
rel(R,X,W)     :- pinned(E,X,W), at_least(E,_,R,_).
isa(nothing,X) :- pinned(E,X,_), at_least(E,N,_,_), N > 1.

% A template may also have an edge to its parent, by way of a nominal.
link_edge(S,X,W) :- link(E,X,W), single(X), down(E,S), disjoint_role(S).
link_edge(S,W,X) :- link(E,X,W), single(X), up(E,S), disjoint_role(S).
disjoint_role(R;S) :- disjoint_roles(R,S).
isa(nothing,X) :- link_edge(S,X,Y), forbidden(S,X,Y).
isa(nothing,X) :- link_edge(R,X,Y), disjoint_roles(R,S), rel(S,X,Y).

% A contradiction in a witness is one in its parent. Classification reads it there.
isa(nothing,X) :- link(_,X,W), isa(nothing,W).
isa(nothing,X) :- child(_,X,_,W,_), isa(nothing,W).
