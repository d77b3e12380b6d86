% What owlbound reads from a model of a summary: the side of each union that an element takes.
%
% Output  side(B,X)    the element X of the data takes the side B
%         picked(E,B)  the witness of existential E does

taken(B,X) :- union(A,B,_), isa(A,X), not met(A,X), isa(B,X).
taken(C,X) :- union(A,B,C), isa(A,X), not met(A,X), not isa(B,X).

#show.
#show side(B,X) : taken(B,X), given(X).
#show picked(E,B) : taken(B,shared(E,1)).
