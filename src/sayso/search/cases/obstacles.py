"""What keeps the equalities and memberships of a goal from holding in a case that is not absurd."""

from __future__ import annotations

from typing import final

from sayso.search.assertions.groups import Group
from sayso.search.assertions.statements import Statement
from sayso.search.cases.case import Case
from sayso.search.state.cells import NAME, VAR, Cell, value


@final
class Obstacle:
    """A group that has to become one with another, or get into a list. With neither, nothing can help."""

    def __init__(self, group: Group, other: Group | None, members: int) -> None:
        self.group = group
        self.other = other
        self.members = members

    def is_forced(self) -> bool:
        """Whether it leaves at most one way on."""
        if self.other is None:
            return self.members == 0 or self.group.ground is not None
        return self.group.ground is not None and self.other.ground is not None


def obstacle(case: Case, goal: Statement, extended: bool) -> Obstacle | None:
    """Chooses the most general witnesses, so each obstacle is one for all witnesses."""
    fitting = _Fitting(case)
    for left, right in goal.equalities:
        fitting.equate(fitting.of(left), fitting.of(right))
    for term, members in goal.memberships:
        fitting.confine(fitting.of(term), members, extended)
    for found in fitting.obstacles:
        if found.is_forced():
            return found
    return fitting.obstacles[0] if fitting.obstacles else None


@final
class _Fitting:
    """The goal's own terms get groups outside the case, which therefore stays as it is."""

    def __init__(self, case: Case) -> None:
        self.case = case
        self.witnesses: dict[Cell, Group] = {}
        self.room: dict[Group, int] = {}
        """The names that are left for a witness that only lists restrict."""
        self.obstacles: list[Obstacle] = []

    def of(self, cell: Cell) -> Group:
        cell = value(cell)
        if cell.taint == 0 or cell.op == NAME:
            return self.case.of(cell)
        group = Group()
        if cell.op == VAR:
            group.flexible = True
            return self.witnesses.setdefault(cell, group).find()
        group.shape, group.parts = cell, [self.of(cell.left), self.of(cell.right)]
        return group

    def equate(self, a: Group, b: Group) -> None:
        a, b = a.find(), b.find()
        if a is b:
            return
        if b.flexible:
            a, b = b, a
        if a.flexible and _holds(b, a):
            self.obstacles.append(Obstacle(a, None, 0))
        elif a.flexible:
            a.merged = b
        elif a.ground is not None and b.ground is not None:
            self.obstacles.append(Obstacle(a, b, 0))
        elif a.shape is None or b.shape is None:
            # A side that shows no arguments has to gain a member. If neither shows any, it is one that is not pinned.
            is_stuck = not a.parts and (bool(b.parts) or a.ground is None)
            self.obstacles.append(Obstacle(a, b, 0) if is_stuck else Obstacle(b, a, 0))
        elif a.shape.op != b.shape.op:
            self.obstacles.append(Obstacle(a, None, 0))
        else:
            self.equate(a.parts[0], b.parts[0])
            self.equate(a.parts[1], b.parts[1])

    def confine(self, group: Group, members: int, extended: bool) -> None:
        if group.flexible:
            self.room[group] = self.room.get(group, -1) & members
        if group.parts or self.room.get(group) == 0:
            self.obstacles.append(Obstacle(group, None, 0))
        elif group.ground is not None:
            if group.ground.mask & ~members:
                self.obstacles.append(Obstacle(group, None, members))
        elif not group.flexible and not group.is_listed(members, extended):
            self.obstacles.append(Obstacle(group, None, members))


def _holds(group: Group, witness: Group) -> bool:
    group = group.find()
    return group is witness or (group.ground is None and any(_holds(part, witness) for part in group.parts))
