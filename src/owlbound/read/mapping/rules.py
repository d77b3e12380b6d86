"""Reads SWRL rules from their RDF form."""

import re

from owlbound.model import atoms
from owlbound.model.axioms import Rule
from owlbound.model.expressions import Property
from owlbound.model.terms import Term, is_iri, is_variable
from owlbound.read.mapping.expressions import Expressions
from owlbound.read.mapping.kinds import Kind
from owlbound.read.mapping.schema import Malformed, Schema
from owlbound.read.vocabulary import swrl

# Editors put variables here, and do not always declare them.
_VARIABLE_NAMESPACES = ("<urn:swrl#", "<urn:swrl:var#")
_SQWRL = re.compile(r"<https?://sqwrl\.stanford\.edu/")


class RuleReader:
    """Reads one rule, in which each variable gets a short name of its own."""

    def __init__(self, schema: Schema, expressions: Expressions) -> None:
        self._schema, self._expressions = schema, expressions
        self._variables: dict[Term, Term] = {}
        self._taken: set[Term] = set()

    def rules(self, node: Term) -> list[Rule]:
        """The rule, or none for a SQWRL query, which editors save in the form of a rule."""
        rule = Rule(self._atoms(node, swrl.body), self._atoms(node, swrl.head))
        builtins = (atom.builtin for atom in (*rule.body, *rule.head) if isinstance(atom, atoms.BuiltinAtom))
        return [] if any(_SQWRL.match(name) for name in builtins) else [rule]

    def _atoms(self, node: Term, side: Term) -> tuple[atoms.Atom, ...]:
        return tuple(map(self._atom, self._schema.items(self._schema.one(node, side))))

    def _atom(self, node: Term) -> atoms.Atom:
        schema, expressions = self._schema, self._expressions
        parts = schema.parts.get(node, {})
        if swrl.builtin in parts:
            builtin, arguments = schema.one(node, swrl.builtin), schema.one(node, swrl.arguments)
            if not is_iri(builtin):
                raise Malformed("a built-in has no name")
            return atoms.BuiltinAtom(builtin, tuple(map(self._term, schema.items(arguments))))
        first = self._term(schema.one(node, swrl.argument1))
        # Manchester syntax writes a data range in a rule just as it writes a class.
        unary = swrl.dataRange if swrl.dataRange in parts else swrl.classPredicate
        if swrl.dataRange in parts or any(map(expressions.is_data_range, parts.get(unary, ()))):
            data_range = expressions.data_range(schema.one(node, unary))
            return atoms.DataRangeAtom(data_range, expressions.literal(first))
        first = expressions.individual(first)
        if swrl.classPredicate in parts:
            return atoms.ClassAtom(expressions.class_expression(schema.one(node, swrl.classPredicate)), first)
        second = self._term(schema.one(node, swrl.argument2))
        if swrl.propertyPredicate in parts:
            predicate = self._property(node, second)
            return atoms.PropertyAtom(predicate, first, expressions.value(predicate, second))
        if node in schema.instances[swrl.SameIndividualAtom]:
            return atoms.SameAtom(first, expressions.individual(second))
        if node in schema.instances[swrl.DifferentIndividualsAtom]:
            return atoms.DifferentAtom(first, expressions.individual(second))
        raise Malformed("an atom is of no known kind")

    def _property(self, atom: Term, value: Term) -> Property:
        name, instances = self._schema.one(atom, swrl.propertyPredicate), self._schema.instances
        if is_variable(value) and atom in instances[swrl.DatavaluedPropertyAtom]:
            return self._expressions.property(name, Kind.DATA)
        return self._expressions.half_with_value(name, value)

    def _term(self, node: Term) -> Term:
        if node not in self._schema.instances[swrl.Variable] and not node.startswith(_VARIABLE_NAMESPACES):
            return node
        if node not in self._variables:
            name = "?" + (re.split(r"\W", node.rstrip(">"))[-1] or "v")
            while name in self._taken:
                name += f"_{len(self._taken)}"
            self._taken.add(name)
            self._variables[node] = name
        return self._variables[node]
