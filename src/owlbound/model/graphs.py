"""Searches in directed graphs, without recursion."""

from collections.abc import Hashable, Iterable, Mapping
from typing import TypeVar

Node = TypeVar("Node", bound=Hashable)


def reachable(starts: Iterable[Node], successors: Mapping[Node, Iterable[Node]]) -> set[Node]:
    """The starts, and all that they lead to."""
    found = set(starts)
    pending = list(found)
    while pending:
        fresh = {node for node in successors.get(pending.pop(), ()) if node not in found}
        found |= fresh
        pending += fresh
    return found


def components(successors: Mapping[Node, Iterable[Node]]) -> dict[Node, Node]:
    """Maps nodes that lead to each other to the same one of them (Kosaraju's algorithm)."""
    finished: list[Node] = []
    predecessors: dict[Node, list[Node]] = {}
    seen: set[Node] = set()
    pending = [(node, False) for node in successors]
    while pending:
        node, is_done = pending.pop()
        if is_done:
            finished.append(node)
        elif node not in seen:
            seen.add(node)
            pending.append((node, True))
            for successor in successors.get(node, ()):
                predecessors.setdefault(successor, []).append(node)
                pending.append((successor, False))
    leaders: dict[Node, Node] = {}
    for leader in reversed(finished):
        members = [leader]
        for node in members:
            if node not in leaders:
                leaders[node] = leader
                members += predecessors.get(node, ())
    return leaders
