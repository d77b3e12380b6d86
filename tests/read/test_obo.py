import pytest
from read.reading import rows, write

from owlbound import read
from owlbound.model.errors import InputError
from owlbound.syntax.manchester import shorten

OBO = "http://purl.obolibrary.org/obo/"
HEADER = "format-version: 1.4\nontology: tl\n"
RELATIONS = "\n[Typedef]\nid: part_of\nxref: BFO:50\n\n[Typedef]\nid: see\nis_metadata_tag: true\n"
PREFIXES = f"Prefix(:=<{OBO}TL_>) Prefix(obo:=<{OBO}>) Prefix(tl:=<{OBO}tl#>)"
SOME = "ObjectSomeValuesFrom(obo:BFO_50 :2)"


def load(folder, text):
    return read.load([write(folder, "kb.obo", text)])


@pytest.mark.parametrize(
    ("frame", "axioms"),
    [
        ("Term\nis_a: TL:2 ! a remark", "SubClassOf(:1 :2)"),
        ("Term\nis_a: <x>", f"SubClassOf(:1 <{OBO}tl#%3Cx%3E>)"),
        ("Term\nis_a: http://e/a", "SubClassOf(:1 <http://e/a>)"),
        ('Term\nrelationship: part_of TL:2 {source="a } ! b"} ! c', f"SubClassOf(:1 {SOME})"),
        ("Term\nrelationship: see TL:2", ""),
        (
            "Term\nrelationship: has TL:2 {cardinality=2}",
            "SubClassOf(:1 ObjectExactCardinality(2 tl:has :2))",
        ),
        (
            'Term\nrelationship: has TL:2 {maxCardinality="0"}',
            "SubClassOf(:1 ObjectAllValuesFrom(tl:has ObjectComplementOf(:2)))",
        ),
        (
            'Term\nis_a: TL:3 {gci_relation="part_of", gci_filler="TL:2"}',
            f"SubClassOf(ObjectIntersectionOf(:1 {SOME}) :3)",
        ),
        (
            "Term\nintersection_of: TL:3\nintersection_of: part_of TL:2",
            f"EquivalentClasses(:1 ObjectIntersectionOf(:3 {SOME}))",
        ),
        (
            "Term\nunion_of: TL:2\nunion_of: TL:3\ndisjoint_from: TL:4\nequivalent_to: TL:5",
            "EquivalentClasses(:1 ObjectUnionOf(:2 :3)) DisjointClasses(:1 :4) EquivalentClasses(:1 :5)",
        ),
        (
            "Typedef\nis_a: part_of\nis_transitive: true\nis_symmetric: false\ndomain: TL:2\ninverse_of: has",
            "SubObjectPropertyOf(:1 obo:BFO_50) TransitiveObjectProperty(:1) ObjectPropertyDomain(:1 :2)"
            " InverseObjectProperties(:1 tl:has)",
        ),
        (
            "Typedef\ntransitive_over: part_of\nholds_over_chain: has has",
            "SubObjectPropertyOf(ObjectPropertyChain(:1 obo:BFO_50) :1)"
            " SubObjectPropertyOf(ObjectPropertyChain(tl:has tl:has) :1)",
        ),
        (
            "Instance\ninstance_of: TL:2\nrelationship: part_of TL:3",
            "ClassAssertion(:2 :1) ObjectPropertyAssertion(obo:BFO_50 :1 :3)",
        ),
    ],
)
def test_clauses_become_axioms(tmp_path, frame, axioms):
    kind, clauses = frame.split("\n", 1)
    kb = load(tmp_path, f"{HEADER}\n[{kind}]\nid: TL:1\n{clauses}\n{RELATIONS}")
    expected = read.load([write(tmp_path, "kb.ofn", f"{PREFIXES} Ontology({axioms})")])
    assert (set(kb.axioms), rows(kb, kb.facts)) == (set(expected.axioms), rows(expected, expected.facts))
    assert not kb.warnings


def test_clauses_become_annotations(tmp_path):
    text = r"""! A file need not say its version.
        default-namespace: tools
        idspace: dc http://purl.org/dc/terms/
        [Term]
        id: TL:1
        name: 3" saw ! a remark
        def: "Cuts \"wood\" {fast}! " [ISBN:1 "A, book", http://e/a\,b]
        synonym: "sawblade" NARROW slang []
        xref: Wiki:Saw "The page"
        is_obsolete: true
        property_value: dc:date "2020" xsd:gYear
    """
    kb = load(tmp_path, text)
    lines = {" ".join(shorten(term, kb.prefixes) for term in row) for row in rows(kb, kb.annotations)}
    assert {line for line in lines if line.startswith("TL:1 ")} == {
        r'TL:1 rdfs:label "3\" saw"',
        r'TL:1 obo:IAO_0000115 "Cuts \"wood\" {fast}! "',
        'TL:1 oboInOwl:hasNarrowSynonym "sawblade"',
        'TL:1 oboInOwl:hasDbXref "Wiki:Saw"',
        'TL:1 oboInOwl:hasOBONamespace "tools"',
        'TL:1 oboInOwl:id "TL:1"',
        "TL:1 owl:deprecated true",
        'TL:1 dc:date "2020"^^xsd:gYear',
    }
    on_axioms = {line.partition(" ")[2] for line in lines if line.startswith("_:")}
    assert {'oboInOwl:hasDbXref "http://e/a,b"', 'rdfs:label "A, book"', 'rdfs:label "The page"'} < on_axioms


def test_imports_and_embedded_axioms(tmp_path):
    write(tmp_path, "other.obo", "ontology: base\n[Term]\nid: TL:2\nis_a: TL:3")
    kb = load(tmp_path, f"{HEADER}import: base\nowl-axioms: {PREFIXES}\\nOntology(SubClassOf(:1 :2))")
    assert {(axiom.sub.name[-2], axiom.sup.name[-2]) for axiom in kb.axioms} == {("1", "2"), ("2", "3")}


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("[Term]\nname: x", 3, "has no id"),
        ("[Term]\nid: A:1\nstray words", 5, "a tag and a colon"),
        ("[Term]\nid: A:1\nrelationship: part_of", 5, "lacks an identifier"),
        ('[Term]\nid: A:1\ndef: "cut', 5, "in quotes"),
        ("[Term]\nid: A:1\nrelationship: p A:2 {cardinality=x}", 5, "cardinality"),
        ("[Typedef]\nid: p\nis_transitive: maybe", 5, "true or false"),
        ("owl-axioms: Ontology(", 3, "owl-axioms"),
    ],
)
def test_refusals(tmp_path, text, line, cause):
    with pytest.raises(InputError, match=cause) as refusal:
        load(tmp_path, HEADER + text)
    assert refusal.value.line == line
