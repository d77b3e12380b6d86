"""Property paths, over the entailed edges between names."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import replace
from itertools import count

import numpy as np

from owlbound.facts.arrays import MOST_ROWS, TooManyRowsError
from owlbound.model.terms import RDF_TYPE, Term, is_variable
from owlbound.sparql.algebra import Join, Node, Path, PathPattern, Pattern, hidden
from owlbound.sparql.matching.patterns import match
from owlbound.sparql.matching.session import Session
from owlbound.sparql.matching.vocabulary import Kind, owl
from owlbound.sparql.solutions.lexicon import Numbers, compact
from owlbound.sparql.solutions.tables import Table, join_all, restrict, stack, union
from owlbound.sparql.unfolding import unfold

_START, _END = hidden("start"), hidden("end")


class Walker:
    def __init__(self, session: Session) -> None:
        self.session, self.lexicon = session, session.lexicon
        self.fresh = (hidden(f"step{number}") for number in count())

    def follow(self, subject: Term, path: Path | Term, target: Term, kept: Collection[Term]) -> Table:
        """The values of those ends that are kept variables."""
        ends = [end for end in dict.fromkeys((subject, target)) if is_variable(end)]
        columns = [end for end in ends if end in kept]
        match path:
            case Path("|", options):
                return union([self.follow(subject, option, target, kept) for option in options])
            case Path("+", (step,)) if subject != target and len(columns) < len(ends):
                # A path of several steps starts and ends with a single step.
                return self.follow(subject, step, target, kept).distinct()
            case Path("+" | "*" | "?" as operator, (step,)):
                pairs = self._repeat(subject, step, target, operator)
                return restrict(pairs, (subject, target), self.lexicon).project(columns).distinct()
            case Path("!", excluded):
                return self._other_than(subject, excluded, target, columns)
        return self._sequence(unfold([(subject, path, target)], self.fresh), columns)

    def _sequence(self, node: Node, columns: list[Term]) -> Table:
        parts = node.parts if isinstance(node, Join) else (node,)
        paths = [part for part in parts if isinstance(part, PathPattern)]
        kept = {*columns, *(end for path in paths for end in (path.subject, path.object))}
        tables = [match(part.triples, kept, self.session) for part in parts if isinstance(part, Pattern)]
        tables += [self.follow(path.subject, path.path, path.object, kept) for path in paths]
        return join_all(tables, self.lexicon).project(columns)

    def _other_than(
        self, subject: Term, excluded: tuple[Path | Term, ...], target: Term, columns: list[Term]
    ) -> Table:
        forward = [name for name in excluded if not isinstance(name, Path)]
        backward = [name.operands[0] for name in excluded if isinstance(name, Path)]
        names = [*self.session.vocabulary.names(Kind.PROPERTY | Kind.ANNOTATION_PROPERTY), RDF_TYPE]
        edges = [(subject, name, target) for name in names if forward and name not in forward]
        edges += [(target, name, subject) for name in names if backward and name not in backward]
        return union([Table.empty(columns), *(match([edge], columns, self.session) for edge in edges)])

    def _repeat(self, subject: Term, step: Path | Term, target: Term, operator: str) -> Table:
        steps = self.follow(_START, step, _END, (_START, _END)).project((_START, _END))
        constants = self.lexicon.numbers(end for end in (subject, target) if not is_variable(end))[:1]
        parts = [steps]
        if operator != "?":
            # Walk from the end that is given, if one is.
            way = (_END, _START) if is_variable(subject) and len(constants) else (_START, _END)
            edges = steps.project(way)
            starts = self._starts(edges, subject if way[0] == _START else target)
            parts = [Table.of(way, _closure(edges.rows[edges.proved], starts))]
            if not edges.proved.all():
                possible = _closure(edges.rows, starts)
                parts.append(Table(way, possible, np.zeros(len(possible), np.bool_)))
        if operator != "+":
            nodes = constants if len(constants) else self._nodes(steps)
            parts.append(Table.of((_START, _END), stack([nodes, nodes], len(nodes))))
        return replace(union(parts).project((_START, _END)), bounded=steps.bounded)

    def _starts(self, edges: Table, end: Term) -> Numbers:
        sources = compact(edges.rows[:, 0])[0]
        if is_variable(end):
            return sources
        values = self.lexicon.by_value(np.append(sources, self.lexicon.number(end)))
        return sources[np.flatnonzero(values[:-1] == values[-1])]

    def _nodes(self, steps: Table) -> Numbers:
        """Where a path of no steps can start: any individual, class, property or stated value."""
        kb = self.session.kb
        individuals = match([(_START, RDF_TYPE, owl("Thing"))], [_START], self.session)
        names = self.lexicon.numbers(self.session.vocabulary.names(Kind.CLASS | Kind.PROPERTY))
        stated = kb.facts.subject, kb.facts.object, kb.annotations.subject, kb.annotations.object
        columns = (*stated, names, individuals.rows.ravel(), steps.rows.ravel())
        return compact(np.concatenate(columns, dtype=np.int64))[0]


def _closure(edges: Numbers, starts: Numbers) -> Numbers:
    """The pairs of a start and a node that one or more edges lead to."""
    successors = defaultdict(list)
    for source, target in edges.tolist():
        successors[source].append(target)
    parts, size = [np.empty((0, 2), np.int64)], 0
    for start in starts.tolist():
        found: set[int] = set()
        pending = [start]
        while pending:
            for node in successors.get(pending.pop(), ()):
                if node not in found:
                    found.add(node)
                    pending.append(node)
        size += len(found)
        if size > MOST_ROWS:
            raise TooManyRowsError(f"a path has more than {MOST_ROWS:,} matches, which is the limit")
        parts.append(stack([start, np.fromiter(found, np.int64)], len(found)))
    return np.concatenate(parts)
