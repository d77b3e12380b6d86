r"""An RDF list as one literal, which is how the list built-ins of SWRL get and give it.

>>> list_items(list_literal(['"a b"', "<urn:c>"]))
['"a b"', '<urn:c>']
"""

import re
from collections.abc import Iterable

from owlbound.model.expressions import DataProperty, ObjectProperty
from owlbound.model.terms import RDF, SWRLB, Term, literal, split_literal

LIST = f"<{RDF}List>"
AS_LITERAL = DataProperty("_:list as a literal")
"""Leads from the head of a list in the data to its literal."""

HAS_MEMBER = ObjectProperty("_:member of the list")
"""Leads from the head of a list in the data to each of its members that is an individual."""

LIST_ARGUMENTS = {
    f"<{SWRLB}{name}>": first
    for first, names in (
        (0, "listConcat listIntersection listSubtraction rest sublist empty"),
        (1, "member length first"),
    )
    for name in names.split()
}
"""For each list built-in, the position from which its arguments are lists."""

_ITEM = re.compile(r'"(?:[^"\\]++|\\.)*+"\S*|\S+')


def list_literal(items: Iterable[Term]) -> Term:
    return literal(" ".join(items), LIST)


def list_items(term: Term) -> list[Term]:
    return _ITEM.findall(split_literal(term)[0])
