% What owlbound reads back from a finite model.
%
% Input   visible(C)    a query can mention the class C
%         derivable(R)  something other than the role hierarchy may add edges to R

#defined derivable/1.

#show same/2.
#show member(C,X) : visible(C), isa(C,X).
#show edge(R,X,Y) : derivable(R), rel(R,X,Y).
