"""What the tableau is asked, and what it answers. Classes, roles and elements are numbers."""

from dataclasses import dataclass, field

Row = tuple[int, ...]


@dataclass(frozen=True)
class Programs:
    unnamed: str
    named: str
    """Empty where no name can matter."""


@dataclass(frozen=True)
class Job:
    programs: Programs
    classes: frozenset[int]
    """Those whose members are asked for."""
    roles: frozenset[int] = frozenset()
    """Likewise. With any class or role, equalities are asked for too."""
    probes: tuple[frozenset[int], ...] | None = None
    """If given, the classes of fresh elements, which the job is about in place of the data."""
    with_models: bool = True
    seconds: float = 0.0


@dataclass
class Assertions:
    members: list[Row] = field(default_factory=list)
    """Rows (class, element)."""
    edges: list[Row] = field(default_factory=list)
    """Rows (role, subject, object)."""
    equal: list[Row] = field(default_factory=list)


@dataclass
class Model:
    """What a model adds to the certain facts about names. Unnamed elements are numbered from -1 down."""

    chosen: Assertions
    links: list[tuple[Row, int, int]] = field(default_factory=list)
    """Some existentials, an element, and its one witness for them."""
    classes: list[Row] = field(default_factory=list)
    """Rows (class, unnamed element)."""
    loops: list[Row] = field(default_factory=list)
    """Rows (role, unnamed element)."""


@dataclass
class Verdict:
    """On one probe."""

    empty: bool = False
    proved: set[int] = field(default_factory=set)
    possible: set[int] | None = None
    """Its classes in every model that was found, or None if none was."""


@dataclass
class Findings:
    inconsistent: bool = False
    has_model: bool = False
    certain: Assertions = field(default_factory=Assertions)
    models: list[Model] = field(default_factory=list)
    verdicts: list[Verdict] = field(default_factory=list)
