% Equality, by copying every fact between equal elements.
%
% Input   alike(L,X)  everything with the label L is one and the same thing
%         same(X,Y)
% Output  same/2, which is symmetric. It need not be transitive, as facts travel along any path of it.
%
% This is quadratic in the number of names for one thing. Where it can, owlbound leaves this file out,
% reads alike/2 back, and merges the names before the next run.

#defined alike/2.

same(X,Y) :- alike(L,X), alike(L,Y), X != Y.
same(Y,X) :- same(X,Y).

isa(A,Y)        :- same(X,Y), isa(A,X).
rel(R,Y,Z)      :- same(X,Y), rel(R,X,Z).
rel(R,Z,Y)      :- same(X,Y), rel(R,Z,X).
distinct(G,I,Y) :- same(X,Y), distinct(G,I,X).

% The full relation, for the rules and queries that read it.
equal(X,Z) :- equal(X,Y), same(Y,Z).
