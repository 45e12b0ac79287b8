"""Which terms the intruder can prove equal: union-find over the equalities that it holds.

Two terms fall in one group by an equality, by `proj` from their parents' group, or by lists that meet in one name.
A ground term shows its arguments only when it is transparent, that is, when the intruder knows them all.
"""

from __future__ import annotations

from typing import final

from sayso.search.assertions.statements import Statement
from sayso.search.state.cells import NAME, PAIR, REST, VAR, Cell, head, same


@final
class Group:
    def __init__(self) -> None:
        self.merged: Group | None = None
        self.ground: Cell | None = None
        """The member without a hidden variable, if there is one. It *pins* the group."""
        self.opaque = False
        self.parts: list[Group] = []
        """The groups of the two arguments of a member that shows them."""
        self.shape: Cell | None = None
        """That member."""
        self.parents: list[Group] = []
        self.lists: list[int] = []
        self.flexible = False
        """A witness that the goal is still free to choose."""

    def find(self) -> Group:
        group = self
        while group.merged is not None:
            group = group.merged
        return group

    def is_listed(self, members: int, extended: bool) -> bool:
        """`int` gives the meet of any of the known lists; only `widen` goes up from there."""
        return meet([known for known in self.lists if extended or members & ~known == 0]) & ~members == 0


class Groups:
    """Takes every ground term but a pair to be opaque. A subclass knows better."""

    def __init__(self, members: dict[int, Cell]) -> None:
        self.members = members
        self.hidden: dict[Cell, Group] = {}
        self.pinned: list[tuple[Cell, Group]] = []

    def is_transparent(self, term: Cell) -> bool:
        return term.op == PAIR or term.op == REST

    def of(self, cell: Cell) -> Group:
        cell = head(cell)
        if cell.taint == 0:
            return self._of_ground(cell).find()
        group = self.hidden.get(cell)
        if group is None:
            self.hidden[cell] = group = Group()
            group.flexible = cell.op == VAR
            if cell.op > NAME:
                group.shape = cell
                group.parts = [self.of(cell.left), self.of(cell.right)]
        return group.find()

    def _of_ground(self, term: Cell) -> Group:
        for other, group in self.pinned:
            if same(other, term):
                return group
        group = Group()
        group.ground = term
        self.pinned.append((term, group))
        if term.op > NAME:
            group.opaque = not self.is_transparent(term)
            if not group.opaque:
                group.shape = term
                group.parts = [self.of(term.left), self.of(term.right)]
        return group

    def assume(self, statement: Statement) -> None:
        for left, right in statement.equalities:
            self._merge(self._assumed(left), self._assumed(right))
        for term, members in statement.memberships:
            group = self._assumed(term)
            group.lists.append(members)
            self._promote(group)

    def _assumed(self, cell: Cell) -> Group:
        group = self.of(cell)
        if cell.taint != 0 and cell.op > NAME:
            self._assumed(cell.left).parents.append(group)
            self._assumed(cell.right).parents.append(group)
        return group

    def _merge(self, a: Group, b: Group) -> None:
        a, b = a.find(), b.find()
        if a is b:
            return
        if a.ground is None:
            a, b = b, a
        b.merged = a
        a.parents += b.parents
        a.lists += b.lists
        if a.parts and b.parts:
            self._merge(a.parts[0], b.parts[0])
            self._merge(a.parts[1], b.parts[1])
        elif b.parts:
            a.parts, a.shape = b.parts, b.shape
        self._promote(a.find())

    def _promote(self, group: Group) -> None:
        if group.lists and group.ground is None:
            only = self.members.get(meet(group.lists))
            if only is not None:
                self._merge(group, self.of(only))

    def obstacle(self, goal: Statement, extended: bool) -> Group | None:
        """Choose witnesses for a goal that is true of its shadows. Returns a group that must grow first, if any."""
        for left, right in goal.equalities:
            stuck = _equate(self.of(left), self.of(right))
            if stuck is not None:
                return stuck
        for term, members in goal.memberships:
            group = self.of(term)
            if group.ground is None and not group.flexible and not group.is_listed(members, extended):
                return group
        return None


def meet(lists: list[int]) -> int:
    common = -1
    for members in lists:
        common &= members
    return common


def _equate(a: Group, b: Group) -> Group | None:
    a, b = a.find(), b.find()
    if a is b:
        return None
    if a.flexible:
        a.merged = b
    elif b.flexible:
        b.merged = a
    elif a.parts and b.parts:
        return _equate(a.parts[0], b.parts[0]) or _equate(a.parts[1], b.parts[1])
    else:
        # A side that shows no arguments has to gain a member. Both sides really are the same term, so they are not
        # both pinned, and a pinned side that faces arguments is opaque.
        return a if not a.parts and (b.parts or a.ground is None) else b
    return None


def anchors(group: Group, seen: list[Group]) -> list[Group]:
    """The pinned groups through which this one can grow, but for those already seen.

    An eigenvariable occurs in one certificate only, so a group that is not pinned grows only by `proj` from a parent.
    """
    group = group.find()
    if group in seen:
        return []
    seen.append(group)
    if group.ground is not None:
        return [group]
    return [anchor for parent in group.parents for anchor in anchors(parent, seen)]
