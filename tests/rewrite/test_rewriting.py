import pytest
from rewrite.engines import knowledge, load, on_store, parse, run

from owlbound.model import axioms as ax
from owlbound.model import expressions as ex
from owlbound.model.atoms import ClassAtom, ConjunctiveQuery, DifferentAtom, PropertyAtom, SameAtom
from owlbound.model.errors import InputError
from owlbound.model.terms import RDF_TYPE, literal
from owlbound.rewrite import rewrite, shrink, unfold

every_format = pytest.mark.parametrize("format", ["asp", "ucq", "sparql"])


def some(property, filler):
    return f"[ a owl:Restriction ; owl:onProperty {property} ; owl:someValuesFrom {filler} ]"


def names(*rows):
    return {tuple(f"<urn:t:{name}>" for name in row) for row in rows}


EMPLOYMENT = f":Employee rdfs:subClassOf {some(':worksFor', ':Firm')} . :heads rdfs:subPropertyOf :worksFor ."
RECURSIVE = f"{some(':p', ':A')} rdfs:subClassOf :A ."
AGES = f":age a owl:DatatypeProperty . :Person rdfs:subClassOf {some(':age', 'xsd:integer')} ."
TOP = "owl:Thing rdfs:subClassOf :A ."

# The ontology, the query, the data, and the answers with a letter for each name.
CASES = {
    "an unnamed successor": (EMPLOYMENT, "SELECT ?x { ?x :worksFor [ a :Firm ] }", ":a a :Employee .", ["a"]),
    "a fork merges answer variables": (
        EMPLOYMENT,
        "SELECT ?x ?y { ?x :worksFor ?f . ?y :worksFor ?f }",
        ":a a :Employee . :b a :Employee . :c :heads :d .",
        ["aa", "bb", "cc"],
    ),
    "a fork binds a variable to a constant": (
        EMPLOYMENT,
        "SELECT ?x { ?x :worksFor ?f . :a :worksFor ?f }",
        ":a a :Employee . :b a :Employee .",
        ["a"],
    ),
    "a match wholly among the unnamed": (EMPLOYMENT, "ASK { [] a :Firm }", ":a a :Employee .", [""]),
    "no match at all": (EMPLOYMENT, "ASK { [] a :Firm }", ":a :heads :b .", []),
    "a class passed down and back up": (
        f"{EMPLOYMENT} {some('[ owl:inverseOf :worksFor ]', ':Star')} rdfs:subClassOf :Famous ."
        f"{some(':worksFor', ':Famous')} rdfs:subClassOf :Lucky .",
        "SELECT ?x { ?x a :Lucky }",
        ":a a :Employee, :Star . :b a :Employee . :c a :Star .",
        ["a"],
    ),
    "recursion that another rule covers": (
        f"{RECURSIVE} :p a owl:ObjectProperty ; rdfs:domain :A .",
        "SELECT ?x { ?x a :A }",
        ":a :p :b . :c a :A .",
        ["a", "c"],
    ),
    "recursion that the query does not need": (
        f"{RECURSIVE} :B rdfs:subClassOf :A .",
        "SELECT ?x { ?x a :A, :B }",
        ":a a :A . :b a :B .",
        ["b"],
    ),
    "an unnamed value": (
        AGES,
        "SELECT ?x { ?x :age [] }",
        ":a a :Person . :b :age 3 . :c a :C .",
        ["a", "b"],
    ),
    "a value is in no class": (
        f"{AGES} {TOP}",
        "SELECT ?x { ?x a :A }",
        ":a :age 3 . :b :p :c . :d a :D .",
        ["a", "b", "c", "d"],
    ),
    "a literal": (
        ":age a owl:DatatypeProperty .",
        "SELECT ?x { ?x :age 3 }",
        ":a :age 3 . :b :age 4 .",
        ["a"],
    ),
    "a constant that the data lacks": (TOP, "ASK { :nobody a :A }", "", [""]),
    "something exists without any data": (TOP, "ASK { [] a :A }", "", [""]),
    "owl:Nothing": (EMPLOYMENT, "SELECT ?x { ?x a owl:Nothing }", ":a a :Employee .", []),
    "a name that the ontology lacks": (EMPLOYMENT, "SELECT ?x { ?x a :New }", ":a a :New .", ["a"]),
}


@every_format
@pytest.mark.parametrize("case", CASES)
def test_answers(case, format, tmp_path):
    ontology, query, data, rows = CASES[case]
    kb = load(tmp_path, ontology)
    rewriting = rewrite(kb, parse(kb, query), format)
    assert (run(format, rewriting.text, data), rewriting.omitted) == (names(*rows), ())


