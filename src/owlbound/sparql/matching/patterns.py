"""The answers to one basic graph pattern.

Assertions go to the engine as conjunctive queries. Annotations, declarations and axioms are answered apart
and joined, which is exact because the variables that they share stand for names.
"""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import replace
from enum import Enum, auto

import numpy as np

from owlbound.model.errors import InputError
from owlbound.model.expressions import NOTHING, THING, DataProperty
from owlbound.model.graphs import reachable
from owlbound.model.terms import DIFFERENT_FROM, RDF_TYPE, SAME_AS, Term, is_iri, is_variable
from owlbound.sparql.algebra import Triple
from owlbound.sparql.matching import schema
from owlbound.sparql.matching.session import Session
from owlbound.sparql.matching.statements import AXIOM_PREDICATES, CHARACTERISTICS, Statement, split
from owlbound.sparql.matching.translation import NAMED_INDIVIDUAL, check_expression, to_query
from owlbound.sparql.matching.vocabulary import Kind, Vocabulary, is_reserved, owl, rdf, rdfs
from owlbound.sparql.solutions.lexicon import compact
from owlbound.sparql.solutions.tables import Table, join_all, restrict, union
from owlbound.sparql.spelling import spell

_DECLARATIONS = {
    owl("Class"): Kind.CLASS,
    rdfs("Class"): Kind.CLASS,
    rdfs("Datatype"): Kind.DATATYPE,
    owl("ObjectProperty"): Kind.OBJECT_PROPERTY,
    owl("DatatypeProperty"): Kind.DATA_PROPERTY,
    owl("AnnotationProperty"): Kind.ANNOTATION_PROPERTY,
    rdf("Property"): Kind.PROPERTY | Kind.ANNOTATION_PROPERTY,
}

_STATED_PREDICATES = {*map(rdf, ("first", "rest", "value")), *map(owl, ("imports", "versionIRI"))}
# A variable stands for one of these only if the query compares something with it, as in VALUES or FILTER.
_RESERVED_TYPES = {*_DECLARATIONS, *CHARACTERISTICS, NAMED_INDIVIDUAL, owl("Ontology")}
_RESERVED_PREDICATES = {
    SAME_AS,
    DIFFERENT_FROM,
    *(name for name, ends in AXIOM_PREDICATES.items() if all(ends)),
}


class Role(Enum):
    ASSERTION = auto()
    ANNOTATION = auto()
    DECLARATION = auto()
    AXIOM = auto()


def role_of(statement: Statement, vocabulary: Vocabulary) -> Role:
    """Refuses reserved words that have no meaning here, so that none is taken for data."""
    _, predicate, value = statement.triples[0]
    if statement.is_axiom:
        return Role.AXIOM
    if predicate == RDF_TYPE:
        if value in _DECLARATIONS:
            return Role.DECLARATION
        if not is_reserved(value) or value == NAMED_INDIVIDUAL or vocabulary.kinds(value) & Kind.CLASS:
            return Role.ASSERTION
        if value == owl("Ontology"):
            return Role.ANNOTATION
        raise InputError(f"a query cannot ask for the instances of {spell(value)}")
    kinds = vocabulary.kinds(predicate)
    if kinds & Kind.PROPERTY or vocabulary.halves(predicate) or predicate in (SAME_AS, DIFFERENT_FROM):
        return Role.ANNOTATION if statement.stated else Role.ASSERTION
    if kinds & Kind.ANNOTATION_PROPERTY or predicate in _STATED_PREDICATES:
        return Role.ANNOTATION
    if is_reserved(predicate):
        raise InputError(f"a query cannot ask for {spell(predicate)}")
    return Role.ASSERTION


def _is_ambiguous(statement: Statement, vocabulary: Vocabulary) -> bool:
    """Whether assertions and annotations can both match, as in untidy data."""
    predicate = statement.predicate
    return (
        statement.stated is None
        and predicate in vocabulary.stated_predicates
        and bool(vocabulary.kinds(predicate) & Kind.PROPERTY or vocabulary.halves(predicate))
    )


