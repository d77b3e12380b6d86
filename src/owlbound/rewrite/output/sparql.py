"""A non-recursive rewriting as one SPARQL 1.1 query.

The flat union multiplies the options of all atoms. Here each atom of the query gets a union of its own, and
the unions are joined and nested as the query is, so that the text grows with their sum instead.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import count

from owlbound.model.errors import InputError
from owlbound.model.terms import OWL, RDF, RDFS, Term, is_blank, is_iri, is_literal, split_literal
from owlbound.rewrite.limits import LimitError
from owlbound.rewrite.patterns import Atom, Node, Pattern
from owlbound.rewrite.program import Program
from owlbound.rewrite.theory import THING, Name
from owlbound.rewrite.unfold import Unfolding, rules_by_head

HEADER = """\
# A query rewritten by owlbound. It needs no inference, and consistent data without owl:sameAs.
# Assertions in the ontology's files are data, and must be in the store. Literals match as written."""
MAX_GROUPS = 20_000

_NOT_IN_IRI = re.compile(r'[\x00-\x20<>"{}|^`\\]')
_RESERVED = "^({})".format("|".join(namespace.replace(".", "[.]") for namespace in (RDF, RDFS, OWL)))

Lines = list[str]


class SparqlWriter:
    def __init__(self, program: Program, unfolding: Unfolding, constants: dict[Node, Term]) -> None:
        self._program, self._unfolding, self._constants = program, unfolding, constants
        self._vocabulary = program.rules.vocabulary
        self._bodies = rules_by_head(program.rules)
        self._groups = 0
        self._numbers = count(1)
        self._taken: set[str] = set()

    def query(self, answer: Sequence[Term]) -> str:
        columns = [
            name if re.fullmatch(r"\?\w+", name) else f"?column{number}"
            for number, name in enumerate(answer, 1)
        ]
        self._taken.update(columns)
        body = _union([self._goal(goal, columns) for goal in self._program.goals])
        form = f"SELECT DISTINCT {' '.join(columns)} WHERE" if columns else "ASK"
        return "\n".join([HEADER, f"{form} {{", *_indented(body), "}", ""])

    def _goal(self, goal: Pattern, columns: list[str]) -> Lines:
        terms: dict[Node, str] = {node: _written(term) for node, term in self._constants.items()}
        copies = [
            f"BIND({terms[node]} AS {column})"
            for node, column in zip(goal.head, columns, strict=True)
            if terms.setdefault(node, column) != column
        ]
        return self._joined(goal, terms) + copies

    def _joined(self, query: Pattern, terms: dict[Node, str]) -> Lines:
        terms = self._with_variables(query, terms)
        lines: Lines = []
        for atom in sorted(query.atoms, key=self._edges_first):
            name, left, right = atom
            if self._vocabulary.is_property(name):
                lines += self._flat(self._unfolding.choices(atom), [terms[left], terms[right]])
            else:
                lines += self._members(name, terms[left])
        return lines

    def _members(self, name: Name, term: str) -> Lines:
        """The classes of the query are defined from its smaller parts, so the nesting ends."""
        is_part = name in self._program.query_classes
        bodies = self._bodies[name] if is_part else [Pattern((0,), frozenset({(name, 0, 0)}))]
        flat = self._unfolding.union(body for body in bodies if not self._is_nested(body))
        nested = [self._joined(body, {0: term}) for body in bodies if self._is_nested(body)]
        return _union(self._options(flat, [term]) + nested)

    def _is_nested(self, body: Pattern) -> bool:
        """Whether the body holds a part of the query, or joins an edge with a class."""
        joins = len(body.atoms) > 1 and len(body.nodes()) > 1
        return joins or any(atom[0] in self._program.query_classes for atom in body.atoms)

    def _flat(self, union: list[Pattern], head: list[str]) -> Lines:
        return _union(self._options(union, head))

    def _options(self, union: list[Pattern], head: list[str]) -> list[Lines]:
        """One group for each query, except that single classes share one, and so do single edges."""
        classes: list[str] = []
        paths: dict[bool, list[str]] = defaultdict(list)
        options: list[Lines] = []
        for query in sorted(union, key=lambda query: (len(query.atoms), sorted(query.atoms))):
            name, left, right = min(query.atoms)
            if len(query.atoms) > 1 or name == THING:
                terms = self._with_variables(query, dict(enumerate(head)))
                atoms = sorted(query.atoms, key=self._edges_first)
                options.append([line for atom in atoms for line in self._triple(atom, terms)])
            elif left == right:
                classes.append(self._name(name))
            else:
                paths[left != 0].append(self._name(name))
        if paths:
            path = " | ".join([*paths[False], *(f"^{name}" for name in paths[True])])
            options.insert(0, [f"{head[0]} {path} {head[1] if len(head) > 1 else self._variable()} ."])
        if len(classes) == 1:
            options.insert(0, [f"{head[0]} a {classes[0]} ."])
        elif classes:
            kind = self._variable()
            options.insert(0, [f"VALUES {kind} {{", *_indented(classes), "}", f"{head[0]} a {kind} ."])
        self._groups += len(options) + 1
        if self._groups > MAX_GROUPS:
            raise LimitError(f"the SPARQL query has more than the limit of {MAX_GROUPS:,} groups")
        return options

    def _triple(self, atom: Atom, terms: dict[Node, str]) -> Lines:
        name, left, right = atom
        if name == THING:
            return self._individuals(terms[left])
        if self._vocabulary.is_property(name):
            return [f"{terms[left]} {self._name(name)} {terms[right]} ."]
        return [f"{terms[left]} a {self._name(name)} ."]

    def _individuals(self, term: str) -> Lines:
        """Stores do not put individuals in owl:Thing, and may hold the ontology's triples too."""
        if not term.startswith("?"):
            return []
        link, other = self._variable(), self._variable()
        builtin = f"<{OWL}Thing>, <{OWL}NamedIndividual>"
        ordinary = f'!REGEX(STR({link}), "{_RESERVED}") || {link} = <{OWL}differentFrom>'
        return _union(
            [
                [f'{term} a {other} FILTER(!REGEX(STR({other}), "{_RESERVED}") || {other} IN ({builtin}))'],
                [f"{term} {link} {other} FILTER({ordinary})"],
                [f"{other} {link} {term} FILTER(({ordinary}) && !isLiteral({term}))"],
            ]
        )

    def _edges_first(self, atom: Atom) -> tuple[bool, int, Atom]:
        return not self._vocabulary.is_property(atom[0]), min(atom[1:]), atom

    def _with_variables(self, query: Pattern, terms: dict[Node, str]) -> dict[Node, str]:
        return {node: terms.get(node) or self._variable() for node in sorted(query.nodes())}

    def _variable(self) -> str:
        return next(name for number in self._numbers if (name := f"?v{number}") not in self._taken)

    def _name(self, name: Name) -> str:
        return _written(self._vocabulary.entities[name].name)


def _written(term: Term) -> str:
    """The term in SPARQL, where an IRI has no escapes that could keep it from ending early."""
    name = split_literal(term)[1] if is_literal(term) else term
    if is_blank(name) or (is_iri(name) and _NOT_IN_IRI.search(name[1:-1])):
        raise InputError(f"SPARQL cannot express the name {name!r}; use --format asp")
    # Some parsers replace \u escapes before anything else, even after an escaped backslash.
    return re.sub(r"\\\\([uU])", lambda match: f"\\\\\\u{ord(match[1]):04X}", term)


def _union(options: list[Lines]) -> Lines:
    if not options:
        return ["FILTER(false)"]
    if len(options) == 1:
        return options[0]
    if len(options) > 64:  # parsers recurse over a long chain of UNION
        return _union([_union(options[start::16]) for start in range(16)])
    lines: Lines = []
    for option in options:
        start = "UNION {" if lines else "{"
        lines += [f"{start} {option[0]} }}"] if len(option) == 1 else [start, *_indented(option), "}"]
    return lines


def _indented(lines: Iterable[str]) -> Lines:
    return [f"  {line}" for line in lines]
