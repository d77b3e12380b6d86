% Which template of rsa.lp serves a need: one that has every class which the element pushes to it.
%
% Output  fits(E,X,W)     the template W does for existential E of X
%         lacks(E,X,W,B)  it does not, as it is no B

#defined link/3.  #defined pushes/3.  #defined complement/2.

lacks(E,X,W,B) :- link(E,X,W), pushes(E,X,B), not isa(B,W), not complement(_,B).
fits(E,X,W)    :- link(E,X,W), not lacks(E,X,W,_).
