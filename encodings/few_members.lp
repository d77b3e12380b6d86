% Steers models.lp to a model that already refutes most candidates. It needs --heuristic=Domain.
%
% Input   visible(C)  a query can mention the class C

#heuristic isa(C,X) : visible(C), given(X). [1,false]