def match(triples: Sequence[Triple], kept: Collection[Term], session: Session) -> Table:
    """The distinct values of the kept variables. Under `certain` the others may be existential."""
    statements = split(triples, kept)
    for statement in statements:
        check_expression(statement, session.vocabulary)
    return _match(statements, kept, session)


def _match(statements: Sequence[Statement], kept: Collection[Term], session: Session) -> Table:
    roles, named = defaultdict(list), set(kept)
    for statement in statements:
        role = role_of(statement, session.vocabulary)
        roles[role].append(statement)
        only_names = role is not Role.ASSERTION or statement.object == NAMED_INDIVIDUAL
        named.update(statement.variables if only_names else statement.schema_variables())

    # Assertions that share an existential variable must reach the engine together.
    closed, opened = [], []
    for group in _components(roles[Role.ASSERTION], apart=named):
        if any(each.schema_variables() or _is_ambiguous(each, session.vocabulary) for each in group):
            opened.append(group)
        else:
            closed += group
    parts = [closed] if len(closed) == len(statements) else _components(closed, apart=())
    needed = {*kept, *_variables(statements, without=closed)}
    tables = [_ask_engine(part, needed, named, session) for part in parts if part]
    tables += [_annotation(statement, session) for statement in roles[Role.ANNOTATION]]
    tables += [_declaration(statement, session) for statement in roles[Role.DECLARATION]]

    # Each table narrows the candidates for those after it, so the dearest come last.
    for statement in sorted(roles[Role.AXIOM], key=lambda s: not schema.asks_hierarchy(s, session)):
        candidates = {
            variable: _narrow(variable, session.vocabulary.names(kinds), tables, session)
            for variable, kinds in statement.schema_variables().items()
        }
        tables.append(schema.solve(statement, candidates, session))
    for group in opened:
        outside = {*kept, *_variables(statements, without=group)}
        if any(statement.schema_variables() for statement in group):
            tables.append(_enumerate(group, outside, tables, session))
        else:
            tables.append(_both_readings(group, outside, session))

    joined = join_all(tables, session.lexicon)
    answer = tuple(variable for variable in _variables(statements) if variable in kept)
    return joined if len(tables) == 1 and joined.variables == answer else joined.project(answer).distinct()


def _variables(statements: Sequence[Statement], without: Sequence[Statement] = ()) -> list[Term]:
    skipped = set(without)
    return list(dict.fromkeys(name for each in statements if each not in skipped for name in each.variables))


def _components(statements: Sequence[Statement], apart: Collection[Term]) -> list[list[Statement]]:
    """The groups of statements that are connected through variables other than these."""
    links: dict[Term, list[Term]] = defaultdict(list)
    for position, statement in enumerate(statements):
        for variable in statement.variables:
            if variable not in apart:
                links[variable].append(str(position))
                links[str(position)].append(variable)
    groups: dict[Term, list[Statement]] = {}
    leader: dict[Term, Term] = {}
    for position, statement in enumerate(statements):
        if str(position) not in leader:
            leader |= dict.fromkeys(reachable([str(position)], links), str(position))
        groups.setdefault(leader[str(position)], []).append(statement)
    return list(groups.values())


def _ask_engine(
    statements: Sequence[Statement], needed: Collection[Term], named: Collection[Term], session: Session
) -> Table:
    variables = _variables(statements)
    declared = [s.subject for s in statements if s.object == NAMED_INDIVIDUAL and is_variable(s.subject)]
    answer = tuple(variable for variable in variables if variable in needed or variable in declared)
    if mixed := next((s for s in statements if not s.half and session.vocabulary.halves(s.predicate)), None):
        patterns = ([half if s is mixed else s for s in statements] for half in _halves(mixed, session))
        tables = [_ask_engine(pattern, needed, named, session) for pattern in patterns]
        return union([Table.empty(answer), *tables]).distinct()
    query = to_query(statements, answer, variables if session.ground else named, session.vocabulary)
    if query is None:
        return Table.empty(answer)
    table = replace(session.answer(query), variables=answer)
    for variable in declared:
        table = table.take(
            np.array(list(map(is_iri, session.lexicon.texts(table.column(variable)))), np.bool_)
        )
    return table


