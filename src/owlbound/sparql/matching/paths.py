"""A pattern with its property paths, and how often each of its answers counts.

A path is first followed between names. Where that could miss an answer, it is also written as triples of the
pattern, in each way that it can match, so that the engine can take it through unnamed individuals.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from itertools import count

import numpy as np

from owlbound.model.terms import RDF_TYPE, SAME_AS, Term, is_variable
from owlbound.sparql.algebra import Path, PathPattern, Pattern, Triple, descend, hidden, mentioned
from owlbound.sparql.matching.closures import Definitions, closure, may_be_empty, other_steps
from owlbound.sparql.matching.patterns import connected, match
from owlbound.sparql.matching.roles import statements_of
from owlbound.sparql.matching.session import Session
from owlbound.sparql.matching.stated import nodes_of
from owlbound.sparql.matching.vocabulary import Kind, is_reserved, owl
from owlbound.sparql.solutions.lexicon import Numbers, compact
from owlbound.sparql.solutions.tables import Table, join_all, restrict, stack, union, unmatched
from owlbound.sparql.unfolding import Edge, unfold

_START, _END, _PREDICATE = hidden("start"), hidden("end"), hidden("predicate")
_MOST_READINGS = 1_000


class Walker:
    """Each method gives a table with the kept variables of what it matches."""

    def __init__(self, session: Session) -> None:
        self.session, self.lexicon, self.vocabulary = session, session.lexicon, session.vocabulary
        self.fresh = (hidden(f"step{number}") for number in count())
        self.definitions = Definitions(session.vocabulary)
        self._readings_left = _MOST_READINGS
        self._named_stops: list[Term] = []

    def answers(self, pattern: Pattern, kept: Collection[Term]) -> Table:
        """Each answer once."""
        columns = [variable for variable in mentioned(pattern) if variable in kept]
        path = next((path for path in pattern.paths if self._may_end_unnamed(path, pattern, kept)), None)
        if path is None:
            table = self._between_names(pattern, kept, counted=False)
            return table.distinct() if pattern.paths else table
        tables = [self.answers(pattern, {*kept, path.subject, path.object})]
        for reading in self._readings(pattern, path, kept):
            if not self._readings_left:
                self.session.reasons.append("the paths can match unnamed individuals in too many ways to try")
                tables.append(replace(Table.empty(), bounded=False))
                break
            self._readings_left -= 1
            tables.append(self.answers(reading, {*kept, *self._named_stops}))
        return union([table.project(columns) for table in tables]).distinct()

    def matches(self, pattern: Pattern, kept: Collection[Term]) -> Table:
        """Each answer once for each of its matches among named terms, and at least once."""
        variables = mentioned(pattern)
        columns = [variable for variable in variables if variable in kept]
        if self.session.semantics != "stated":
            # The blank nodes that spell a class expression stand for nothing.
            statements = statements_of(pattern.triples, {*kept, *mentioned(pattern.paths)}, self.session)
            nodes = {node for statement in statements for node in statement.nodes}
            variables = tuple(variable for variable in variables if variable not in nodes)
        named = self._between_names(pattern, variables, counted=True).project(columns)
        if len(columns) == len(variables) or not self.session.may_lack_names():
            return named
        answers = self.answers(pattern, kept)
        return union([named, answers.take(unmatched(answers, named.take(named.proved), self.lexicon))])

    # Between names

    def _between_names(self, pattern: Pattern, kept: Collection[Term], counted: bool) -> Table:
        if not pattern.paths:
            return self._match(pattern.triples, kept)
        parts: list[tuple[Triple, ...] | PathPattern] = [*pattern.paths, *connected(pattern.triples)]
        tables: list[Table] = []
        for at, part in enumerate(parts):
            needed = {*kept, *mentioned((*parts[:at], *parts[at + 1 :]))}
            if isinstance(part, PathPattern):
                tables.append(self._follow(part, needed, counted))
            else:
                tables.append(self._match(part, needed, tables))
        return join_all(tables, self.lexicon).project(name for name in mentioned(pattern) if name in kept)

    def _match(
        self, triples: tuple[Triple, ...], kept: Collection[Term], around: Sequence[Table] = ()
    ) -> Table:
        session, axioms = self.session, self.definitions.axioms
        if any(self.definitions.defines(predicate) for _, predicate, _ in triples):
            session = session.with_definitions(tuple(axioms))
        return match(triples, kept, session, around)

    def _follow(self, edge: PathPattern, kept: Collection[Term], counted: bool) -> Table:
        subject, target = edge.subject, edge.object
        ends = mentioned((subject, target))
        columns = [end for end in ends if end in kept]

        def along(step: Path | Term) -> Table:
            pattern = unfold([(subject, step, target)], self.fresh)
            return (self.matches if counted else self.answers)(pattern, columns).project(columns)

        match edge.path:
            case Path("|", options):
                return union(list(map(along, options)))
            case Path("!", excluded):
                forward = [step for step in excluded if not isinstance(step, Path)]
                backward = [str(step.operands[0]) for step in excluded if isinstance(step, Path)]
                ways = (subject, target, forward), (target, subject, backward)
                return union([self._other_than(*way, columns) for way in ways if way[2]])
            case Path("+", (step,)) if subject != target and len(columns) < len(ends):
                # A path of several steps starts and ends with a single step.
                return along(step)
        return restrict(self._repeat(edge), (subject, target), self.lexicon).project(columns).distinct()

    def _other_than(self, subject: Term, target: Term, excluded: list[Term], columns: list[Term]) -> Table:
        edges = match([(subject, _PREDICATE, target)], [*columns, _PREDICATE], self.session)
        numbers = self.lexicon.numbers(excluded)
        return edges.take(~np.isin(edges.column(_PREDICATE), numbers)).project(columns)

    def _repeat(self, edge: PathPattern) -> Table:
        subject, target, operator, (step,) = edge.subject, edge.object, edge.path.operator, edge.path.operands
        both = _START, _END
        steps = self.answers(unfold([(_START, step, _END)], self.fresh), both).project(both)
        for leap in self._leaps(step) if operator != "?" else ():
            steps = union([steps, self.answers(unfold([(_START, leap, _END)], self.fresh), both)])
        constants = self.lexicon.numbers(end for end in (subject, target) if not is_variable(end))[:1]
        parts = [steps]
        if operator != "?":
            # Walk from the end that is given, if one is.
            way = (_END, _START) if is_variable(subject) and len(constants) else both
            edges = steps.project(way)
            starts = constants if len(constants) else compact(edges.rows[:, 0])[0]
            parts = [Table.of(way, closure(edges.rows[edges.proved], starts, self.lexicon))]
            if not edges.proved.all():
                possible = closure(edges.rows, starts, self.lexicon)
                parts.append(Table(way, possible, np.zeros(len(possible), np.bool_)))
        if operator != "+":
            nodes = constants if len(constants) else self._nodes(steps)
            parts.append(Table.of(both, stack([nodes, nodes], len(nodes))))
        return replace(union(parts).project(both), bounded=steps.bounded)

    def _nodes(self, steps: Table) -> Numbers:
        """Where a path of no steps can start: any individual, class, property or stated value."""
        session, stated = self.session, self.session.graph.stated
        if session.semantics == "stated":
            return nodes_of(stated.written)
        parts = (session.kb.facts, *(stated.annotations if session.ground else stated.besides_facts))
        names = self.lexicon.numbers(self.vocabulary.names(Kind.CLASS | Kind.PROPERTY))
        individuals = match([(_START, RDF_TYPE, owl("Thing"))], [_START], session)
        return compact(
            np.concatenate([nodes_of(parts), names, individuals.rows.ravel(), steps.rows.ravel()])
        )[0]

    # Through unnamed individuals

    def _may_end_unnamed(self, path: PathPattern, pattern: Pattern, kept: Collection[Term]) -> bool:
        about_schema = {
            end
            for subject, predicate, value in pattern.triples
            if self._is_stated_only(predicate)
            for end in (subject, value)
        }
        steps = [step for step in descend(path.path) if isinstance(step, str)]
        return (
            any(end not in kept and end not in about_schema for end in mentioned(path))
            and (may_be_empty(path.path) or _negates(path.path) or not all(map(self._is_stated_only, steps)))
            and self.session.may_lack_names()
        )

    def _is_stated_only(self, predicate: Term) -> bool:
        kinds = self.vocabulary.kinds(predicate)
        is_logical = (
            kinds & Kind.PROPERTY or self.vocabulary.halves(predicate) or predicate in (RDF_TYPE, SAME_AS)
        )
        return not is_logical and bool(kinds & Kind.ANNOTATION_PROPERTY or is_reserved(predicate))

    def _readings(self, pattern: Pattern, edge: PathPattern, kept: Collection[Term]) -> Iterator[Pattern]:
        """The pattern, with something simpler in the place of this path."""
        rest = replace(pattern, paths=tuple(path for path in pattern.paths if path is not edge))
        for edges in self._simpler(edge, kept):
            part = unfold(edges, self.fresh)
            yield Pattern(rest.triples + part.triples, rest.paths + part.paths)
        if edge.path.operator in ("*", "?"):
            gone, other = edge.subject, edge.object
            if gone in kept or not is_variable(gone):
                gone, other = other, gone
            merged = _renamed(rest, gone, other)
            if not is_variable(other) or other in mentioned(merged):
                yield merged

    def _simpler(self, edge: PathPattern, kept: Collection[Term]) -> Iterator[list[Edge]]:
        subject, path, target = edge.subject, edge.path, edge.object
        steps = list(path.operands)
        if path.operator == "!":
            steps = list(other_steps(path, [*self.vocabulary.names(Kind.PROPERTY), RDF_TYPE]))
        elif path.operator in ("+", "*"):
            steps += self._leaps(steps[0])
        yield from ([(subject, step, target)] for step in steps)
        if path.operator in ("+", "*") and not self._links_individuals(steps[0]):
            # No property can stand for all of this path, so its unnamed end is taken off.
            self._named_stops.append(stop := next(self.fresh))
            if is_variable(subject) and subject not in kept:
                yield from ([(subject, step, stop), (stop, path, target)] for step in steps)
            else:
                yield from ([(subject, path, stop), (stop, step, target)] for step in steps)

    def _leaps(self, step: Path | Term) -> list[Path | Term]:
        """Paths for several of these steps with unnamed individuals between them, if there can be any."""
        names = [name for name in descend(step) if isinstance(name, str)]
        if _negates(step):
            names = self.vocabulary.names(Kind.OBJECT_PROPERTY)
        names = [name for name in names if self.vocabulary.kinds(name) & Kind.OBJECT_PROPERTY]
        if not names or not self.session.may_lack_names(names):
            return []
        if not (defined := self.definitions.property_for(Path("+", (step,)))):
            return []
        if self._links_individuals(step):
            return [defined.name]
        # The first step may come from a value or a class, and the last may lead to one.
        name = defined.name
        return [name, *(Path("/", each) for each in ((name, step), (step, name), (step, name, step)))]

    def _links_individuals(self, step: Path | Term) -> bool:
        names = [name for name in descend(step) if isinstance(name, str)]
        is_mixed = _negates(step) or any(map(self.vocabulary.halves, names))
        return not is_mixed and all(map(self.definitions.property_for, names))


def _negates(path: Path | Term) -> bool:
    return isinstance(path, Path) and (path.operator == "!" or any(map(_negates, path.operands)))


def _renamed(pattern: Pattern, old: Term, new: Term) -> Pattern:
    def rename(term: Term) -> Term:
        return new if term == old else term

    return Pattern(
        tuple((rename(s), rename(p), rename(o)) for s, p, o in pattern.triples),
        tuple(PathPattern(rename(each.subject), each.path, rename(each.object)) for each in pattern.paths),
    )
