"""Looks for facts on which an OWL 2 RL engine misses an answer."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain, islice

from owlbound.completeness.trials import MAX_TRIALS, Facts, Trial, Trials
from owlbound.model import axioms as ax
from owlbound.model import expressions as ex
from owlbound.model.terms import Term, is_literal
from owlbound.rewrite.ontology import Ontology
from owlbound.rewrite.patterns import Atom, Node, Pattern, edge, without_idle_things
from owlbound.rewrite.query import Question
from owlbound.rewrite.theory import THING, Name

MAX_PROBES = 128
MAX_ENUMERATIONS = 3


class Search:
    def __init__(self, ontology: Ontology, question: Question, trials: Trials) -> None:
        self._ontology, self._vocabulary, self._trials = ontology, ontology.vocabulary, trials
        self._constants = question.constants
        self._arity = len(question.pattern.head)
        self._individuals = [node for node, term in question.constants.items() if not is_literal(term)]
        unused = max(question.pattern.nodes() | {0}) + 1
        extended = Pattern((*question.pattern.head, *self._individuals), question.pattern.atoms)
        variables = {node: unused + number for number, node in enumerate(self._individuals)}
        self.question = replace(question, pattern=extended.renamed(variables))
        """The query with a further column for each individual, as data may say that two are the same."""

    def among(self, patterns: list[Pattern]) -> tuple[Trial | None, bool]:
        """A confirmed miss, and whether all the patterns turned out to be harmless."""
        entities, is_data = self._vocabulary.entities, self._vocabulary.is_data
        usable = [pattern for pattern in patterns if all(atom[0] in entities for atom in pattern.atoms)]
        # A counterexample without owl:sameAs convinces more.
        usable.sort(key=lambda pattern: -len(set(pattern.head[self._arity :])))
        harmless = 0
        for pattern in usable[: MAX_TRIALS // 3]:
            if self._trials.exhausted():
                break
            facts, row = self._instance(pattern, self._trials.new_individuals())
            trial = self._trials.run(facts)
            if trial.missed is not None:
                return trial, False
            # New individuals stand for any, so the outcome carries over. A sample value does not.
            general = not any(is_data(name) and value >= 0 for name, _, value in pattern.atoms)
            harmless += general and (trial.consistent is False or row in trial.found)
        return None, harmless == len(patterns)

    def by_probing(self, obstacles: Sequence[ax.Axiom]) -> Trial | None:
        """Guesses, for the axioms whose misses cannot be listed."""
        if miss := self._first_miss(list(islice(chain(self._weakened(), self._replaced()), MAX_PROBES))):
            return miss
        for facts in islice(self._enumerated(obstacles), MAX_ENUMERATIONS):
            if not self._trials.exhausted() and (trial := self._trials.run(facts)).missed is not None:
                return trial
        return None

    def _first_miss(self, probes: list[Pattern]) -> Trial | None:
        """Tries many probes side by side, and halves a batch that shows a miss or a contradiction."""
        if not probes or self._trials.exhausted(spare=MAX_ENUMERATIONS):
            return None
        names = self._trials.new_individuals()
        trial = self._trials.run(tuple(fact for probe in probes for fact in self._instance(probe, names)[0]))
        miss = None if trial.missed is None else trial
        if len(probes) == 1 or (trial.consistent and not miss):
            return miss
        middle = len(probes) // 2
        return self._first_miss(probes[:middle]) or self._first_miss(probes[middle:]) or miss

    def _without_one_atom(self) -> Iterator[tuple[Atom, frozenset[Atom]]]:
        head, atoms = self.question.pattern
        for atom in sorted(atoms):
            name, left, right = atom
            if not self._vocabulary.is_data(name):
                yield atom, atoms - {atom} | {(THING, node, node) for node in (left, right) if node in head}
            elif right not in head:
                yield atom, atoms - {atom} | {(THING, left, left)}

    def _weakened(self) -> Iterator[Pattern]:
        """The query without one atom, and for an edge also with its ends merged."""
        for (name, left, right), rest in self._without_one_atom():
            probe = Pattern(self.question.pattern.head, without_idle_things(rest))
            yield probe
            if left != right and not self._vocabulary.is_data(name):
                yield probe.renamed({right: left})

    def _replaced(self) -> Iterator[Pattern]:
        """The query with one atom replaced by a fact that bears on it."""
        ontology = self._ontology
        for atom, rest in self._without_one_atom():
            pieces = ontology.upstream(ontology.predicates([atom[0]]))
            for name in dict.fromkeys(ontology.name(read) for piece in pieces for read in piece.reads):
                for fact in self._in_place_of(atom, name):
                    yield Pattern(self.question.pattern.head, without_idle_things(rest | {fact}))

    def _in_place_of(self, atom: Atom, name: Name) -> list[Atom]:
        vocabulary = self._vocabulary
        replaced, left, right = atom
        new = max(self.question.pattern.nodes()) + 1
        if vocabulary.is_data(name):
            return [(name, left, new)]
        if vocabulary.is_property(name):
            other = new if left == right or vocabulary.is_data(replaced) else right
            return [edge(name, left, other), edge(-name, left, other)]
        return [(name, left, left)] if vocabulary.is_class(name) else []

    def _enumerated(self, obstacles: Sequence[ax.Axiom]) -> Iterator[Facts]:
        """If all individuals of an enumeration are answers, then so is any other name in it."""
        pattern = self.question.pattern
        values = {value for name, _, value in pattern.atoms if self._vocabulary.is_data(name)}
        if not self._arity or pattern.head[0] in values:
            return
        for axiom in obstacles:
            match axiom:
                case ax.SubClassOf(ex.Class() as whole, ex.OneOf(members)) | ax.EquivalentClasses(
                    (ex.Class() as whole, ex.OneOf(members))
                ):
                    names = self._trials.new_individuals()
                    other = ax.ClassAssertion(whole, next(names))
                    matches = [self._instance(pattern, names, {pattern.head[0]: each})[0] for each in members]
                    yield other, *chain.from_iterable(matches)

    def _instance(
        self, pattern: Pattern, names: Iterator[Term], fixed: dict[Node, Term] | None = None
    ) -> tuple[Facts, tuple[Term, ...]]:
        """Facts of this form, with the query's individuals back in place, and the row in question."""
        terms = self._constants | (fixed or {})
        equalities: list[ax.Axiom] = []
        for node, individual in zip(pattern.head[self._arity :], self._individuals, strict=True):
            term = self._constants[individual]
            if terms.setdefault(node, term) != term:
                equalities.append(ax.SameIndividual((terms[node], term)))
        entities = self._vocabulary.entities
        atoms = sorted(pattern.atoms, key=lambda atom: (*atom[1:], atom[0]))
        for name, _, value in atoms:
            if self._vocabulary.is_data(name) and value not in terms:
                terms[value] = self._trials.sample_value(entities[name])
        terms |= {node: next(names) for node in sorted(pattern.nodes()) if node not in terms}
        facts = [_assertion(entities[name], terms[left], terms[right]) for name, left, right in atoms]
        return (*facts, *equalities), tuple(terms[node] for node in pattern.head[: self._arity])


def _assertion(entity: ex.Class | ex.Property, subject: Term, value: Term) -> ax.Axiom:
    if isinstance(entity, ex.Class):
        return ax.ClassAssertion(entity, subject)
    return ax.PropertyAssertion(entity, subject, value)
