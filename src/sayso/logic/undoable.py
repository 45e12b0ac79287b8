"""Classes that can take back what they were told, so that one set of them serves for every case."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from sayso.logic.classes import Classes, Edge, Group, Listing, Node
from sayso.model.terms import App, Term


class UndoableClasses(Classes):
    def __init__(self, is_transparent: Callable[[App], bool]) -> None:
        super().__init__((), is_transparent)
        self._trail: list[Callable[[], None]] = []
        self._growing: list[dict[Any, Any]] = [self.nodes, self.ages, self._signatures]
        """Tables whose entries never change, so that their sizes tell their state."""

    def mark(self) -> int:
        mark, clash = len(self._trail), self.clash
        sizes = [len(table) for table in self._growing]

        def restore() -> None:
            self.clash = clash
            for table, size in zip(self._growing, sizes, strict=True):
                _cut(table, size)

        self._trail.append(restore)
        return mark

    def undo(self, mark: int) -> None:
        """Go back to where the mark was made, which uses it up."""
        while len(self._trail) > mark:
            self._trail.pop()()

    def _create(self, term: Term) -> Node:
        node = super()._create(term)

        def restore() -> None:
            for arg in node.args:
                arg.group.uses.pop()

        self._trail.append(restore)
        return node

    def _merge(self, edge: Edge, small: Group, large: Group) -> None:
        nodes, uses, shape = len(large.nodes), len(large.uses), large.shape

        def restore() -> None:
            del large.nodes[nodes:], large.uses[uses:]
            large.shape = shape
            for node in small.nodes:
                node.group = small
            # Later merges may have turned the edge round. Without it, each half is a tree again.
            (edge.left if edge.left.edge is edge else edge.right).edge = None

        self._trail.append(restore)
        super()._merge(edge, small, large)

    def _confine(self, group: Group, listings: list[Listing]) -> None:
        size, narrowest = len(group.listings), group.narrowest

        def restore() -> None:
            _cut(group.listings, size)
            group.narrowest = narrowest

        self._trail.append(restore)
        super()._confine(group, listings)


def _cut(table: dict[Any, Any], size: int) -> None:
    while len(table) > size:
        table.popitem()
