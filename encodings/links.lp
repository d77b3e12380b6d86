% The links of rsa.lp as edges that the rules of an exported query can follow.
%
% Output  hidden(W)          W is a template, and so no name for anything
%         leads_down(R,X,W)  R leads from X to its copy of W
%         leads_up(R,W,X)    R leads from that copy back to X

hidden(W) :- template(_,W), not single(W).
hidden(W) :- child(_,_,_,W,_), not single(W).

leads_down(R,X,W) :- link(E,X,W), down(E,R), hidden(W).
leads_up(R,W,X)   :- link(E,X,W), up(E,R), hidden(W).
