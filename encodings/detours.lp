% Paths that leave the names and come back to them through unnamed elements. Stratified.
%
% A role with chains is an automaton, and a detour takes it from one state to another. Every element has its
% own copy of a template, so a path that goes down a link comes back up the same one, or leaves for a name.
%
% Input   move(Q,R,Q2), skip(Q,Q2)  the automaton reads an R-edge, or nothing
%         along(K,R)      a link of kind K is an R-edge, and -R leads back
%         link(K,V,W)     the template V has a copy of the template W
%         hangs(K,W)      so has some name
%         exit(R,W,Y)     R leads from the template W to the name Y
%         loop(R,W)
% Output  detour(K,W,A,Q,B,Q2)  such a link gives a path from A to B, which are names or its `top` end

#const top = -1.

#defined skip/2.  #defined link/3.  #defined exit/3.  #defined loop/2.

step(Q,R,Q2) :- move(Q,R,Q2).
step(Q,R,Q2) :- skip(Q,Q1), step(Q1,R,Q2).

enters(K,Q,Q2) :- along(K,R), step(Q,R,Q2).
leaves(K,Q,Q2) :- along(K,R), step(Q,-R,Q2).

% within(W,A,Q,B,Q2): a path from A to B in a copy of W and below. Here `top` is that copy itself.
within(W,top,Q,Y,Q2)   :- exit(R,W,Y), step(Q,R,Q2).
within(W,Y,Q,top,Q2)   :- exit(R,W,Y), step(Q,-R,Q2).
within(W,top,Q,top,Q2) :- loop(R,W), step(Q,(R;-R),Q2).
within(V,A,Q,B,Q2)     :- link(K,V,W), through(K,W,A,Q,B,Q2).
within(W,A,Q,B,Q2)     :- within(W,A,Q,top,Q1), within(W,top,Q1,B,Q2).

% The same paths as the parent sees them: one that starts or ends at the copy takes the link too.
used(K,W) :- link(K,_,W).
used(K,W) :- hangs(K,W).
from_above(K,W,top,Q,top,Q1) :- used(K,W), enters(K,Q,Q1).
from_above(K,W,top,Q,B,Q2)   :- used(K,W), enters(K,Q,Q1), within(W,top,Q1,B,Q2).
from_above(K,W,A,Q,B,Q2)     :- used(K,W), within(W,A,Q,B,Q2), A != top.
through(K,W,A,Q,B,Q2)   :- from_above(K,W,A,Q,B,Q2), B != top.
through(K,W,A,Q,top,Q2) :- from_above(K,W,A,Q,top,Q1), leaves(K,Q1,Q2).

#show.
#show detour(K,W,A,Q,B,Q2) : hangs(K,W), through(K,W,A,Q,B,Q2).
