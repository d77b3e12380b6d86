"""Writes an OBO file as triples, after the mapping to OWL 2 in "OBO Flat File Format 1.4"."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache

from owlbound.model.errors import InputError
from owlbound.model.terms import RDF_TYPE, STANDARD_PREFIXES, Term, literal
from owlbound.read.access.files import File
from owlbound.read.document import Document
from owlbound.read.parsers.obo.syntax import Clause, Frame, frames
from owlbound.read.parsers.owl.structure import cardinality
from owlbound.read.parsers.owl.writer import Annotation, Invalid, Writer
from owlbound.read.vocabulary import Namespace, owl, rdfs, xsd

OBO = "http://purl.obolibrary.org/obo/"
OBO_IN_OWL = "http://www.geneontology.org/formats/oboInOwl#"
obo, oio = Namespace(OBO), Namespace(OBO_IN_OWL)

_ENTITIES = {"Term": owl.Class, "Typedef": owl.ObjectProperty, "Instance": owl.NamedIndividual}
_ANNOTATIONS = {
    "name": rdfs.label,
    "comment": rdfs.comment,
    "remark": rdfs.comment,
    "def": obo.IAO_0000115,
    "is_obsolete": owl.deprecated,
    "replaced_by": obo.IAO_0100001,
    "is_anti_symmetric": obo.IAO_0000427,
    "expand_expression_to": obo.IAO_0000424,
    "expand_assertion_to": obo.IAO_0000425,
    "xref": oio.hasDbXref,
    "xref_analog": oio.hasDbXref,
    "alt_id": oio.hasAlternativeId,
    "namespace": oio.hasOBONamespace,
    "subset": oio.inSubset,
    "scope": oio.hasScope,
    "format-version": oio.hasOBOFormatVersion,
}
_SCOPES = {
    scope.upper(): getattr(oio, f"has{scope}Synonym") for scope in ("Exact", "Narrow", "Broad", "Related")
}
_TRAITS = {
    "is_transitive": owl.TransitiveProperty,
    "is_symmetric": owl.SymmetricProperty,
    "is_asymmetric": owl.AsymmetricProperty,
    "is_reflexive": owl.ReflexiveProperty,
    "is_functional": owl.FunctionalProperty,
    "is_inverse_functional": owl.InverseFunctionalProperty,
}
_CLASS_LINKS = {
    "is_a": rdfs.subClassOf,
    "equivalent_to": owl.equivalentClass,
    "disjoint_from": owl.disjointWith,
}
_PROPERTY_LINKS = {
    "is_a": rdfs.subPropertyOf,
    "equivalent_to": owl.equivalentProperty,
    "disjoint_from": owl.propertyDisjointWith,
    "inverse_of": owl.inverseOf,
}
_COUNTS = {
    "cardinality": owl.qualifiedCardinality,
    "minCardinality": owl.minQualifiedCardinality,
    "maxCardinality": owl.maxQualifiedCardinality,
}
_LOGICAL_QUALIFIERS = {*_COUNTS, "all_only", "all_some", "gci_relation", "gci_filler"}
_URL = re.compile(r"(?:https?|ftp|file|urn|mailto):")


def parse_obo(file: File) -> Document:
    header, *others = frames(file)
    writer = Writer(file)
    translator = _Translator(
        writer, file.name, header, [frame for frame in others if frame.kind == "Typedef"]
    )
    for frame in others:
        translator.frame(frame)
    return writer.document()


class _Translator:
    def __init__(self, writer: Writer, name: str, header: Frame, typedefs: list[Frame]) -> None:
        self._write, self._name = writer, name
        self._ontology = header.text("ontology")
        self._namespace = header.text("default-namespace")
        self._spaces = dict(STANDARD_PREFIXES, oboInOwl=OBO_IN_OWL)
        for clause in header.all("idspace"):
            with self._blaming(clause.line):
                prefix = clause.word()
                self._spaces[prefix] = clause.word()
        writer.prefixes.update(self._spaces, obo=OBO)
        self._iri = cache(self._spelled)
        self._shorthands = {
            short: full
            for frame in typedefs
            if (short := frame.text("id")) and (full := _full_name(short, frame))
        }
        self._remarks = {
            self._iri(f.text("id") or "") for f in typedefs if f.text("is_metadata_tag") == "true"
        }
        self._class_level = {
            self._iri(f.text("id") or "") for f in typedefs if f.text("is_class_level") == "true"
        }
        self._header(header)

    @contextmanager
    def _blaming(self, line: int) -> Iterator[None]:
        try:
            yield
        except Invalid as fault:
            raise InputError(f"invalid OBO: {fault}", self._name, line) from None

    # Names

    def _spelled(self, identifier: str) -> Term:
        identifier = self._shorthands.get(identifier, identifier)
        prefix, colon, local = identifier.partition(":")
        if colon and prefix in self._spaces:
            return self._write.iri(self._spaces[prefix] + local)
        if _URL.match(identifier):
            return self._write.iri(identifier)
        if not colon:
            own = self._ontology or "TEMP"
            return self._write.iri(f"{own if _URL.match(own) else OBO + own}#{identifier}")
        self._write.prefixes.setdefault(prefix, f"{OBO}{prefix}_")
        return self._write.iri(f"{OBO}{prefix}_{'#' if '_' in local else ''}{local}")

    def _entity(self, identifier: str, kind: Term) -> Term:
        self._write.use_as(self._iri(identifier), kind)
        return self._iri(identifier)

    def _class(self, identifier: str) -> Term:
        return self._entity(identifier, owl.Class)

    def _relation(self, identifier: str) -> Term:
        is_remark = self._iri(identifier) in self._remarks
        return self._entity(identifier, owl.AnnotationProperty if is_remark else owl.ObjectProperty)

    def _tag(self, tag: str) -> Term:
        if tag in _ANNOTATIONS:
            return _ANNOTATIONS[tag]
        return self._iri(tag) if ":" in tag else self._write.iri(OBO_IN_OWL + tag)

    def _ontology_iri(self, name: str) -> Term:
        return self._write.iri(
            name if _URL.match(name) or name.endswith((".obo", ".owl")) else f"{OBO}{name}.owl"
        )

    # Frames

    def _header(self, header: Frame) -> None:
        write, name = self._write, self._ontology
        ontology = write.iri(name if _URL.match(name) else f"{OBO}{name}.owl") if name else write.node()
        write.state(ontology, RDF_TYPE, owl.Ontology)
        for clause in header.clauses:
            with self._blaming(clause.line):
                match clause.tag:
                    case "ontology" | "idspace":
                        pass
                    case "import":
                        write.state(ontology, owl.imports, self._ontology_iri(clause.text))
                    case "data-version" if name and not _URL.match(name):
                        write.state(
                            ontology, owl.versionIRI, write.iri(f"{OBO}{name}/{clause.text}/{name}.owl")
                        )
                    case "owl-axioms":
                        self._embedded(clause.text, ontology)
                    case "subsetdef":
                        self._define(clause, oio.SubsetProperty, rdfs.comment)
                    case "synonymtypedef":
                        self._define(clause, oio.SynonymTypeProperty, rdfs.label)
                    case _:
                        self._annotate(ontology, clause)

    def _embedded(self, text: str, ontology: Term) -> None:
        """The axioms that OBO has no tags for, in functional syntax."""
        from owlbound.read.parsers.owl.functional import write_functional

        try:
            write_functional(File(self._name, self._write.base, text.encode()), self._write, ontology)
        except InputError as error:
            raise Invalid(f"in owl-axioms: {error.cause}") from None

    def _define(self, clause: Clause, kind: Term, description: Term) -> None:
        name = self._iri(clause.word())
        self._write.declare(name, owl.AnnotationProperty)
        self._write.use_as(kind, owl.AnnotationProperty)
        self._write.state(name, rdfs.subPropertyOf, kind)
        self._note(name, description, literal(clause.quoted()))
        if scope := _SCOPES.get(clause.optional_word() or ""):
            self._note(name, oio.hasScope, scope)

    def frame(self, frame: Frame) -> None:
        identifier = frame.text("id")
        with self._blaming(frame.line):
            if frame.kind not in _ENTITIES:
                raise Invalid(f"[{frame.kind[:60]}] is no kind of frame")
            if not identifier:
                raise Invalid(f"the [{frame.kind}] has no id")
        subject = self._iri(identifier)
        is_remark = frame.kind == "Typedef" and subject in self._remarks
        self._write.declare(subject, owl.AnnotationProperty if is_remark else _ENTITIES[frame.kind])
        if identifier in self._shorthands:
            self._note(subject, oio.shorthand, literal(identifier))
        if self._namespace and not frame.all("namespace"):
            self._note(subject, oio.hasOBONamespace, literal(self._namespace))
        axiom = {"Term": self._term, "Typedef": self._typedef, "Instance": self._instance}[frame.kind]
        operands: dict[Term, list[Term]] = {owl.intersectionOf: [], owl.unionOf: []}
        for clause in frame.clauses:
            with self._blaming(clause.line):
                if frame.kind == "Term" and clause.tag in ("intersection_of", "union_of"):
                    link = owl.unionOf if clause.tag == "union_of" else owl.intersectionOf
                    operands[link].append(self._expression(clause, *clause.words()[:2]))
                elif not axiom(subject, clause):
                    self._annotate(subject, clause)
        for link, members in operands.items():
            if members:
                self._write.state(subject, owl.equivalentClass, self._combined(link, members))

    # Each of these says whether the clause was an axiom.

    def _term(self, subject: Term, clause: Clause) -> bool:
        if clause.tag in _CLASS_LINKS:
            link, value = _CLASS_LINKS[clause.tag], self._class(clause.word())
        elif clause.tag == "relationship":
            relation, target = clause.word(), clause.word()
            if self._iri(relation) in self._remarks:
                self._note(subject, self._iri(relation), self._iri(target), self._notes(clause))
                return True
            link, value = rdfs.subClassOf, self._expression(clause, relation, target)
        else:
            return False
        qualifiers = dict(clause.qualifiers)
        if "gci_relation" in qualifiers and "gci_filler" in qualifiers:
            context = self._restriction(
                qualifiers["gci_relation"], owl.someValuesFrom, self._class(qualifiers["gci_filler"])
            )
            subject = self._combined(owl.intersectionOf, [subject, context])
        self._write.state(subject, link, value, self._notes(clause))
        return True

    def _typedef(self, subject: Term, clause: Clause) -> bool:
        write, tag = self._write, clause.tag
        if tag in _PROPERTY_LINKS:
            link, value = _PROPERTY_LINKS[tag], self._iri(clause.word())
        elif tag in ("domain", "range"):
            name = clause.word()
            is_class = subject not in self._remarks and not name.startswith("xsd:")
            link, value = getattr(rdfs, tag), self._class(name) if is_class else self._iri(name)
        elif subject in self._remarks and tag != "relationship":
            return False
        elif tag in _TRAITS and clause.truth():
            link, value = RDF_TYPE, _TRAITS[tag]
        elif tag == "transitive_over":
            link, value = owl.propertyChainAxiom, write.sequence([subject, self._relation(clause.word())])
        elif tag in ("holds_over_chain", "equivalent_to_chain"):
            link, value = owl.propertyChainAxiom, write.sequence(map(self._relation, clause.words()))
        elif tag == "relationship":
            self._note(subject, self._iri(clause.word()), self._iri(clause.word()), self._notes(clause))
            return True
        else:
            return False
        write.state(subject, link, value, self._notes(clause))
        return True

    def _instance(self, subject: Term, clause: Clause) -> bool:
        if clause.tag == "instance_of":
            self._write.state(subject, RDF_TYPE, self._class(clause.word()), self._notes(clause))
        elif clause.tag == "relationship":
            self._write.state(
                subject, self._relation(clause.word()), self._iri(clause.word()), self._notes(clause)
            )
        return clause.tag in ("instance_of", "relationship")

    # Class expressions

    def _expression(self, clause: Clause, name: str, target: str | None = None) -> Term:
        if target is None:
            return self._class(name)
        qualifiers, filler = dict(clause.qualifiers), self._class(target)
        counts = {bound: qualifiers[key] for key, bound in _COUNTS.items() if key in qualifiers}
        if "0" in (qualifiers.get("cardinality"), qualifiers.get("maxCardinality")):
            outside = self._write.node((RDF_TYPE, owl.Class), (owl.complementOf, filler))
            return self._restriction(name, owl.allValuesFrom, outside)
        parts = [
            self._restriction(name, bound, cardinality(n), (owl.onClass, filler))
            for bound, n in counts.items()
        ]
        if not parts and qualifiers.get("all_only") == "true":
            parts = [self._restriction(name, owl.allValuesFrom, filler)]
            if qualifiers.get("all_some") == "true":
                parts.insert(0, self._restriction(name, owl.someValuesFrom, filler))
        plain = owl.hasValue if self._iri(name) in self._class_level else owl.someValuesFrom
        return self._combined(owl.intersectionOf, parts or [self._restriction(name, plain, filler)])

    def _restriction(self, relation: str, link: Term, value: Term, *more: tuple[Term, Term]) -> Term:
        return self._write.restriction((owl.onProperty, self._relation(relation)), (link, value), *more)

    def _combined(self, link: Term, members: list[Term]) -> Term:
        if len(members) == 1:
            return members[0]
        return self._write.node((RDF_TYPE, owl.Class), (link, self._write.sequence(members)))

    # Annotations

    def _note(
        self, subject: Term, predicate: Term, value: Term, notes: list[Annotation] | None = None
    ) -> None:
        self._write.annotate(subject, [(predicate, value, notes or [])], owl.Axiom)

    def _notes(self, clause: Clause) -> list[Annotation]:
        return [
            (self._tag(key), literal(text), ())
            for key, text in clause.qualifiers
            if key not in _LOGICAL_QUALIFIERS
        ]

    def _annotate(self, subject: Term, clause: Clause) -> None:
        tag, predicate, notes = clause.tag, self._tag(clause.tag), self._notes(clause)
        if tag == "synonym" or (tag.endswith("_synonym") and tag.removesuffix("_synonym").upper() in _SCOPES):
            value = literal(clause.quoted())
            words = list(iter(clause.optional_word, None))
            scope = words.pop(0) if words and words[0] in _SCOPES else tag.removesuffix("_synonym").upper()
            predicate = _SCOPES.get(scope, oio.hasRelatedSynonym)
            notes += [(oio.hasSynonymType, self._iri(kind), ()) for kind in words]
            notes += _sources(clause)
        elif tag in ("def", "expand_expression_to", "expand_assertion_to"):
            value = literal(clause.quoted())
            notes += _sources(clause)
        elif predicate == oio.hasDbXref:
            name, description = clause.reference()
            value = literal(name)
            notes += _labelled(description)
        elif tag == "property_value":
            predicate, value = self._iri(clause.word()), self._value(clause)
        elif tag in ("subset", "replaced_by", "consider", "disjoint_over"):
            value = self._iri(clause.word())
        elif tag.startswith("is_") and clause.text in ("true", "false"):
            value = literal(clause.text, xsd.boolean)
        else:
            value = literal(clause.text)
        self._note(subject, predicate, value, notes)

    def _value(self, clause: Clause) -> Term:
        quoted = clause.optional_quoted()
        text = clause.word() if quoted is None else quoted
        if datatype := clause.optional_word():
            return literal(text, self._iri(datatype))
        return self._iri(text) if quoted is None else literal(text)


def _full_name(identifier: str, frame: Frame) -> str | None:
    """A relation such as part_of is known by its cross-reference, best of all one to BFO or RO."""
    names = [
        name for clause in frame.all("xref") if ":" in (name := clause.reference()[0]) and " " not in name
    ]
    if ":" in identifier or not names:
        return None
    return next((name for name in names if name.startswith(("BFO:", "RO:"))), names[0])


def _labelled(description: str) -> list[Annotation]:
    return [(rdfs.label, literal(description), ())] if description else []


def _sources(clause: Clause) -> list[Annotation]:
    return [
        (oio.hasDbXref, literal(name), _labelled(description)) for name, description in clause.references()
    ]
