"""The string built-ins of SWRL, as XPath defines them."""

import math
import re
from collections.abc import Callable, Iterable
from decimal import Decimal
from functools import lru_cache

from owlbound.datatypes.builtins.operands import (
    Operation,
    UndefinedError,
    ValueTooLargeError,
    as_floating,
    as_text,
    promoted_type,
    text_value,
)
from owlbound.datatypes.cells import UnsupportedRangeError
from owlbound.datatypes.numerals import DOUBLE, UNROUNDED, spell_exact
from owlbound.datatypes.patterns import syntax as patterns
from owlbound.datatypes.values import ILL_TYPED, Value, exact_value
from owlbound.model.errors import InputError
from owlbound.model.terms import split_literal

MAX_LENGTH = 100_000

_WHITESPACE = re.compile(r"[ \t\n\r]+")
_SPACE_OUTSIDE_BRACKETS = re.compile(r"(\\.|\[(?:\\.|[^\]\\])*\])|[ \t\n\r]")
_REPLACEMENT_PART = re.compile(r"\\([\\$])|\$([0-9]{1,9})|([^\\$]+)|.")


def _joined(parts: Iterable[str]) -> str:
    kept, length = [], 0
    for part in parts:
        kept.append(part)
        length += len(part)
        if length > MAX_LENGTH:
            raise ValueTooLargeError(f"a built-in reached a string of more than {MAX_LENGTH} characters")
    return "".join(kept)


def _cast(value: Value) -> str:
    """Any value as XPath casts it to a string."""
    if value.space == ILL_TYPED:
        raise UndefinedError
    lexical = split_literal(value.literal)[0]
    if not isinstance(value.position, float) or math.isinf(value.position):
        return lexical
    if value.position == 0:
        return lexical.removesuffix(".0")
    number = Decimal(lexical)
    if -6 <= number.adjusted() < 6:
        return spell_exact(number)[0]
    mantissa = spell_exact(UNROUNDED.scaleb(number, -number.adjusted()))[0]
    return f"{mantissa}{'' if '.' in mantissa else '.0'}E{number.adjusted()}"


def _substring(source: Value, start: Value, length: Value | None = None) -> Value:
    """Positions count from 1."""
    text, first = as_text(source), _whole(start)
    stop = first + _whole(length) if length else math.inf
    if not first < stop or first > len(text) or stop < 1:
        return text_value("")
    return text_value(text[int(max(first, 1)) - 1 : int(min(stop, len(text) + 1)) - 1])


def _whole(number: Value) -> float:
    promoted_type([number])
    double = as_floating(number, DOUBLE)
    return float(math.floor(double + 0.5)) if math.isfinite(double) else double


def _translate(text: str, old: str, new: str) -> str:
    table: dict[int, str] = {}
    for index, character in enumerate(old):
        table.setdefault(ord(character), new[index : index + 1])
    return text.translate(table)


def _before(text: str, mark: str) -> str:
    return text[: max(text.find(mark), 0)]


def _after(text: str, mark: str) -> str:
    return text.partition(mark)[2] if mark else text


@lru_cache(maxsize=256)
def _regex(pattern: str, flags: str) -> re.Pattern[str]:
    if not set(flags) <= set("smixq"):
        raise UndefinedError
    try:
        if "q" in flags:
            source = re.escape(pattern)
        else:
            pattern = _SPACE_OUTSIDE_BRACKETS.sub(r"\1", pattern) if "x" in flags else pattern
            source = patterns.xpath_to_python(pattern, dot_all="s" in flags, multiline="m" in flags)
        return re.compile(source, re.IGNORECASE if "i" in flags else 0)
    except (patterns.BeyondLimitsError, OverflowError, RecursionError) as error:
        # The pattern may be valid, so the rule must not quietly fail.
        raise InputError(f"a rule's regular expression is unsupported: {error}") from None
    except (UnsupportedRangeError, re.error):
        raise UndefinedError from None


def _separator(pattern: str, flags: str) -> re.Pattern[str]:
    regex = _regex(pattern, flags)
    if regex.search(""):
        raise UndefinedError
    return regex


def _matches(text: str, pattern: str, flags: str = "") -> bool:
    return _regex(pattern, flags).search(text) is not None


def _replace(text: str, pattern: str, replacement: str, flags: str = "") -> str:
    regex = _separator(pattern, flags)
    template = [replacement] if "q" in flags else _template(replacement, regex.groups)

    def parts() -> Iterable[str]:
        end = 0
        for match in regex.finditer(text):
            yield text[end : match.start()]
            yield from (part if isinstance(part, str) else match[part] or "" for part in template)
            end = match.end()
        yield text[end:]

    return _joined(parts())


def _template(replacement: str, groups: int) -> list[str | int]:
    """Texts and the numbers of groups."""
    template: list[str | int] = []
    for part in _REPLACEMENT_PART.finditer(replacement):
        escaped, digits, plain = part.groups()
        if digits:
            end = len(digits)
            while int(digits[:end]) > max(groups, 9):
                end -= 1
            template += [int(digits[:end]) if int(digits[:end]) <= groups else "", digits[end:]]
        elif escaped or plain:
            template.append(escaped or plain)
        else:
            raise UndefinedError
    return template


def _tokenize(source: Value, pattern: Value, flags: Value | None = None) -> list[Value]:
    regex, text = _separator(as_text(pattern), as_text(flags) if flags else ""), as_text(source)
    return [text_value(token) for token in regex.split(text)[:: regex.groups + 1]] if text else []


def _function(function: Callable[..., str], fewest: int, optional: int = 0) -> Operation:
    return Operation(lambda *texts: text_value(function(*map(as_text, texts))), fewest, fewest + optional)


def _test(test: Callable[..., bool], optional: int = 0) -> Operation:
    return Operation(lambda *texts: test(*map(as_text, texts)), 2, 2 + optional)


FUNCTIONS = {
    "stringConcat": Operation(lambda *parts: text_value(_joined(map(_cast, parts))), 0, math.inf),
    "substring": Operation(_substring, 2, 3),
    "stringLength": Operation(lambda text: exact_value(len(as_text(text))), 1, 1),
    "normalizeSpace": _function(lambda text: _WHITESPACE.sub(" ", text).strip(" "), 1),
    "upperCase": _function(str.upper, 1),
    "lowerCase": _function(str.lower, 1),
    "translate": _function(_translate, 3),
    "substringBefore": _function(_before, 2),
    "substringAfter": _function(_after, 2),
    "replace": _function(_replace, 3, optional=1),
    "tokenize": Operation(_tokenize, 2, 3),
}
TESTS = {
    "stringEqualIgnoreCase": _test(lambda left, right: left.casefold() == right.casefold()),
    "contains": _test(lambda text, part: part in text),
    "containsIgnoreCase": _test(lambda text, part: part.casefold() in text.casefold()),
    "startsWith": _test(str.startswith),
    "endsWith": _test(str.endswith),
    "matches": _test(_matches, optional=1),
}
