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
from sayso.search.cases.case import FOR_GOOD, OPEN, Case
from sayso.search.cases.doubts import LIMIT, Doubts
from sayso.search.cases.needs import ByCases, Passed
from sayso.search.cases.obstacles import Obstacle, obstacle
from sayso.search.cases.regions import Region
from sayso.search.cases.splitting import Split
from sayso.search.rules import Branch
from sayso.search.sessions.supply import Certificate, Supply
from sayso.search.state.cells import ANY_VALUE, REST, VAR, XOR, Cell, compound, digest
from sayso.search.state.order import Node
from sayso.search.state.pattern import GiveUp, Need, Option, Pattern
from sayso.search.terms.intruder import Intruder

_CASES_TRIED: Final = 8
"""How many open cases are tried for one without doubts, before the need waits."""


def first_case(intruder: Intruder, supply: Supply, goal: Statement, moment: Node) -> Need:
    return Argue(Cover(intruder, supply, renewed(goal, {}), moment, []), goal, [])


@final
class Cover(ByCases):
    """The goal follows in all cases. While some are absurd only for want of a binding, it waits."""

    def __init__(
        self, intruder: Intruder, supply: Supply, goal: Statement, moment: Node, argued: list[list[Certificate]]
    ) -> None:
        super().__init__(intruder, supply, goal, moment)
        self.argued = argued
        """The cases in which the goal has been derived, each as its sides."""

    def successor(self, pattern: Pattern, goal: Statement) -> Derive:
        return self.hand_over(pattern, Cover(self.intruder, self.supply, goal, self.moment, self.argued))

    def use(self, pattern: Pattern, certificate: Certificate) -> bool:
        """A side of a certificate in use is offered only if it is true already."""
        root = certificate.root()
        return (root in self.certificates or certificate.come_true(pattern.bindings)) and super().use(pattern, root)

    def purpose(self) -> list[Branch]:
        return [Branch.REFUTE]

    def options(self, pattern: Pattern) -> list[Option] | None:
        if self.is_covered(Sight(self.intruder, pattern, self.moment)):
            return []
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
            if (free := self.take_up(pattern, region)) is not None:
                return [free]
            if not Doubts(region, self.supply).exist:
                return self._changes(pattern, region)
        return None

    def _changes(self, pattern: Pattern, region: Region) -> list[Option]:
        grows = self.growth(pattern, region)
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
        region = Region(cases[0], None)
        nestings = self.equations(pattern, Doubts(region, self.supply).nestings, [], Branch.NEST)
        return [*self._changes(pattern, region), *nestings, GiveUp(LIMIT)]

    def compared(self, pattern: Pattern) -> list[Cell]:
        return [certificate.content for certificate in self.certificates]


@final
class Argue(ByCases):
    """The goal follows from these sides and the true sides of all other `or`s, which together are not absurd."""

    def __init__(self, cover: Cover, goal: Statement, sides: list[Certificate]) -> None:
        super().__init__(cover.intruder, cover.supply, goal, cover.moment)
        self.cover = cover
        self.sides = sides

    def successor(self, pattern: Pattern, goal: Statement) -> Derive:
        return self.hand_over(pattern, Argue(self.cover, goal, self.sides))

    def use(self, pattern: Pattern, certificate: Certificate) -> bool:
        root, part = certificate.root(), certificate
        if root.forks and root not in self.certificates:  # Its atoms are part of its content, so no copy is quoted.
            self.novel = [*self.novel, len(self.certificates)]
        while part.outer is not None and part not in self.sides:
            self.sides = [*self.sides, part]
            if not part.statement.come_true(pattern.bindings):
                return False
            part = part.outer
        return super().use(pattern, root)

    def _usable(self, pattern: Pattern) -> list[Certificate]:
        return self.usable_in(pattern, self.sides)

    def options(self, pattern: Pattern) -> list[Option] | None:
        goal = self.goal
        if goal.atoms:
            return [] if self._repeats_itself() else self._atom_options(pattern, goal.atoms[0])
        case = Case(self, pattern, self.sides)
        if case.absurd != OPEN or self.is_covered(case):
            return []
        stuck = obstacle(case, goal, self.supply.extended)
        if stuck is not None:
            return self._overcome(pattern, case, stuck)
        if not goal.choices or self._follows_by_cases(pattern):
            return [Close(self)]
        return [Pursue(self, side) for side in goal.choices[0].sides]

    def _follows_by_cases(self, pattern: Pattern) -> bool:
        return Split(self, pattern, self.sides, [], 1).closed == FOR_GOOD

    def _overcome(self, pattern: Pattern, case: Case, stuck: Obstacle) -> list[Option]:
        term, other = stuck.group.ground, stuck.other
        if stuck.is_forced():
            if term is not None and other is not None and other.ground is not None:
                return list(self.equations(pattern, [(term, other.ground)], [], Branch.EQUATE))
            return [Confine(self, term, stuck.members)] if term is not None and stuck.members else []
        shown = Region(case, None).shown()
        if term is not None and (not stuck.group.opaque or term.op == XOR):
            assert other is not None and other.shape is not None
            pairs = [(term, _blank(other.shape, pattern.vocabulary.nil))]
            reshaped = self.equations(pattern, pairs, [], Branch.RESHAPE)
            return [*reshaped, *self.equations(pattern, [(term, each) for each in shown], [], Branch.EQUATE)]
        region = Region(case, stuck.group)
        if (free := self.take_up(pattern, region)) is not None:
            return [free]
        for fork in case.undecided():
            if any(case.of(cell) in region.groups for cell in fork.compared):
                if self._follows_by_cases(pattern):
                    return [Close(self)]
                return [Decide(self, side) for side in fork.candidates]
        grows = self.growth(pattern, region)
        pairs = [(term, each) for term in region.terms for each in shown if term is not each]
        return [*grows, *self.equations(pattern, pairs, grows, Branch.EQUATE)]


