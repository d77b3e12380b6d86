% Goes past RSA: a template for each set of classes that elements push to their witnesses.
% With it, rsa.lp is exact for Horn ontologies with inverse roles even where witnesses would nest for ever.
%
% Sets are no terms of ASP, so this file needs two functions from owlbound and is never exported:
%   @context_with(Need,B,Limit)  adds B to what is pushed for one need, and returns the number of that set.
%                                There may be exponentially many, so past Limit it returns no new one.
%   @classes_in(K)               the classes of set K
%
% Input   most_contexts(Limit)

#include "rsa.lp".

link(E,X,shared(E,@context_with(need(E,X),B,Limit))) :-
    pushes(E,X,B), not complement(_,B), most_contexts(Limit).

isa(@classes_in(K),shared(E,K)) :- template(E,shared(E,K)).
