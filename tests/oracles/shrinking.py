"""Makes a failing case small enough to read."""

from dataclasses import is_dataclass, replace

from oracles.notation import variables_in

from owlbound.model import axioms as ax
from owlbound.model import expressions as ex
from owlbound.model.atoms import ConjunctiveQuery


def shrunk(axioms, question, fails):
    """Greedily drops axioms and atoms and simplifies expressions, while `fails(axioms, question)` holds."""
    size = max(1, len(axioms) // 4)
    while size:
        for start in reversed(range(0, len(axioms), size)):
            if fails(fewer := axioms[:start] + axioms[start + size :], question):
                axioms = fewer
        size //= 2
    while smaller := next((case for case in _smaller(axioms, question) if fails(*case)), None):
        axioms, question = smaller
    return axioms, question


def _smaller(axioms, question):
    if isinstance(question, ConjunctiveQuery):
        for atom in question.atoms if len(question.atoms) > 1 else ():
            body = tuple(other for other in question.atoms if other is not atom)
            left = variables_in(body)
            answer = tuple(each for each in question.answer if each in left)
            yield axioms, ConjunctiveQuery(answer, body, question.existential.intersection(left))
    for position, axiom in enumerate(axioms):
        yield axioms[:position] + axioms[position + 1 :], question
        for simpler in _simpler(axiom) if not isinstance(axiom, ax.Rule) else ():
            yield [*axioms[:position], simpler, *axioms[position + 1 :]], question


def _simpler(node):
    if isinstance(node, ex.ClassExpression):
        inner = [
            *getattr(node, "operands", ()),
            getattr(node, "operand", None),
            getattr(node, "filler", None),
        ]
        yield from (each for each in inner if isinstance(each, ex.ClassExpression))
    if isinstance(node, tuple):
        for position, each in enumerate(node):
            yield from ((*node[:position], other, *node[position + 1 :]) for other in _simpler(each))
    elif is_dataclass(node):
        for field, value in vars(node).items():
            yield from (replace(node, **{field: other}) for other in _simpler(value))
