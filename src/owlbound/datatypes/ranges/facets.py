"""Turns a datatype and its facets into one constraint for each value space that it reaches."""

import math
import re
from collections.abc import Mapping

from owlbound.datatypes import durations, times, values
from owlbound.datatypes.cells import UnsupportedRangeError
from owlbound.datatypes.numerals import DECIMAL, DOUBLE, FLOAT, INTEGER, INTEGER_TYPES, RATIONAL, REAL
from owlbound.datatypes.ranges.lines import AFTER, BEFORE, Interval
from owlbound.datatypes.ranges.texts import TextConstraint
from owlbound.datatypes.values import Value
from owlbound.model.terms import LANG_STRING, RDF, XSD, XSD_STRING, Term, split_literal
from owlbound.model.terms import literal as make_literal

Facets = tuple[tuple[Term, Term], ...]

MIN_INCLUSIVE, MAX_INCLUSIVE = f"<{XSD}minInclusive>", f"<{XSD}maxInclusive>"
MIN_EXCLUSIVE, MAX_EXCLUSIVE = f"<{XSD}minExclusive>", f"<{XSD}maxExclusive>"
LENGTH, MIN_LENGTH, MAX_LENGTH = f"<{XSD}length>", f"<{XSD}minLength>", f"<{XSD}maxLength>"
WHITE_SPACE = f"<{XSD}whiteSpace>"
PATTERN, LANG_RANGE = f"<{XSD}pattern>", f"<{RDF}langRange>"

_NUMBER_SPACES = (INTEGER, DECIMAL, RATIONAL, REAL)  # each datatype adds a space to those before it
_TEXT_SPACES: dict[Term, tuple[str, ...]] = {
    **dict.fromkeys([XSD_STRING, *values.STRING_TYPES], (XSD_STRING,)),
    values.PLAIN_LITERAL: (XSD_STRING, LANG_STRING),
    LANG_STRING: (LANG_STRING,),
    values.ANY_URI: (values.ANY_URI,),
}
_LANGUAGE_RANGE = re.compile(r"(?:[a-z]{1,8}|\*)(?:-(?:[a-z0-9]{1,8}|\*))*")
_NOWHERE = Interval((0, AFTER), (0, BEFORE))


def constraints(datatype: Term, facets: Facets) -> Mapping[str, Interval | TextConstraint]:
    """The values of a restricted datatype, by space. Raises UnsupportedRangeError for an unfit facet."""
    facets = tuple(each for each in facets if each[0] != WHITE_SPACE)  # it is about spelling, not values
    if datatype in _TEXT_SPACES:
        return _text_constraints(datatype, facets)
    intervals = _whole(datatype)
    for facet, literal in facets:
        bound = _bound(literal, datatype)
        for space, interval in intervals.items():
            allowed = _interval(space, facet, bound)
            if allowed is None:
                raise _unfit(datatype, facet, literal)
            intervals[space] = interval.narrowed(allowed)
    return intervals


def _bound(literal: Term, datatype: Term) -> Value:
    """A number of another kind, as in `xsd:double[> 0]`, is read as XML Schema does: in the datatype."""
    bound = values.parse(literal)
    kind = DECIMAL if datatype in INTEGER_TYPES or datatype in _NUMBER_SPACES else datatype
    if kind in (DECIMAL, FLOAT, DOUBLE) and bound.space in (*_NUMBER_SPACES, FLOAT, DOUBLE, XSD_STRING):
        is_alike = bound.space in _NUMBER_SPACES if kind == DECIMAL else bound.space == kind
        return bound if is_alike else values.parse(make_literal(split_literal(literal)[0], kind))
    return bound


def _unfit(datatype: Term, facet: Term, literal: Term) -> UnsupportedRangeError:
    return UnsupportedRangeError(f"the facet {facet} with the value {literal[:200]} does not fit {datatype}")


