"""A quick seeded sample. `python -m oracles.hunt` runs as many cases as there is time for."""

from collections import Counter

import pytest
from oracles.exports import ENCODINGS, faults_in_exports
from oracles.generators import LANGUAGES
from oracles.hunt import ALWAYS_COMPLETE, small_case
from oracles.judging import WITH_HERMIT, WITHOUT_HERMIT, Judge, every_automaton_is_costly
from oracles.limits import tight_limits
from oracles.themes import THEMES

TIMEOUT = 1.0  # running out of it loosens the bounds, which is no fault


def faults_of(faults):
    return [str(fault) for fault in faults]


@pytest.mark.parametrize("language", LANGUAGES)
def test_bounds_enclose_the_certain_answers(solvers, language):
    judge = Judge(solvers, timeout=TIMEOUT)
    for seed in 2, 3:
        _, axioms, questions = small_case(language, seed, queries=4, conclusions=1)
        assert not faults_of(judge.faults(axioms, questions, WITHOUT_HERMIT, as_facts=seed > 2))
    assert judge.counts["with rows"] and judge.counts["exact"]


@pytest.mark.parametrize("language", ALWAYS_COMPLETE)
def test_the_lower_bounds_are_complete_for_el_and_ql(solvers, language):
    judge = Judge(solvers, timeout=None)
    for seed in range(4, 24):
        _, axioms, questions = small_case(language, seed, queries=8, conclusions=0)
        assert not faults_of(judge.faults(axioms, questions, ["rsa"], complete_with="rsa"))


@pytest.mark.parametrize("language", ["counting", "data"])
def test_the_hermit_stage_agrees_with_the_oracles(solvers, language):
    judge = Judge(solvers, solvers.hermit, timeout=10 * TIMEOUT)
    _, axioms, questions = small_case(language, 2, queries=4, conclusions=0)
    assert not faults_of(judge.faults(axioms, questions, WITH_HERMIT[:2]))


@pytest.mark.parametrize("language", ["horn", "cases", "data"])
def test_the_class_hierarchy_agrees_with_the_oracles(solvers, language):
    judge = Judge(solvers, timeout=TIMEOUT)
    for seed in range(1, 3):
        _, axioms, _ = small_case(language, seed, queries=0, conclusions=0)
        assert not faults_of(judge.faults_in_hierarchy(axioms, ["rsa", "rsa,models,clingo"]))
    assert judge.counts["exact"]


@pytest.mark.parametrize("language", ["horn", "equality", "chains", "cases", "rules", "data"])
def test_large_data_gets_the_same_answers_by_abstraction(solvers, language):
    judge = Judge(solvers, timeout=TIMEOUT)
    generator, axioms, questions = small_case(language, 2, queries=3, conclusions=0)
    choices = "datalog", "rsa", "rsa,models", "rsa,strengthened,summary,dependencies,clingo"
    assert not faults_of(judge.faults_on_large_data(generator.copies(axioms, 10), questions, choices))


@pytest.mark.parametrize("theme", THEMES)
def test_bounds_enclose_the_certain_answers_of_each_theme(solvers, theme):
    judge = Judge(solvers, timeout=TIMEOUT)
    for seed in 1, 2:
        _, axioms, questions = small_case(theme, seed, queries=4, conclusions=1)
        with every_automaton_is_costly():
            assert not faults_of(judge.faults(axioms, questions, ["rsa,models", "strengthened,clingo"]))
    assert judge.counts["with rows"] and judge.counts["exact"]


@pytest.mark.parametrize("language", ["equality", "chains", "cases"])
def test_limits_and_interruptions_only_loosen_the_bounds(solvers, language):
    judge = Judge(solvers, timeout=TIMEOUT)
    for seed in range(1, 6):
        _, axioms, questions = small_case(language, seed, queries=4, conclusions=0)
        with tight_limits():
            assert not faults_of(judge.faults(axioms, questions, ["rsa", "rsa,models,strengthened,clingo"]))
    assert judge.counts["with rows"]


@pytest.mark.parametrize("language", ["ql", "equality", "cases"])
def test_exported_programs_keep_their_guarantees(solvers, language):
    _, axioms, questions = small_case(language, 2, queries=3, conclusions=0)
    counts = Counter()
    assert not faults_of(faults_in_exports(axioms, questions, ENCODINGS, solvers, counts))
    assert counts["exported"]