def _halves(statement: Statement, session: Session) -> list[Statement]:
    """The statement about names and about literals, as far as the property may have such values."""
    found = []
    for half in session.vocabulary.halves(statement.predicate):
        kind = Kind.DATA_PROPERTY if isinstance(half, DataProperty) else Kind.OBJECT_PROPERTY
        anywhere = Statement("?subject", statement.predicate, "?object", half=kind)
        if not _ask_engine([anywhere], (), (), session).impossible:
            found.append(replace(statement, half=kind))
    return found


def _annotation(statement: Statement, session: Session) -> Table:
    stated = Table.of(("?subject", "?object"), session.vocabulary.stated(statement.predicate))
    return restrict(stated, (statement.subject, statement.object), session.lexicon).distinct()


def _declaration(statement: Statement, session: Session) -> Table:
    subject, kinds = statement.subject, _DECLARATIONS[statement.object]
    if not is_variable(subject):
        return Table.unit() if session.vocabulary.kinds(subject) & kinds else Table.empty()
    return Table.of_terms([subject], [[name] for name in session.vocabulary.names(kinds)], session.lexicon)


def _narrow(variable: Term, names: list[Term], tables: Sequence[Table], session: Session) -> list[Term]:
    """The names that the tables so far leave possible for the variable."""
    for table in tables:
        if table.impossible:
            return []
        if variable in table.variables:
            found = set(session.lexicon.texts(compact(table.column(variable))[0]))
            names = [name for name in names if name in found]
    return names


def _both_readings(statements: Sequence[Statement], kept: Collection[Term], session: Session) -> Table:
    """Matches one ambiguous statement as an assertion and as an annotation."""
    chosen = next(statement for statement in statements if _is_ambiguous(statement, session.vocabulary))
    readings = (False, True) if len(_annotation(chosen, session)) else (False,)
    patterns = ([replace(s, stated=stated) if s is chosen else s for s in statements] for stated in readings)
    return union([_match(pattern, kept, session) for pattern in patterns]).distinct()


def _enumerate(
    statements: Sequence[Statement], kept: Collection[Term], tables: Sequence[Table], session: Session
) -> Table:
    """Puts each candidate in the place of one class or property variable, and matches what results."""
    options = [(s, *entry) for s in statements for entry in s.schema_variables().items()]
    statement, variable, kinds = max(options, key=lambda option: option[1] == option[0].predicate)
    names = session.vocabulary.names(kinds)
    if variable == statement.predicate:
        names += [RDF_TYPE, *sorted(session.compared & _RESERVED_PREDICATES)]
    elif variable == statement.object:
        names += sorted(session.compared & _RESERVED_TYPES)
    candidates = _narrow(variable, names, tables, session)
    columns = [name for name in _variables(statements) if name in kept]
    if RDF_TYPE in candidates and (
        is_variable(statement.subject) or session.vocabulary.kinds(statement.subject)
    ):
        session.warnings.append(
            f"{spell(variable)} stands for rdf:type and the properties of the input; "
            "axioms such as rdfs:subClassOf match only where the query names them"
        )
    uses = sum(triple.count(variable) for each in statements for triple in each.triples)
    is_type = uses == 1 and statement.triples[0][1:] == (RDF_TYPE, variable)
    if is_type:
        candidates = session.vocabulary.top_down(candidates, Kind.CLASS) if variable in kept else [THING.name]

    results = [Table.empty(columns)]
    barren: set[Term] = set()
    for name in candidates:
        # A class has no match if a class above it has none.
        is_class = is_type and name not in _RESERVED_TYPES
        if is_class and (name == NOTHING.name or barren & session.vocabulary.ancestors(name, Kind.CLASS)):
            continue
        table = _match([each.substitute({variable: name}) for each in statements], kept, session)
        if table.impossible:
            barren.add(name)
        results.append(table.extend(variable, session.lexicon.number(name)).project(columns))
    return union(results).distinct()
