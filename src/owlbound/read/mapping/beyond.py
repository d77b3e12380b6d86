"""The last step of the mapping: adds what follows from the triples that OWL 2 DL has no place for."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from owlbound.model import axioms as ax
from owlbound.model.caching import cached_property
from owlbound.model.expressions import DataProperty, ObjectProperty, Property
from owlbound.model.knowledge import Column, KnowledgeBase, Triples
from owlbound.model.lists import AS_LITERAL, HAS_MEMBER
from owlbound.model.terms import Term, is_literal
from owlbound.read.mapping import reserved
from owlbound.read.mapping.columns import TermTable
from owlbound.read.mapping.expressions import Expressions
from owlbound.read.mapping.halves import Halves, has_a_value
from owlbound.read.mapping.hierarchy import inherited_annotations
from owlbound.read.mapping.kinds import Kind, Names
from owlbound.read.mapping.rules import list_assertions, reads
from owlbound.read.mapping.schema import Schema
from owlbound.read.vocabulary import is_syntax, owl, rdf, swrl


@dataclass
class Beyond:
    """Works on a knowledge base whose axioms have been read from `schema_triples`."""

    kb: KnowledgeBase
    table: TermTable
    schema_triples: Triples
    schema: Schema
    names: Names
    kinds: Mapping[Term, Kind]
    read: Expressions

    def complete(self, mixed: Triples, quoting: Triples) -> set[Property]:
        """Returns the second halves of properties.

        `mixed` has every fact whose value is of another kind than its property, and `quoting` every triple
        whose object is a triple term.
        """
        kb, inclusions = self.kb, self.names.inclusions()
        second_halves = self._complete_halves(mixed, inclusions)
        self._spell_lists_for_rules()
        self._type_quoting_subjects(quoting)
        for gap, name in reserved.gaps(self.schema, filter(is_syntax, self.read.reserved), self.read.classes):
            kb.axioms.setdefault(gap, self._file_of(name))
        inherited = inherited_annotations(kb.annotations, inclusions, self.kinds, self.table)
        kb.annotations = Triples.concatenate([kb.annotations, *inherited])
        return second_halves

    def _complete_halves(self, mixed: Triples, inclusions: list[tuple[Term, Term]]) -> set[Property]:
        schema = self.schema
        restricted = {*schema.objects(owl.onProperty, owl.inverseOf), *schema.subjects(owl.inverseOf)}
        halves = Halves(self.kb.axioms, self.kinds, restricted | schema.typed([owl.SymmetricProperty]))
        filled = [*self._halves_of(mixed), *((half, self._file_of(half.name)) for half in self.read.halves)]
        halves.complete(filled, [(sub, sup, self._file_of(sub)) for sub, sup in inclusions])
        self.read.classes |= {each.name: each for each in halves.classes}
        return halves.second

    def _halves_of(self, facts: Triples) -> Iterator[tuple[Property, str]]:
        _, firsts = np.unique(2 * facts.predicate + self.table.literal[facts.object], return_index=True)
        for (_, name, value), file in self.table.rows_in_files(facts.take(firsts)):
            yield (DataProperty if is_literal(value) else ObjectProperty)(name), self.kb.files[file]

    def _spell_lists_for_rules(self) -> None:
        kb, schema = self.kb, self.schema
        if schema.pairs[swrl.builtin] and any(reads(axiom, AS_LITERAL) for axiom in kb.axioms):
            values = set(self.table.texts(self.table.occurring(kb.facts.object)))
            heads = sorted(values & {*schema.subjects(rdf.first), rdf.nil})
            for axiom in list_assertions(heads, schema, any(reads(each, HAS_MEMBER) for each in kb.axioms)):
                kb.axioms.setdefault(axiom, self._file_of(swrl.builtin))

    def _type_quoting_subjects(self, quoting: Triples) -> None:
        """A triple term is no element for reasoning, but the subject does have a value."""
        for (subject, name, _), file in self.table.rows_in_files(quoting):
            if (
                name in self.names.described
                and self.kinds[name] is not Kind.ANNOTATION
                and not is_syntax(name)
            ):
                self.kb.add_axiom(ax.ClassAssertion(has_a_value(self.read.property(name)), subject), file)

    def _file_of(self, name: Term) -> str:
        """The first file whose schema has this name."""
        return self.kb.files[int(self._first_files[self.kb.terms.numbers[name]])]

    @cached_property
    def _first_files(self) -> Column:
        triples, files = self.schema_triples, np.full(len(self.kb.terms), len(self.kb.files) - 1, np.int32)
        for column in (triples.subject, triples.predicate, triples.object) if len(self.kb.files) > 1 else ():
            np.minimum.at(files, column, triples.file)
        return files
