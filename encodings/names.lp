% Settings that an exported program derives, so that they also cover names and shapes that are added to it.

#defined name/1.  #defined at_least/4.

given(X) :- name(X).

% For strengthened.lp. Two witnesses show a clash as well as any number.
witness(E,I,shared(E,I)) :- at_least(E,N,_,_), I = 1..2, I <= N.
