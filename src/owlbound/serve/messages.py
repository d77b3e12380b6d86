"""What the server and its workers say to each other."""

from dataclasses import dataclass, field

from owlbound.model.knowledge import KnowledgeBase


@dataclass(frozen=True)
class Service:
    """A worker's first message. It replies with whether the knowledge base is consistent."""

    kb: KnowledgeBase
    stages: tuple[str, ...] | None
    semantics: str
    timeout: float | None


@dataclass(frozen=True)
class Question:
    query: str
    accept: str
    timeout: float | None


@dataclass(frozen=True)
class Reply:
    status: int
    body: bytes
    media_type: str = "text/plain"
    headers: dict[str, str] = field(default_factory=dict)


def refusal(status: int, message: str) -> Reply:
    return Reply(status, f"{message}\n".encode(errors="backslashreplace"))
