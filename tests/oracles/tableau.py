"""HermiT on the source axioms. A query whose existential variables form trees is rolled up into classes."""

from oracles.notation import document, named_variables

from owlbound.model import atoms
from owlbound.model import axioms as ax
from owlbound.model import expressions as ex
from owlbound.model.terms import is_literal, is_variable
from owlbound.processes import Deadline, InterruptedWorkError

_SECONDS = 10


class NoTreeError(Exception):
    pass


def consistent(worker, axioms):
    """None if HermiT gives no verdict, or if its verdict would be unreliable."""
    if any(isinstance(axiom, ax.Rule) or _is_disjoint_from_itself(axiom) for axiom in axioms):
        return None
    try:
        return worker.call(document(axioms), Deadline(_SECONDS))
    except InterruptedWorkError:
        return None


def _is_disjoint_from_itself(axiom):
    """The OWL API takes the operands for a set, and so loses such an axiom."""
    return isinstance(axiom, ax.DisjointProperties) and len(set(axiom.operands)) < len(axiom.operands)


def is_entailed(worker, axioms, conclusion):
    match conclusion:
        case ax.SubClassOf(sub, sup):
            denial = ax.ClassAssertion(ex.And((sub, ex.Not(sup))), "_:counterexample")
        case ax.ClassAssertion(expression, individual):
            denial = ax.ClassAssertion(ex.Not(expression), individual)
        case _:
            return None
    deniable = consistent(worker, [*axioms, denial])
    return None if deniable is None else not deniable


def is_answer(worker, axioms, query, row):
    """The row has a column for each variable that is not existential. None if there is no verdict."""
    binding = dict(zip(named_variables(query), row, strict=True))
    try:
        denials = list(_denials(list(query.atoms), binding))
    except NoTreeError:
        return None
    verdicts = [consistent(worker, [*axioms, denial]) for denial in denials]
    return False if True in verdicts else None if None in verdicts else True


def _denials(body, binding):
    """For each part of the query, an axiom which says that it has no match."""
    seen = set()

    def rolled(term):
        term = binding.get(term, term)
        if not is_variable(term):
            return ex.DataOneOf((term,)) if is_literal(term) else ex.OneOf((term,))
        if term in seen:
            raise NoTreeError
        seen.add(term)
        tests = [ex.THING, ex.THING]
        while atom := next((each for each in body if term in atoms.terms_of(each)), None):
            body.remove(atom)
            tests.append(test_at(term, atom))
        return ex.And(tuple(tests))

    def test_at(term, atom):
        first, last = atoms.terms_of(atom)[0], atoms.terms_of(atom)[-1]
        other = last if first == term else first
        match atom:
            case atoms.ClassAtom(expression):
                return expression
            case atoms.SameAtom():
                return rolled(other)
            case atoms.DifferentAtom() if not is_variable(binding.get(other, other)):
                return ex.Not(rolled(other))
            case atoms.PropertyAtom(ex.ObjectProperty() as role):
                return ex.Some(role if first == term else role.inverted(), rolled(other))
            case atoms.PropertyAtom(role) if first == term and not is_variable(binding.get(last, last)):
                return ex.Some(role, rolled(last))
            case atoms.PropertyAtom(role) if first == term and all(
                last not in atoms.terms_of(a) for a in body
            ):
                return ex.Some(role, ex.ANY_LITERAL)
        raise NoTreeError

    while body:
        terms = atoms.terms_of(body[0])
        objects = terms[:1] if isinstance(getattr(body[0], "property", None), ex.DataProperty) else terms
        if root := next((term for term in objects if is_variable(binding.get(term, term))), None):
            yield ax.SubClassOf(rolled(root), ex.NOTHING)
        else:
            yield ax.ClassAssertion(ex.Not(test_at(terms[0], body.pop(0))), binding.get(terms[0], terms[0]))