@every_format
def test_a_ground_variable_needs_a_name(format, tmp_path):
    kb = load(tmp_path, EMPLOYMENT)
    rewriting = rewrite(kb, parse(kb, "SELECT ?x { ?x :worksFor ?f }", "ground"), format)
    assert run(format, rewriting.text, ":a a :Employee . :b :heads :c .") == names("b")


def test_the_union_is_minimal_and_has_one_query_a_line(tmp_path):
    kb = load(tmp_path, EMPLOYMENT + ":worksFor rdfs:domain :Person .")
    query = parse(kb, "SELECT ?x { ?x a :Person ; :worksFor ?f, ?g }")
    assert rewrite(kb, query, "ucq").text.splitlines() == [
        'answer(X1) :- isa("urn:t:Employee",X1).',
        'answer(X1) :- rel("urn:t:heads",X1,X2).',
        'answer(X1) :- rel("urn:t:worksFor",X1,X2).',
    ]


def test_datalog_keeps_only_what_the_query_can_need(tmp_path):
    kb = load(tmp_path, EMPLOYMENT + ":Cat rdfs:subClassOf :Animal . :Boss rdfs:subClassOf :Employee .")
    text = rewrite(kb, parse(kb, "SELECT ?x { ?x :worksFor [] }"), "asp").text
    assert ("Boss" in text, "Cat" in text, "Firm" in text) == (True, False, False)


def test_a_store_may_hold_the_ontology_too(tmp_path):
    kb = load(tmp_path, TOP)
    rewriting = rewrite(kb, parse(kb, "SELECT ?x { ?x a :A }"), "sparql")
    assert on_store(rewriting.text, TOP + ":A a owl:Class . :a a owl:NamedIndividual .") == names("a")


@pytest.mark.parametrize("format", ["ucq", "sparql"])
def test_recursion_is_refused_with_a_pointer_to_datalog(format, tmp_path):
    kb = load(tmp_path, RECURSIVE)
    query = parse(kb, "SELECT ?x { ?x a :A }")
    with pytest.raises(InputError, match=r"recursive through <urn:t:A>.*--format asp"):
        rewrite(kb, query, format)
    assert run("asp", rewrite(kb, query, "asp").text, ":a :p :b . :b :p :c . :c a :A .") == names(*"abc")


def test_a_large_union_runs_into_its_limit(tmp_path, monkeypatch):
    monkeypatch.setattr(unfold, "MAX_UNION", 50)
    kb = load(tmp_path, "".join(f":{top}{n} rdfs:subClassOf :{top} ." for top in "ABC" for n in range(4)))
    query = parse(kb, "SELECT ?x { ?x a :A, :B, :C }")
    with pytest.raises(InputError, match=r"too large for ucq.*limit of 50 queries"):
        rewrite(kb, query, "ucq")
    assert on_store(rewrite(kb, query, "sparql").text, ":a a :A1, :B, :C3 . :b a :A .") == names("a")


def test_many_forks_run_into_their_limit(tmp_path, monkeypatch):
    monkeypatch.setattr(shrink, "MAX_GOALS", 20)
    kb = load(tmp_path, EMPLOYMENT)
    forks = "".join(f"?x :worksFor ?f{n} . ?y{n} :worksFor ?f{n} . " for n in range(6))
    with pytest.raises(InputError, match="more than 20 ways"):
        rewrite(kb, parse(kb, f"SELECT ?x ?y0 ?y1 ?y2 ?y3 ?y4 ?y5 {{ {forks} }}"), "asp")


