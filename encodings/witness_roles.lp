% The roles that hold between an element and a witness of one of its existentials.
% An existential is known by its class E in at_least(E,N,R,B).
%
% Output  down(E,S)  S leads from the element to the witness
%         up(E,S)    S leads from the witness back to the element

down(E,R) :- at_least(E,_,R,_).

down(E,S) :- down(E,R), subrole(R,S).
up(E,S)   :- up(E,R),   subrole(R,S).
up(E,S)   :- down(E,R), subinverse(R,S).
down(E,S) :- up(E,R),   subinverse(R,S).
