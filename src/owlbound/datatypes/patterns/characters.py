"""Sets of characters, and the ones that XML Schema's regular expressions know by name."""

import sys
import unicodedata
from bisect import bisect_right
from collections import Counter
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import groupby

Characters = tuple[int, ...]
"""The ascending code points at which the set alternately starts and stops."""


def union(sets: Iterable[Characters]) -> Characters:
    change: Counter[int] = Counter()
    for characters in sets:
        change.update(characters[::2])
        change.subtract(characters[1::2])
    edges, depth = [], 0
    for code in sorted(change):
        if bool(depth) != bool(depth + change[code]):
            edges.append(code)
        depth += change[code]
    return tuple(edges)


def spans(*pairs: tuple[int, int]) -> Characters:
    """From pairs of a first and a last code point."""
    return union((first, last + 1) for first, last in pairs)


def listed(text: str) -> Characters:
    return union((ord(character), ord(character) + 1) for character in text)


def complement(characters: Characters) -> Characters:
    return tuple(sorted({0, sys.maxunicode + 1}.symmetric_difference(characters)))


def difference(characters: Characters, removed: Characters) -> Characters:
    return complement(union([complement(characters), removed]))


def contains(characters: Characters, code: int) -> bool:
    return bisect_right(characters, code) % 2 == 1


def size(characters: Characters) -> int:
    return sum(characters[1::2]) - sum(characters[::2])


def members(characters: Characters) -> Iterator[str]:
    for start, stop in zip(characters[::2], characters[1::2], strict=True):
        yield from map(chr, range(start, stop))


def alphabet(sets: Iterable[Characters]) -> list[Characters]:
    """XML's characters, in groups that none of these sets tells apart."""
    toggled: dict[int, int] = {}
    for index, characters in enumerate([XML_CHARACTERS, *set(sets)]):
        for code in characters:
            toggled[code] = toggled.get(code, 0) | 1 << index
    groups: dict[int, list[int]] = {}
    edges, inside = sorted(toggled), 0
    for index, code in enumerate(edges):
        inside ^= toggled[code]
        if inside & 1:
            groups.setdefault(inside, []).extend((code, edges[index + 1]))
    return [tuple(group) for group in groups.values()]


XML_CHARACTERS = spans((0x1, 0xD7FF), (0xE000, 0xFFFD), (0x10000, 0x10FFFF))
SPACES = listed(" \t\n\r")
NAME_START = union(
    [
        listed(":_"),
        spans((0x41, 0x5A), (0x61, 0x7A), (0xC0, 0xD6), (0xD8, 0xF6), (0xF8, 0x2FF), (0x370, 0x37D)),
        spans((0x37F, 0x1FFF), (0x200C, 0x200D), (0x2070, 0x218F), (0x2C00, 0x2FEF), (0x3001, 0xD7FF)),
        spans((0xF900, 0xFDCF), (0xFDF0, 0xFFFD), (0x10000, 0xEFFFF)),
    ]
)
NAME = union([NAME_START, listed("-.0123456789\xb7"), spans((0x300, 0x36F), (0x203F, 0x2040))])

# Python's Unicode database has no blocks. A pattern that names another one is unsupported.
_BLOCKS = {
    "IsBasicLatin": (0x0, 0x7F),
    "IsLatin-1Supplement": (0x80, 0xFF),
    "IsLatinExtended-A": (0x100, 0x17F),
    "IsLatinExtended-B": (0x180, 0x24F),
    "IsIPAExtensions": (0x250, 0x2AF),
    "IsCombiningDiacriticalMarks": (0x300, 0x36F),
    "IsGreek": (0x370, 0x3FF),
    "IsGreekandCoptic": (0x370, 0x3FF),
    "IsCyrillic": (0x400, 0x4FF),
    "IsArmenian": (0x530, 0x58F),
    "IsHebrew": (0x590, 0x5FF),
    "IsArabic": (0x600, 0x6FF),
    "IsDevanagari": (0x900, 0x97F),
    "IsThai": (0xE00, 0xE7F),
    "IsLatinExtendedAdditional": (0x1E00, 0x1EFF),
    "IsGeneralPunctuation": (0x2000, 0x206F),
    "IsCurrencySymbols": (0x20A0, 0x20CF),
    "IsHiragana": (0x3040, 0x309F),
    "IsKatakana": (0x30A0, 0x30FF),
    "IsCJKUnifiedIdeographs": (0x4E00, 0x9FFF),
    "IsHangulSyllables": (0xAC00, 0xD7AF),
}


@cache
def _categories() -> dict[str, list[int]]:
    edges: dict[str, list[int]] = {}
    start = 0
    for category, run in groupby(map(unicodedata.category, map(chr, range(sys.maxunicode + 1)))):
        stop = start + len(list(run))
        edges.setdefault(category, []).extend((start, stop))
        start = stop
    return edges


@cache
def named(name: str) -> Characters:
    """A Unicode category such as `L` or `Nd`, or a block such as `IsGreek`. Empty if unknown."""
    if name in _BLOCKS:
        return spans(_BLOCKS[name])
    return union(tuple(edges) for category, edges in _categories().items() if name in (category, category[0]))
