% The filter of the combined approach: the ways in which a query can lie in the unfolded canonical model.
% Source: Igne, Germano and Horrocks, Table 4.
%
% The paper lists every match and then discards those with a fork or a cycle among unnamed individuals.
% Whether a match has one depends only on which variables stand for templates and which atoms for links.
% So this program runs on the query alone. Each answer set is one such folding, and owlbound then looks
% for the matches of that folding. A spurious match is never listed.
%
% Input   joins(I,S,O)      atom I has the subject S and the object O, both numbered
%         may_lie(I,K,Way,HiddenS,HiddenO)  its K-th way to match. Way is 0 for an edge, 1 for a link from S
%                           down to O, and -1 for one from O down to S. Hidden is 1 for a template, else 0.
% Output  lies(I,K)         the way chosen for atom I
%         one(V,W)          V and W must stand for the same element

1 { lies(I,K) : may_lie(I,K,_,_,_) } 1 :- joins(I,_,_).

hidden(S) :- lies(I,K), may_lie(I,K,_,1,_), joins(I,S,_).
hidden(O) :- lies(I,K), may_lie(I,K,_,_,1), joins(I,_,O).
:- lies(I,K), may_lie(I,K,_,0,_), joins(I,S,_), hidden(S).
:- lies(I,K), may_lie(I,K,_,_,0), joins(I,_,O), hidden(O).

% Links from parent to child, whichever way the atom points. One relation catches cycles that mix both.
enters(S,O) :- lies(I,K), may_lie(I,K,1,_,_), joins(I,S,O).
enters(O,S) :- lies(I,K), may_lie(I,K,-1,_,_), joins(I,S,O).

% --- Copies: an edge between two templates stays inside one copy ---

together(V,V) :- hidden(V).
together(S,O) :- lies(I,K), may_lie(I,K,0,1,1), joins(I,S,O).
together(V,W) :- one(V,W), hidden(V).
together(W,V) :- together(V,W).
together(U,W) :- together(U,V), together(V,W).

% --- Forks: a copy is entered at one element, from one parent ---

one(P,Q) :- enters(P,C), enters(Q,D), together(C,D), P != Q.
one(C,D) :- enters(_,C), enters(_,D), together(C,D), C != D.
:- one(V,W), hidden(V), not hidden(W).

% --- Cycles: no copy lies below itself ---

above(P,D) :- enters(P,C), together(C,D).
above(U,W) :- above(U,V), above(V,W).
:- above(V,V).

#show lies/2.
#show one/2.
