% The tableau on one element, `me`, which may be any element of any model. See star.lp.
%
% It is grounded once. A question assumes some of its atoms, and an answer set is a label for an element that
% has them. The ties below say which question each witness of an element is, and what its label may hold.
%
% Input   class(C)
%         stands_for(A,Y)  A holds the name Y and nothing else. It takes the place of nominal and has_value.
%         read_as_path(R)  a rule reads paths along R
% Output  Ties between an atom P of the parent and an atom W of its witness, both without the element:
%         channel(E,I,K)   the ties of K apply to the witness in slot I of existential E
%         gives(K,W)       the witness has W
%         sends(K,P,W)     if the parent has P, the witness has W
%         forbids(K,P,W)   if the parent has P, the witness lacks W
%         returns(K,W,P)   if the witness has W, the parent has P
%         told_only(W)     a guess: the witness has W only where a tie gives it

#include "star.lp".

#const me = -1.

#defined class/1.  #defined stands_for/2.  #defined read_as_path/1.

{ isa(C,me) } :- class(C).

any_slot(E,I)  :- slot(E,I).
any_slot(E,-B) :- outnumbers(E,_,B).
channel(E,I,(need(E);slot(E,I);all)) :- any_slot(E,I).
channel(E,I,down(R)) :- any_slot(E,I), down(E,R).
channel(E,I,up(R))   :- any_slot(E,I), up(E,R).

% --- Classes along the edge ---

gives(need(E),isa(B)) :- at_least(E,_,_,B).
gives(down(R),isa(B)) :- range(R,B).
gives(up(R),isa(B))   :- domain(R,B).

sends(down(R),isa(A),isa(B)) :- only(A,R,B).
sends(up(R),isa(A),isa(B))   :- some(R,A,B).

returns(down(R),isa(A),isa(B)) :- some(R,A,B).
returns(up(R),isa(A),isa(B))   :- only(A,R,B).

% --- Counting witnesses ---

forbids(slot(E,I),uncounted(E,I,B),isa(B))   :- slot(E,I), down(E,S), at_most(_,_,S,B).
forbids(slot(E,-B),uncounted(E,-B,B),isa(B)) :- outnumbers(E,_,B).

% The witnesses for one existential differ.
{ copy(E,I,me) : slot(E,I) } 1 :- slot(E,2).
gives(slot(E,I),copy(E,I)) :- slot(E,I), slot(E,2).

% --- The edge to the parent, where a maximum or a disjointness sees it ---

disjoint_role(R;S) :- disjoint_roles(R,S).
counts_parent(S) :- up(_,S), at_most(_,_,S,_).
may_return(E) :- may_count(E,S), counts_parent(S).

seen_up(S) :- counts_parent(S).
seen_up(R) :- may_return(E), at_least(E,_,R,_).
seen_up(S) :- up(_,S), disjoint_role(S).
seen_down(S) :- down(_,S), disjoint_role(S).

{ to_parent(S,me) }   :- seen_up(S).
{ from_parent(S,me) } :- seen_down(S).
gives(up(S),to_parent(S))     :- seen_up(S).
gives(down(S),from_parent(S)) :- seen_down(S).

:- disjoint_roles(R,S), to_parent(R,me), to_parent(S,me).
:- disjoint_roles(R,S), from_parent(R,me), from_parent(S,me).

{ parent_in(B,me) } :- counts_parent(S), at_most(_,_,S,B).
sends(up(S),isa(B),parent_in(B)) :- counts_parent(S), at_most(_,_,S,B).
takes_room(S,B,me,parent) :- limited(S,B,me), counts_parent(S), to_parent(S,me), parent_in(B,me).

% The parent may fill a slot. The edge then gains the slot's role, if it lacks it: see gains.lp.
{ uses_parent(E,I,me) : slot(E,I) } 1 :- needs(E,me), may_count(E,S), counts_parent(S), to_parent(S,me).
filled(E,I,me)      :- uses_parent(E,I,me).
to_parent(R,me)     :- uses_parent(E,_,me), at_least(E,_,R,_).
parent_serves(B,me) :- uses_parent(E,_,me), at_least(E,_,_,B).
returns(all,parent_serves(B),isa(B)) :- may_return(E), at_least(E,_,_,B).
returns(slot(E,I),to_parent(R),gains(E,I,R)) :- gain_slot(E,I,R,_,_).
told_only(to_parent(S)) :- seen_up(S).

% --- Names. A label with one must be the label which that name has in the model of named.lp. ---

is_name(me) :- stands_for(A,_), isa(A,me).

name_at(G,I) :- stands_for(A,Y), isa(A,me), different(G,I,Y).
group(G) :- stands_for(_,Y), different(G,_,Y).
:- group(G), #count { I : name_at(G,I) } > 1.

% A name has edges from any number of places, which nothing here can count, and is no crowd.
:- guessing, is_name(me), takes_room(_,_,me,parent).
:- guessing, is_name(me), copy(_,0,me).

% If the parent is a name, a witness that is a name may be the parent too, and so join two edges.
{ parent_is_name(me) } :- stands_for(_,_).
sends(all,isa(A),parent_is_name) :- stands_for(A,_).
wary :- guessing, parent_is_name(me).

may_clash(down(S),me) :- wary, disjoint_roles(R,S), to_parent(R,me).
may_clash(down(R),me) :- wary, disjoint_roles(R,S), to_parent(S,me).
may_clash(up(S),me)   :- wary, disjoint_roles(R,S), from_parent(R,me).
may_clash(up(R),me)   :- wary, disjoint_roles(R,S), from_parent(S,me).
forbids(K,may_clash(K),is_name) :- disjoint_role(S), K = (down(S);up(S)).

% Nor would it differ from a parent that fills another slot.
may_clash(slot(E,I),me) :- wary, uses_parent(E,_,me), slot(E,I), slot(E,2).
forbids(slot(E,I),may_clash(slot(E,I)),is_name) :- may_return(E), slot(E,I), slot(E,2).

% It may also complete a path between two names, to which a rule would apply.
may_clash((down(R);up(R)),me) :- guessing, read_as_path(R).
forbids(K,may_clash(K),is_name) :- read_as_path(R), K = (down(R);up(R)).

#heuristic isa(A,me) : stands_for(A,_). [3@1,false]
#heuristic uses_parent(E,I,me). [1,false]
#heuristic copy(E,I,me). [1,false]
#heuristic to_parent(S,me). [3,false]
#heuristic from_parent(S,me). [3,false]
#heuristic parent_is_name(me). [3,false]
#heuristic parent_in(B,me). [3,false]

#show copy/3.  #show to_parent/2.  #show from_parent/2.  #show parent_in/2.  #show parent_serves/2.
#show is_name/1.  #show may_clash/2.  #show parent_is_name/1.
