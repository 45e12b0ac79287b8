"""How the intruder comes to derive an assertion in every case that is not absurd.

`Argue` derives it in one case: first in the true one, where the shadows apply. `Cover` then looks for a case of the
certificates in use that is still open. Either the pattern changes where that case may be false, which can make it
absurd, or it does not, and then the assertion is argued in that case too.
"""

from __future__ import annotations

from typing import Final, final

from sayso.search.assertions.deriving import Conclude, Derive, Sight
from sayso.search.assertions.pieces import renewed
from sayso.search.assertions.statements import Statement
from sayso.search.cases.arguing import Argue
from sayso.search.cases.case import FOR_GOOD, OPEN, Case
from sayso.search.cases.doubts import LIMIT, Doubts
from sayso.search.cases.needs import ByCases, Passed
from sayso.search.cases.regions import Region
from sayso.search.cases.splitting import Split
from sayso.search.rules import Branch
from sayso.search.sessions.supply import Certificate, Supply
from sayso.search.state.cells import VAR, Cell, digest, value
from sayso.search.state.order import Node
from sayso.search.state.pattern import GiveUp, Need, Option, Pattern
from sayso.search.terms.intruder import Intruder
from sayso.search.terms.taking import MANY

_CASES_TRIED: Final = 8
"""How many open cases are tried for one without doubts, before the need waits."""


def first_case(intruder: Intruder, supply: Supply, goal: Statement, moment: Node) -> Need:
    return Argue(Cover(intruder, supply, renewed(goal, {}), moment, []), goal, [], [])


@final
class Cover(ByCases):
    """The goal follows in all cases. While some are absurd only for want of a binding, it waits."""

    def __init__(
        self, intruder: Intruder, supply: Supply, goal: Statement, moment: Node, argued: list[list[Certificate]]
    ) -> None:
        super().__init__(intruder, supply, goal, moment)
        self.argued = argued
        """The cases in which the goal has been derived, each as its sides."""
        self.terms_before = MANY
        """How many needs for terms there were before its first change to the pattern."""

    def successor(self, pattern: Pattern, goal: Statement) -> Derive:
        following = Cover(self.intruder, self.supply, goal, self.moment, self.argued)
        following.terms_before = min(self.terms_before, len(pattern.known))
        return self.hand_over(pattern, following)

    def with_argued(self, sides: list[Certificate]) -> Derive:
        return Cover(self.intruder, self.supply, self.goal, self.moment, [*self.argued, sides])

    def use(self, pattern: Pattern, certificate: Certificate) -> bool:
        """A side of a certificate in use is offered only if it is true already."""
        root = certificate.root()
        return (root in self.certificates or certificate.come_true(pattern.bindings)) and super().use(pattern, root)

    def purpose(self) -> list[Branch]:
        return [Branch.REFUTE]

    def options(self, pattern: Pattern) -> list[Option] | None:
        """The terms that a change calls for go first, as most changes fail there."""
        if self.is_covered(Sight(self.intruder, pattern, self.moment)):
            return []
        if any(known.way is None and value(known.term).op != VAR for known in pattern.known[self.terms_before :]):
            return None
        return self._certain_options(pattern)

    def _certain_options(self, pattern: Pattern) -> list[Option] | None:
        split = Split(self, pattern, [], self.argued, 1)
        if split.closed != OPEN:
            return [Conclude(self)] if split.closed == FOR_GOOD else None
        return self._for_one_of(pattern, split.open) or self._for_one_of(
            pattern, Split(self, pattern, [], self.argued, _CASES_TRIED).open
        )

    def _for_one_of(self, pattern: Pattern, cases: list[Case]) -> list[Option] | None:
        """The bound has no say in which case is taken, so counting options tells whether it held one back."""
        for case in cases:
            region = Region(case, None)
            usable = self.usable_in(pattern, case.sides, case)
            if (free := self.take_up(pattern, region, usable)) is not None:
                return [free]
            if not Doubts(region, self.supply).exist:
                return self._changes(pattern, region, usable)
        return None

    def _changes(self, pattern: Pattern, region: Region, usable: list[Certificate]) -> list[Option]:
        grows = self.growth(pattern, region, usable)
        collisions = self.equations(pattern, region.collisions(), grows, Branch.COLLIDE)
        return [Suppose(self, region.case.sides, Passed(grows, collisions)), *grows, *collisions]

    def held_over(self, pattern: Pattern) -> list[Option] | None:
        is_filled = pattern.filled.ref is not None
        if is_filled:  # Some variables have become powers, not names.
            pattern.epoch = pattern.tick()
            for known in pattern.known:
                known.digest = digest(known.term, pattern.epoch)
        cases = Split(self, pattern, [], self.argued, 1).open
        if not cases or is_filled:
            return [GiveUp(LIMIT)] if cases else None
        if (options := self._certain_options(pattern)) is not None:
            return options
        region = Region(cases[0], None)
        options = self._changes(pattern, region, self.usable_in(pattern, cases[0].sides, cases[0]))
        doubts = Doubts(region, self.supply)
        if doubts.exist_within_bound():
            options += [*self.equations(pattern, doubts.nestings, [], Branch.NEST), GiveUp(LIMIT)]
        return options

    def compared(self, pattern: Pattern) -> list[Cell]:
        return [certificate.content for certificate in self.certificates]


@final
class Suppose(Option):
    """Nothing changes where the case may be false, so it is not absurd and the goal has to follow in it."""

    def __init__(self, need: Cover, sides: list[Certificate], passed: Passed) -> None:
        self.need = need
        self.sides = sides
        self.passed = passed

    def apply(self, pattern: Pattern) -> bool:
        need = self.need
        self.passed.exclude(
            pattern, need.hand_over(pattern, Argue(need, renewed(need.goal, {}), self.sides, self.sides))
        )
        return True

    def rules(self, pattern: Pattern) -> list[Branch]:
        return [Branch.ARGUE]
