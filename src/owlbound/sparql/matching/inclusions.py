"""Patterns whose axioms are inclusions between classes, answered for all candidates at once."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from functools import partial
from itertools import product

from owlbound.model import expressions as ex
from owlbound.model.terms import Term, iri
from owlbound.sparql.matching.session import Session
from owlbound.sparql.matching.statements import Statement
from owlbound.sparql.matching.translation import NoAxiomError, to_axioms
from owlbound.sparql.matching.vocabulary import Kind
from owlbound.sparql.solutions.tables import Table, stack, union
from owlbound.sparql.spelling import spell
from owlbound.tasks.schema import inclusions_of, instances


def in_bulk(statement: Statement, candidates: Mapping[Term, Sequence[Term]], session: Session) -> Table:
    """What a statement means depends on the kinds of its names, so each choice of kinds is one question."""
    session.consistency()
    options = []
    for names in candidates.values():
        by_kind = defaultdict(list)
        for name in names:
            by_kind[session.vocabulary.kinds(name) & (Kind.FILLER | Kind.PROPERTY)].append(name)
        options.append(by_kind.items())
    tables = [
        _of_kinds(statement, dict(zip(candidates, choice, strict=True)), session)
        for choice in product(*options)
    ]
    return union([Table.empty(tuple(candidates)), *tables])


def _of_kinds(
    statement: Statement, choice: Mapping[Term, tuple[Kind, list[Term]]], session: Session
) -> Table:
    stand_ins = {variable: iri(f"urn:owlbound:variable:{at}") for at, variable in enumerate(choice)}
    candidates = {stand_ins[variable]: names for variable, (_, names) in choice.items()}
    kinds = {stand_ins[variable]: kind for variable, (kind, _) in choice.items()}
    axioms = to_axioms(statement.substitute(stand_ins), session.vocabulary.with_names(kinds))
    if axioms is None:
        return Table.empty(tuple(choice))
    parts = [inclusions_of(axiom, candidates) for axiom in axioms]
    if not all(parts):
        raise NoAxiomError(f"the pattern around {spell(statement.predicate)} is not an OWL 2 axiom")

    def ancestors(entity: ex.Class | ex.Property) -> Collection[Term]:
        kind = Kind.CLASS if isinstance(entity, ex.Class) else Kind.PROPERTY
        return session.vocabulary.ancestors(entity.name, kind)

    inclusions = [inclusion for part in parts for inclusion in part]
    found = session.run(partial(instances, inclusions=inclusions, candidates=candidates, ancestors=ancestors))
    if found.shortfall:
        session.reasons.append(f"{found.shortfall} for {spell(statement.predicate)}")
    session.reasons += found.reasons
    numbers = map(session.lexicon.numbers, candidates.values())
    columns = (names[chosen] for names, chosen in zip(numbers, found.rows.T, strict=True))
    return Table(tuple(choice), stack(columns, len(found.rows)), found.proved, found.bounded)
