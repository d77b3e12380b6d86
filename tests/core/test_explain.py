import pytest
from core.writing import BY_CASES, axioms, knowledge, query
from oracles.generators import Generator
from oracles.hunt import small_case
from oracles.judging import knowledge_base

from owlbound.engine import Engine
from owlbound.model import axioms as ax
from owlbound.model.atoms import ConjunctiveQuery
from owlbound.model.errors import InconsistentError
from owlbound.normalize import normalize
from owlbound.normalize.shapes import AtMost
from owlbound.tasks.entailment import entails
from owlbound.tasks.explain import explain

LANGUAGES = ["el", "horn", "cases", "data"]


def quick(stated):
    """Without counting, which can take seconds for each test, and built-ins, which can leave one unknown."""
    forms = {axiom: normalize(knowledge_base([axiom])) for axiom in stated}
    return [axiom for axiom, form in forms.items() if not (form.all(AtMost) or form.computations)]


def follows(target, lines, solvers):
    """Asked of a knowledge base that is built afresh from the lines."""
    engine = Engine(knowledge_base(lines), solvers=solvers)
    if target is None:
        return {True: False, False: True, None: None}[engine.check().holds]
    if not isinstance(target, ConjunctiveQuery):
        return entails(engine, target).holds
    try:
        answers = engine.answer(target)
    except InconsistentError:
        return True
    return True if len(answers.rows) else False if answers.complete else None


def assert_minimal(target, stated, solvers):
    """Returns the number of lines, which is 0 if the target does not follow."""
    kb = knowledge_base(stated)
    explanation = explain(Engine(kb, solvers=solvers), target)
    assert explanation.holds is not None
    assert explanation.holds is follows(target, stated, solvers)
    lines = [axiom for axiom, _ in explanation.lines]
    if explanation.holds:
        assert explanation.minimal and {*lines} <= {*kb.axioms, *map(kb.assertion, range(len(kb.facts)))}
        assert follows(target, lines, solvers)
        for position in range(len(lines)):
            assert follows(target, lines[:position] + lines[position + 1 :], solvers) is False, lines
    return len(lines)


def answers_of(language, seed):
    _, stated, questions = small_case(language, seed, queries=2, conclusions=0)
    for each in questions:
        yield stated, ConjunctiveQuery((), each.atoms, each.existential)


def conclusions_of(language, seed):
    generator, stated, _ = small_case(language, seed, queries=0, conclusions=0)
    yield stated, [generator.conclusion()]
    yield stated, [ax.SubClassOf(generator.classes[0], generator.right(1))]


def clashes_of(language, seed):
    generator = Generator(language, seed)
    yield [*generator.axioms(), ax.DisjointClasses((generator.left(1), generator.left(1)))], None


@pytest.mark.oracle("check")
@pytest.mark.parametrize("language", LANGUAGES)
@pytest.mark.parametrize("targets_of", [answers_of, conclusions_of, clashes_of])
def test_an_explanation_entails_its_target_and_needs_every_line(solvers, targets_of, language):
    cases = (case for seed in range(1, 60) for case in targets_of(language, seed))
    sizes = (assert_minimal(target, quick(stated), solvers) for stated, target in cases)
    assert any(size > 1 for size in sizes)  # every case up to the first with several lines


def test_a_clash_by_counting(solvers):
    text = """ClassAssertion(ObjectMaxCardinality(2 :r) :a) DifferentIndividuals(:b :c :d)
    ObjectPropertyAssertion(:r :a :b) ObjectPropertyAssertion(:r :a :c) ObjectPropertyAssertion(:r :a :e)
    ObjectPropertyAssertion(:r :a :f) SameIndividual(:d :e) ClassAssertion(:A :a)"""
    assert assert_minimal(None, axioms(text, knowledge(text)), solvers) == 6


def test_a_proof_by_cases_is_found_among_much_else(engine_for):
    noise = " ".join(f"ClassAssertion(:A :n{i}) ObjectPropertyAssertion(:r :n{i} :a)" for i in range(100))
    engine = engine_for(BY_CASES + noise)
    explanation = explain(engine, query("ASK { :a a :Q }", engine.kb))
    expected = BY_CASES.replace("ClassAssertion(:A :b)  ClassAssertion(:B :c)", "")
    assert explanation.minimal and {line for line, _ in explanation.lines} == {*axioms(expected, engine.kb)}
    assert all(file.endswith("kb.ofn") for _, file in explanation.lines)


def test_an_undecided_target_gets_no_explanation(engine_for):
    engine = engine_for(BY_CASES, "datalog")
    explanation = explain(engine, query("ASK { :a a :Q }", engine.kb))
    assert explanation.holds is None and not explanation.lines
    assert explanation.reasons[0].startswith("the stages in use ended")