def _blank(shape: Cell, nil: Cell) -> Cell:
    """The same function, applied to new variables."""
    right = shape.right
    rest = nil if right is nil else _blank(right, nil) if right.op == REST else Cell(VAR, ANY_VALUE)
    return compound(shape.op, Cell(VAR, ANY_VALUE), rest, shape.public)


@final
class Suppose(Option):
    """Nothing changes where the case may be false, so it is not absurd and the goal has to follow in it."""

    def __init__(self, need: Cover, sides: list[Certificate], passed: Passed) -> None:
        self.need = need
        self.sides = sides
        self.passed = passed

    def apply(self, pattern: Pattern) -> bool:
        need = self.need
        self.passed.exclude(pattern, need.hand_over(pattern, Argue(need, renewed(need.goal, {}), self.sides)))
        return True

    def rules(self, pattern: Pattern) -> list[Branch]:
        return [Branch.ARGUE]


@final
class Close(Option):
    """The goal follows in this case, and stays so however the pattern grows."""

    def __init__(self, need: Argue) -> None:
        self.need = need

    def apply(self, pattern: Pattern) -> bool:
        need, cover = self.need, self.need.cover
        if need.sides:
            need.hand_over(
                pattern, Cover(need.intruder, need.supply, cover.goal, need.moment, [*cover.argued, need.sides])
            )
        else:
            pattern.finish(need)
        return True

    def is_free(self) -> bool:
        return True


@final
class Pursue(Option):
    """Derive the goal's first `or` through this side."""

    def __init__(self, need: Argue, side: Statement) -> None:
        self.need = need
        self.side = side

    def apply(self, pattern: Pattern) -> bool:
        goal = self.need.goal.joined(self.side)
        del goal.choices[0]
        self.need.successor(pattern, goal)
        return self.side.come_true(pattern.bindings)

    def rules(self, pattern: Pattern) -> list[Branch]:
        return [Branch.GOAL_SIDE]


@final
class Decide(Option):
    """This is the true side of its `or`."""

    def __init__(self, need: Argue, side: Certificate) -> None:
        self.need = need
        self.side = side

    def apply(self, pattern: Pattern) -> bool:
        return self.need.successor(pattern, self.need.goal).use(pattern, self.side)

    def rules(self, pattern: Pattern) -> list[Branch]:
        return [Branch.TRUE_SIDE]


@final
class Confine(Option):
    def __init__(self, need: Argue, term: Cell, members: int) -> None:
        self.need = need
        self.term = term
        self.members = members

    def apply(self, pattern: Pattern) -> bool:
        self.need.successor(pattern, self.need.goal)
        return pattern.bindings.narrow(self.term, self.members)

    def rules(self, pattern: Pattern) -> list[Branch]:
        return [Branch.CONFINE]
