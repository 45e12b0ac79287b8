"""Looks for the cases in which a goal does not follow yet. An `or` that plays no part is not split both ways."""

from __future__ import annotations

from typing import final

from sayso.search.assertions.deriving import Derive
from sayso.search.cases.case import FOR_GOOD, OPEN, Case
from sayso.search.cases.following import Follower
from sayso.search.sessions.supply import Certificate
from sayso.search.state.pattern import Pattern


@final
class Split:
    def __init__(
        self, need: Derive, pattern: Pattern, start: list[Certificate], argued: list[list[Certificate]], most: int
    ) -> None:
        """Extends the sides in `start` until it has the `most` open cases. Those in `argued` are done."""
        self.need = need
        self.pattern = pattern
        self.start = len(start)
        self.argued = argued
        self.most = most
        self.open: list[Case] = []
        """Each has a side of every `or` in it. The sides that are known to be true are tried first."""
        self.closed = FOR_GOOD
        """How sure it is that all cases are closed."""
        self._explore(start)

    def _explore(self, sides: list[Certificate]) -> list[Certificate]:
        """Returns those of the sides on which the outcome rests."""
        case = Case(self.need, self.pattern, sides)
        closed = self._closure(case)
        if closed != OPEN:
            self.closed = min(self.closed, closed)
            return self._needed(sides, closed)
        forks = case.undecided()
        if not forks:
            self.open.append(case)
            self.closed = OPEN
            return sides
        true = [side for side in forks[0].sides if side.statement.has_come_true()]
        needed = [forks[0].owner]
        for side in true + [side for side in forks[0].sides if side not in true]:
            if len(self.open) == self.most:
                return sides
            used = self._explore([*sides, side])
            if side not in used:
                return used
            needed += used
        return [side for side in sides if side in needed]

    def _closure(self, case: Case) -> int:
        for done in self.argued:
            if all(side in case.sides for side in done):
                return FOR_GOOD
        if case.absurd != OPEN:
            return case.absurd
        return FOR_GOOD if Follower(case, self.need.supply.extended, True).follows(self.need.goal) else OPEN

    def _needed(self, sides: list[Certificate], closed: int) -> list[Certificate]:
        for dropped in sides[self.start : -1]:
            fewer = [side for side in sides if side is not dropped]
            if self._closure(Case(self.need, self.pattern, fewer)) >= closed:
                sides = fewer
        return sides
