"""A strict partial order that grows by edges and shrinks on backtracking."""

from __future__ import annotations

from typing import final


class Node:
    """A moment: a step of a session, or when the intruder first knows a term."""

    def __init__(self) -> None:
        self.later: list[Node] = []
        self.stamp = 0


@final
class Order:
    def __init__(self) -> None:
        self.edges: list[Node] = []
        """The start of each edge, oldest first."""
        self.stamp = 0

    def undo(self, size: int) -> None:
        while len(self.edges) > size:
            self.edges.pop().later.pop()

    def link(self, first: Node, second: Node) -> None:
        """Add an edge that cannot close a cycle, because one end is new."""
        first.later.append(second)
        self.edges.append(first)

    def add(self, first: Node, second: Node) -> bool:
        """Put one moment strictly before another, unless the order says otherwise."""
        if first is second or self.precedes(second, first):
            return False
        self.link(first, second)
        return True

    def precedes(self, first: Node, second: Node) -> bool:
        self.stamp += 1
        return _reaches(first, second, self.stamp)

    def mark_from(self, node: Node) -> int:
        """Stamp the node and all that follows it. The stamps hold until the order is next asked anything."""
        self.stamp += 1
        _mark(node, self.stamp)
        return self.stamp


def _reaches(node: Node, goal: Node, stamp: int) -> bool:
    for following in node.later:
        if following is goal:
            return True
        if following.stamp != stamp:
            following.stamp = stamp
            if _reaches(following, goal, stamp):
                return True
    return False


def _mark(node: Node, stamp: int) -> None:
    node.stamp = stamp
    for following in node.later:
        if following.stamp != stamp:
            _mark(following, stamp)
