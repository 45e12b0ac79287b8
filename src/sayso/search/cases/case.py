"""One case as it stands in a pattern: the groups of equal terms, and whether they show something visibly false.

Free variables are read as the distinct names that they end as. Unlike true assumptions, false ones can make `cons`
join two groups, so the groups here are closed under it.
"""

from __future__ import annotations

from typing import Final, final

from sayso.search.assertions.deriving import Derive, Sight
from sayso.search.assertions.groups import Group, meet
from sayso.search.interrupts import breathe
from sayso.search.sessions.supply import Certificate, Fork
from sayso.search.state.cells import NAME, XOR, compound, is_unsorted
from sayso.search.state.pattern import Pattern

# How sure it is that a case needs no more work.
OPEN: Final = 0
FOR_NOW: Final = 1
"""It is absurd unless some variable gets a value."""
FOR_GOOD: Final = 2


@final
class Case(Sight):
    def __init__(self, need: Derive, pattern: Pattern, sides: list[Certificate]) -> None:
        super().__init__(need.intruder, pattern, need.moment)
        breathe()
        self.sides = sides
        self.assumed = need.certificates + sides
        self.absurd = OPEN
        self.merges = 0
        for part in self.assumed:
            self.assume(part.statement)
        self.compounds = [cell for cell in self.hidden if cell.op > NAME]
        merges = -1
        while merges != self.merges and self.absurd != FOR_GOOD:
            merges = self.merges
            for index in range(len(self.compounds)):
                self._compose(index)
        self._inspect()

    def undecided(self) -> list[Fork]:
        return [fork for part in self.assumed for fork in part.forks if fork.side_in(self.sides) is None]

    def _clash(self, can_be_mended: bool) -> None:
        self.absurd = max(self.absurd, FOR_NOW if can_be_mended else FOR_GOOD)

    def _merge(self, a: Group, b: Group) -> None:
        a, b = a.find(), b.find()
        if a is b:
            return
        if a.ground is not None and b.ground is not None:
            self._clash(self.pattern.bindings.unifiable(a.ground, b.ground))
        elif a.shape is not None and b.shape is not None and a.shape.op != b.shape.op:
            self._clash(False)
        else:
            self.merges += 1
            super()._merge(a, b)

    def _compose(self, index: int) -> None:
        """Join a term with eigenvariables to the terms that have equal arguments."""
        cell = self.compounds[index]
        left, right = self.of(cell.left), self.of(cell.right)
        if left.ground is not None and right.ground is not None:
            plain = self.of(compound(cell.op, left.ground, right.ground, True))
            plain.opaque = False
            self._merge(self.of(cell), plain)
            return
        for other in self.compounds[:index]:
            if other.op == cell.op and self.of(other.left) is left.find() and self.of(other.right) is right.find():
                self._merge(self.of(cell), self.of(other))

    def _inspect(self) -> None:
        """Look for a name with arguments, a term outside its lists and a term inside itself."""
        finished: set[Group] = set()
        for each in [*self.hidden.values(), *[group for _, group in self.pinned]]:
            group = each.find()
            ground, members = group.ground, meet(group.lists)
            if members == 0 or (group.lists and group.parts) or _has_cycle(group, [], finished):
                self._clash(False)
            elif ground is not None and ground.op <= NAME and group.parts:
                self._clash(is_unsorted(ground))
            elif ground is not None and ground.mask & ~members:
                self._clash(ground.op == XOR or ground.mask & members != 0)


def _has_cycle(group: Group, above: list[Group], finished: set[Group]) -> bool:
    if group in finished:
        return False
    if group in above or any(_has_cycle(part.find(), [*above, group], finished) for part in group.parts):
        return True
    finished.add(group)
    return False
