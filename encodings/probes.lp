% Classification, first step: a lower bound for a fresh element of each class, and which of them are in doubt.
% Stratified. C ⊑ D holds if such an element, a probe, must be in D.
% After Kazakov, Krötzsch and Simančík, "The Incredible ELK".
%
% Each existential E has one template, witness(E), which knows what holds of all its copies. What a probe leads
% to is a model of it unless some element there leaves a shape unmet. So a probe that is not in doubt has
% exactly the classes shown, whatever holds elsewhere in the ontology.
%
% It does not include horn.lp: there are no edges here, and each rule on isa/2 costs time for every atom.
%
% Input   isa(C,X), probe(X)
%         asked(C)         a class to show for every probe
%         stands_for(A,Y)  A holds the name Y and nothing else
%         opaque(R)        paths along R matter in a way that no automaton follows
% Output  known(X,C), in_doubt(X)
%         tells(C,Y)       some probe would put the name Y into C

#include "witness_roles.lp".

#defined subclass/2.  #defined intersection/3.  #defined union/3.    #defined domain/2.    #defined range/2.
#defined some/3.      #defined only/3.          #defined at_least/4. #defined at_most/4.   #defined subrole/2.
#defined has_self/2.  #defined self/2.          #defined subinverse/2.  #defined disjoint_roles/2.
#defined stands_for/2.  #defined opaque/1.

% --- What follows for one element ---

isa(B,X) :- below(A,B), isa(A,X).
below(A,B)     :- subclass(A,B).
below((B;C),A) :- union(A,B,C).

% A ⊓ B ⊑ C. Few of an element's classes are conjuncts, so those are picked out first.
is_left(A)  :- intersection(A,_,_).
is_right(B) :- intersection(_,B,_).
left(A,X)  :- is_left(A), isa(A,X).
right(B,X) :- is_right(B), isa(B,X).
isa(C,X) :- left(A,X), right(B,X), intersection(A,B,C).

% The classes of the rarer shapes.
rare(A) :- union(A,_,_).
rare(A) :- at_most(A,_,_,_).
rare(A) :- has_self(A,_).
rare(A) :- stands_for(A,_).
is(A,X) :- rare(A), isa(A,X).

% --- Witnesses ---

% An element in A tells its neighbour B, where the edge runs this way.
passes(A,from(R),B) :- some(R,A,B).
passes(A,to(R),B)   :- only(A,R,B).
to_witness(E,to(R))   :- down(E,R).
to_witness(E,from(R)) :- up(E,R).
to_parent(E,from(R))  :- down(E,R).
to_parent(E,to(R))    :- up(E,R).

needs(E,X)  :- at_least(E,_,_,_), isa(E,X).
template(E) :- needs(E,_).

starts_in(E,B)       :- at_least(E,_,_,B).
starts_in(E,B)       :- down(E,R), range(R,B).
starts_in(E,B)       :- up(E,R), domain(R,B).
starts_in(E,nothing) :- disjoint_roles(R,S), down(E,R), down(E,S).
starts_in(E,nothing) :- disjoint_roles(R,S), up(E,R), up(E,S).
isa(B,witness(E)) :- template(E), starts_in(E,B).

% What a template tells its parent is told to everything that needs it.
below(E,B) :- down(E,R), domain(R,B).
below(E,B) :- up(E,R), range(R,B).
reports(E,B)       :- isa(A,witness(E)), passes(A,Way,B), to_parent(E,Way).
reports(E,nothing) :- isa(nothing,witness(E)).
isa(B,X) :- needs(E,X), reports(E,B).

% --- Loops ---

loop(R,X) :- is(A,X), has_self(A,R).
loop(S,X) :- loop(R,X), subrole(R,S).
loop(S,X) :- loop(R,X), subinverse(R,S).
on_loop(R,B)       :- domain(R,B).
on_loop(R,B)       :- range(R,B).
on_loop(R,B)       :- self(R,B).
isa(B,X)       :- loop(R,X), on_loop(R,B).
isa(nothing,X) :- loop(R,X), disjoint_roles(R,S), loop(S,X).

% --- Doubt ---

% A union with no side.
doubtful(X) :- is(A,X), union(A,B,C), not isa(B,X), not isa(C,X).

% A name, of which the data has more to say.
doubtful(X) :- is(A,X), stands_for(A,_).

% A maximum that its witnesses, its parent and the element itself might exceed.
limited(S,N,X) :- is(A,X), at_most(A,N,S,_).
counted(E,S,K) :- at_most(_,_,S,_), down(E,S), at_least(E,K,_,_).
neighbours(S,X,E,K)                 :- needs(E,X), counted(E,S,K).
neighbours(S,witness(E),parent,1)   :- template(E), up(E,S).
neighbours(S,X,itself,1)            :- loop(S,X).
doubtful(X) :- limited(S,N,X), #sum { K,Who : neighbours(S,X,Who,K) } > N.

% Something to tell a witness that its template does not have, or to tell itself along a loop.
way(Way) :- to_witness(E,Way), template(E).
way((from(R);to(R))) :- loop(R,_).
may_pass(A,Way,B) :- passes(A,Way,B), way(Way).
says(Way,B,X) :- may_pass(A,Way,B), isa(A,X).
lacks(E,B,X)  :- says(Way,B,X), needs(E,X), to_witness(E,Way), not isa(B,witness(E)).
doubtful(X) :- lacks(_,_,X).
doubtful(X) :- says((from(R);to(R)),B,X), loop(R,X), not isa(B,X).

% A witness that is in doubt, or a path that no automaton follows.
troubled(E) :- doubtful(witness(E)).
troubled(E) :- opaque(R), down(E,R).
troubled(E) :- opaque(R), up(E,R).
doubtful(X) :- needs(E,X), troubled(E).
doubtful(X) :- loop(R,X), opaque(R).

open(X) :- probe(X), doubtful(X), not isa(nothing,X).
is_name(X,A,Y) :- is(A,X), stands_for(A,Y), not isa(nothing,X).

#show.
#show in_doubt(X) : open(X).
#show known(X,C) : asked(C), isa(C,X), probe(X).
#show known(X,C) : open(X), isa(C,X).
#show tells(C,Y) : is_name(X,A,Y), isa(C,X), not subclass(A,C), not stands_for(C,_).
#show tells(C,Y) : is_name(witness(E),_,Y), lacks(E,C,_).