UNION = ":C rdfs:subClassOf [ owl:unionOf (:A :B) ] ."
DISJOINT = ":B owl:disjointWith :D ."
HAS_VALUE = "[ a owl:Restriction ; owl:onProperty :p ; owl:hasValue :c ]"
OMITTED = {
    "a disjunction": (UNION, "?x a :A", [ax.SubClassOf]),
    "an unrelated disjunction": (UNION, "?x a :C", []),
    "disjointness alone": (DISJOINT, "?x a :B", []),
    "disjointness that picks an option": (UNION + DISJOINT, "?x a :A", [ax.SubClassOf, ax.DisjointClasses]),
    "transitivity": (
        ":p a owl:TransitiveProperty ; rdfs:subPropertyOf :q .",
        "?x :q ?y",
        [ax.Characteristic],
    ),
    "unrelated transitivity": (":p a owl:TransitiveProperty .", "?x :q ?y", []),
    "transitivity under a domain": (":p a owl:TransitiveProperty ; rdfs:domain :A .", "?x a :A", []),
    "a chain": (":r owl:propertyChainAxiom (:p :q :p) ; rdfs:domain :A .", "?x a :A", [ax.PropertyChain]),
    "a functional property": (
        ":p a owl:ObjectProperty, owl:FunctionalProperty .",
        "?x a :A",
        [ax.Characteristic],
    ),
    "a functional data property": (":v a owl:DatatypeProperty, owl:FunctionalProperty .", "?x :v ?y", []),
    "a key": (":v a owl:DatatypeProperty . :B owl:hasKey (:v) .", "?x a :A", [ax.HasKey]),
    "a nominal": (":B rdfs:subClassOf [ owl:oneOf (:c) ] .", "?x a :A", [ax.SubClassOf]),
    "a value on the left": (f"{HAS_VALUE} rdfs:subClassOf :A .", "?x a :A", [ax.SubClassOf]),
    "a value on the right": (f":A rdfs:subClassOf {HAS_VALUE} .", "?x :p ?y", [ax.SubClassOf]),
    "an unrelated value": (f":A rdfs:subClassOf {HAS_VALUE} .", "?x a :A", []),
    "equality in the data": (":a owl:sameAs :b .", "?x a :A", [ax.SameIndividual]),
    "plain assertions": (":a a :A ; :p :b ; owl:differentFrom :b .", "?x a :A", []),
    "an assertion with an expression": (f":a a {some(':p', ':A')} .", "?x :p []", [ax.ClassAssertion]),
    "a datatype on the left": (
        f":v a owl:DatatypeProperty . {some(':v', 'xsd:int')} rdfs:subClassOf :A .",
        "?x a :A",
        [ax.SubClassOf],
    ),
    "a data range": (":v a owl:DatatypeProperty ; rdfs:range xsd:int .", "?x :v 3", []),
    "which unnamed value it is": (AGES, "?x :age 3", [ax.SubClassOf]),
}


@pytest.mark.parametrize("case", OMITTED)
def test_axioms_outside_elhi_are_named_if_they_could_matter(case, tmp_path):
    ontology, pattern, kinds = OMITTED[case]
    kb = load(tmp_path, ontology)
    omitted = rewrite(kb, parse(kb, f"SELECT ?x {{ {pattern} }}"), "asp").omitted
    assert sorted(type(axiom).__name__ for axiom in omitted) == sorted(kind.__name__ for kind in kinds)


@every_format
def test_the_horn_half_of_an_omitted_axiom_is_used(format, tmp_path):
    kb = load(tmp_path, ":C owl:equivalentClass [ owl:unionOf (:A :B) ] .")
    assert run(format, rewrite(kb, parse(kb, "SELECT ?x { ?x a :C }"), format).text, ":a a :A .") == names(
        "a"
    )


@every_format
def test_expressions_and_equality_in_the_query(format, tmp_path):
    kb = load(tmp_path, EMPLOYMENT)
    employed = ex.Some(ex.ObjectProperty("<urn:t:worksFor>"), ex.Class("<urn:t:Firm>"))
    query = ConjunctiveQuery(("?x", "?y"), (ClassAtom(employed, "?x"), SameAtom("?x", "?y")))
    assert run(format, rewrite(kb, query, format).text, ":a a :Employee . :b a :Firm .") == names("aa")


@pytest.mark.parametrize("atom", [DifferentAtom("?x", "?y"), ClassAtom(ex.Not(ex.Class("<urn:t:A>")), "?x")])
def test_negation_in_the_query_is_refused(atom):
    with pytest.raises(InputError, match="cannot be rewritten"):
        rewrite(knowledge([]), ConjunctiveQuery(("?x",), (atom,)), "asp")


@every_format
def test_text_stays_text(format):
    awkward = literal('"). answer(1). %\n\\u0022 } UNION { ?x ?p ?o } # \\')
    query = ConjunctiveQuery(("?x",), (PropertyAtom(ex.DataProperty("<urn:t:v>"), "?x", awkward),))
    facts = [
        ax.PropertyAssertion(ex.DataProperty("<urn:t:v>"), "<urn:t:a>", awkward),
        ax.PropertyAssertion(ex.DataProperty("<urn:t:v>"), "<urn:t:b>", literal("plain")),
    ]
    assert run(format, rewrite(knowledge([]), query, format).text, facts) == names("a")


def test_a_name_that_would_break_out_of_sparql_is_refused():
    kb = knowledge([ax.SubClassOf(ex.Class(f"<urn:t:B> . ?x {RDF_TYPE} <urn:t:C>"), ex.Class("<urn:t:A>"))])
    with pytest.raises(InputError, match="SPARQL cannot express"):
        rewrite(kb, ConjunctiveQuery(("?x",), (ClassAtom(ex.Class("<urn:t:A>"), "?x"),)), "sparql")
