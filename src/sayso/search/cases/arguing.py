"""How the intruder comes to derive an assertion in one case, which may be false but is not absurd."""

from __future__ import annotations

from typing import final

from sayso.search.assertions.deriving import Derive
from sayso.search.assertions.statements import Statement
from sayso.search.cases.case import FOR_GOOD, OPEN, Case
from sayso.search.cases.needs import ByCases
from sayso.search.cases.obstacles import Obstacle, obstacle
from sayso.search.cases.regions import Region
from sayso.search.cases.splitting import Split
from sayso.search.rules import Branch
from sayso.search.sessions.supply import Certificate
from sayso.search.state.cells import ANY_VALUE, REST, VAR, XOR, Cell, compound
from sayso.search.state.pattern import Option, Pattern


@final
class Argue(ByCases):
    """The goal follows from these sides and the true sides of all other `or`s, which together are not absurd."""

    def __init__(self, cover: ByCases, goal: Statement, supposed: list[Certificate], sides: list[Certificate]) -> None:
        super().__init__(cover.intruder, cover.supply, goal, cover.moment)
        self.cover = cover
        self.supposed = supposed
        self.sides = sides
        """Those that are supposed, and the true ones that have been added."""

    def successor(self, pattern: Pattern, goal: Statement) -> Derive:
        return self.hand_over(pattern, Argue(self.cover, goal, self.supposed, self.sides))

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
        case = Case(self.cover, pattern, self.supposed) if self.supposed else None
        return self.usable_in(pattern, self.sides, case if case is not None and case.absurd == OPEN else None)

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
        usable = self._usable(pattern)
        # The true side of a certificate that the case does not need could contradict what is supposed.
        harmless = [part for part in usable if not (self.supposed and part.root().forks)]
        if (free := self.take_up(pattern, region, harmless)) is not None:
            return [free]
        for fork in case.undecided():
            if any(case.of(cell) in region.groups for cell in fork.compared):
                if self._follows_by_cases(pattern):
                    return [Close(self)]
                return [Decide(self, side) for side in fork.candidates]
        grows = self.growth(pattern, region, usable)
        pairs = [(term, each) for term in region.terms for each in shown if term is not each]
        return [*grows, *self.equations(pattern, pairs, grows, Branch.EQUATE)]


def _blank(shape: Cell, nil: Cell) -> Cell:
    """The same function, applied to new variables."""
    right = shape.right
    rest = nil if right is nil else _blank(right, nil) if right.op == REST else Cell(VAR, ANY_VALUE)
    return compound(shape.op, Cell(VAR, ANY_VALUE), rest, shape.public)


@final
class Close(Option):
    """The goal follows in this case, and stays so however the pattern grows."""

    def __init__(self, need: Argue) -> None:
        self.need = need

    def apply(self, pattern: Pattern) -> bool:
        need = self.need
        if need.sides:
            need.hand_over(pattern, need.cover.with_argued(need.sides))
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