def _whole(datatype: Term) -> dict[str, Interval]:
    if datatype in INTEGER_TYPES:
        least, greatest = INTEGER_TYPES[datatype]
        return {INTEGER: Interval((least, BEFORE), (greatest, AFTER))}
    spaces: tuple[str, ...] = (datatype,)
    if datatype in _NUMBER_SPACES:
        spaces = _NUMBER_SPACES[: _NUMBER_SPACES.index(datatype) + 1]
    elif datatype in (FLOAT, DOUBLE):
        spaces = datatype, values.not_a_number(datatype)
    elif datatype in times.CALENDARS:
        spaces = datatype, values.zoned(datatype)
    elif datatype == times.DATE_TIME_STAMP:
        spaces = (values.zoned(times.DATE_TIME),)
    elif datatype in durations.SPACES:
        spaces = durations.SPACES[datatype]
    return dict.fromkeys(spaces, Interval())


def _interval(space: str, facet: Term, bound: Value) -> Interval | None:
    """What a facet leaves of a space, or None if it does not apply there."""
    if space in (values.HEX_BINARY, values.BASE64_BINARY):
        lengths = _lengths(facet, bound)
        return None if lengths is None else Interval((lengths[0], BEFORE), (lengths[1], AFTER))
    if facet not in (MIN_INCLUSIVE, MIN_EXCLUSIVE, MAX_INCLUSIVE, MAX_EXCLUSIVE):
        return None
    return _ordered(space, facet, bound)


def _ordered(space: str, facet: Term, bound: Value) -> Interval | None:
    """The part of a space that an order facet allows, or None if the bound is of another kind."""
    is_lower, is_strict = facet in (MIN_INCLUSIVE, MIN_EXCLUSIVE), facet in (MIN_EXCLUSIVE, MAX_EXCLUSIVE)
    position, datatype = bound.position, space.partition(" ")[0]
    if space in _NUMBER_SPACES:
        if bound.space not in _NUMBER_SPACES:
            return None
    elif datatype != bound.space.partition(" ")[0] or datatype not in (FLOAT, DOUBLE, *times.CALENDARS):
        return None
    elif values.not_a_number(datatype) in (space, bound.space):
        return _NOWHERE
    elif space != bound.space:
        # A time without a zone is before or after one with a zone only if it is so in every zone.
        position, is_strict = times.later(position, times.MAX_OFFSET if is_lower else -times.MAX_OFFSET), True
    if is_lower:
        return Interval(low=(position, AFTER if is_strict else BEFORE))
    return Interval(high=(position, BEFORE if is_strict else AFTER))


def _lengths(facet: Term, bound: Value) -> tuple[int, float] | None:
    if facet not in (LENGTH, MIN_LENGTH, MAX_LENGTH) or bound.space != INTEGER:
        return None
    if not 0 <= bound.position < 2**64:
        return None
    length = int(bound.position)
    return 0 if facet == MAX_LENGTH else length, math.inf if facet == MIN_LENGTH else length


def _text_constraints(datatype: Term, facets: Facets) -> dict[str, TextConstraint]:
    spaces, shortest, longest = _TEXT_SPACES[datatype], 0, math.inf
    patterns = {values.STRING_TYPES[datatype]} if datatype in values.STRING_TYPES else set()
    tag_patterns = set()
    for facet, literal in facets:
        bound = values.parse(literal)
        text = bound.position[0] if bound.space == XSD_STRING else None
        if lengths := _lengths(facet, bound):
            shortest, longest = max(shortest, lengths[0]), min(longest, lengths[1])
        elif facet == PATTERN and text is not None:
            patterns.add(text)
        elif (
            facet == LANG_RANGE and LANG_STRING in spaces and text and _LANGUAGE_RANGE.fullmatch(text.lower())
        ):
            spaces = (LANG_STRING,)
            tag_patterns.add(_tag_pattern(text.lower()))
        else:
            raise _unfit(datatype, facet, literal)
    constraint = TextConstraint(shortest, longest, frozenset(patterns), frozenset(tag_patterns))
    return dict.fromkeys(spaces, constraint)


def _tag_pattern(language_range: str) -> str:
    """Extended filtering (RFC 4647, 3.3.2): the subtags in order, skipping any but one-letter subtags."""
    first, *others = language_range.split("-")
    later = "".join(f"(-[^-]{{2,}})*-{subtag}" for subtag in others if subtag != "*")
    return ("[^-]+" if first == "*" else first) + later + "(-.*)?"
