"""Seeded university data of any size, under a Horn or a non-Horn ontology, with queries."""

import shutil
from collections.abc import Iterator
from pathlib import Path
from random import Random
from typing import Literal

from owlbound.model.errors import InputError

Ontology = Literal["horn", "non-horn"]
Triple = tuple[str, str, str]

_HERE = Path(__file__).parent
_PARTS: dict[Ontology, tuple[str, ...]] = {"horn": ("horn",), "non-horn": ("horn", "non-horn")}
_DEPARTMENTS_IN_A_UNIVERSITY = 10


def generate(folder: Path, ontology: Ontology, departments: int, seed: int) -> int:
    """Writes `folder`/kb and `folder`/queries, and returns the number of data triples."""
    kb, queries = folder / "kb", folder / "queries"
    if kb.exists() or queries.exists():
        raise InputError("it has a kb or queries already, which would mix with the new ones", str(folder))
    kb.mkdir(parents=True)
    for part in _PARTS[ontology]:
        shutil.copy(_HERE / f"{part}.ttl", kb)
        shutil.copytree(_HERE / part, queries, dirs_exist_ok=True)
    count = 0
    for number in range(departments):
        # A seed for each department makes smaller data a part of larger data.
        triples = list(_department(number, Random(f"{seed}/{number}")))
        count += len(triples)
        path = kb / f"university{number // _DEPARTMENTS_IN_A_UNIVERSITY}.ttl"
        with path.open("a", encoding="utf-8") as output:
            output.write("@prefix : <http://example.org/university#> .\n")
            output.writelines(f"{s} {p} {o} .\n" for s, p, o in triples)
    return count


def _department(number: int, random: Random) -> Iterator[Triple]:
    department, university = f":d{number}", f":u{number // _DEPARTMENTS_IN_A_UNIVERSITY}"

    def names(kind: str, fewest: int, most: int) -> list[str]:
        return [f"{department}-{kind}{index}" for index in range(random.randint(fewest, most))]

    def person(name: str, kind: str) -> Iterator[Triple]:
        yield name, "a", kind
        yield name, ":email", f'"{name[1:]}@example.org"'

    labs, teachers, courses = names("lab", 4, 8), names("teacher", 25, 35), names("course", 50, 70)
    yield department, "a", ":Department"
    yield department, ":partOf", university
    if number % _DEPARTMENTS_IN_A_UNIVERSITY == 0:
        yield university, "a", ":University"
    yield teachers[0], ":heads", department
    for lab in labs:
        yield lab, "a", ":Lab"
        yield lab, ":partOf", department
    for teacher in teachers:
        # Some are known only as teachers, and some students only as students: these call for cases.
        yield from person(teacher, random.choice([":Professor", ":Professor", ":Lecturer", ":Teacher"]))
        yield teacher, ":worksFor", department
    for course in courses:
        yield course, "a", random.choice([":Lecture", ":Lecture", ":Seminar", ":Practical"])
        if random.random() < 0.9:
            yield random.choice(teachers), ":teaches", course
    for student in names("student", 350, 450):
        kind = random.choices([":Undergraduate", ":Graduate", ":DoctoralStudent", ":Student"], [6, 2, 1, 1])[
            0
        ]
        yield from person(student, kind)
        yield student, ":memberOf", department
        for course in random.sample(courses, random.randint(0, 4)):
            yield student, ":takes", course
        if kind == ":DoctoralStudent" and random.random() < 0.5:
            yield student, ":worksFor", random.choice(labs)
        if kind in (":Graduate", ":DoctoralStudent") and random.random() < 0.7:
            yield student, ":advisor", random.choice(teachers)
    for paper in names("paper", 150, 250):
        yield paper, "a", ":Paper"
        for author in random.sample(teachers, random.randint(1, 3)):
            yield paper, ":author", author
