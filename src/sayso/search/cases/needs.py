"""What the two needs of a proof by cases share: the certificates that they can use, and the options for growth."""

from __future__ import annotations

from typing import final

from sayso.search.assertions.deriving import Derive, Grow, Sight, TakeUp, can_be_transparent
from sayso.search.assertions.pieces import renewed
from sayso.search.cases.case import Case
from sayso.search.cases.following import Follower
from sayso.search.cases.regions import Region
from sayso.search.rules import Branch
from sayso.search.sessions.supply import Certificate
from sayso.search.state.cells import Cell, contains, same
from sayso.search.state.pattern import Differ, Option, Pattern


def offered(part: Certificate, sides: list[Certificate], found: list[Certificate]) -> list[Certificate]:
    """Add the part, and of each `or` in it the side that is assumed or else those that may be the true one."""
    found.append(part)
    for fork in part.forks:
        assumed = fork.side_in(sides)
        for side in fork.candidates if assumed is None else [assumed]:
            offered(side, sides, found)
    return found


class ByCases(Derive):
    """Its `certificates` are whole ones, never sides."""

    def with_argued(self, sides: list[Certificate]) -> Derive:
        """The need for all cases, once the goal has been derived from these sides."""
        raise NotImplementedError

    def usable_in(self, pattern: Pattern, sides: list[Certificate], supposed: Case | None) -> list[Certificate]:
        """A certificate that follows in the supposed case adds nothing to it, whichever of its sides is true."""
        follower = None if supposed is None else Follower(supposed, self.supply.extended, False)
        found: list[Certificate] = []
        for each in self.sent_in_time(pattern):
            if follower is None or each in self.certificates or not follower.follows(renewed(each.statement, {})):
                offered(each, sides, found)
        return found

    def is_covered(self, sight: Sight) -> bool:
        """Whether an earlier branch has all the attacks of this one."""
        return self._repeats_itself() or any(grow.has_come_true(self, sight) for grow in self.passed)

    def take_up(self, pattern: Pattern, region: Region, usable: list[Certificate]) -> Option | None:
        """A certificate about the region that is sent in time in every run."""
        for part in usable:
            root = part.root()
            if (
                root not in self.certificates
                and any(contains(region.terms, real) for _, real in part.subjects)
                and pattern.order.precedes(root.step, self.moment)
            ):
                return TakeUp(self, [root])
        return None

    def growth(self, pattern: Pattern, region: Region, usable: list[Certificate]) -> list[Grow]:
        """Only true sides are taken from a further certificate: the goal has to follow whichever side is added."""
        bindings, case = pattern.bindings, region.case
        found = [Grow(self, term, None, 0) for term in region.terms if can_be_transparent(term)]
        for part in usable:
            is_assumed = part in case.assumed
            for index, (_, real) in enumerate([] if part in region.doubted else part.subjects):
                for term in region.terms:
                    mark = bindings.top
                    is_new = not (is_assumed and same(real, term))
                    fits = is_new and bindings.unify(real, term) and (is_assumed or part.come_true(bindings))
                    bindings.undo(mark)
                    if fits:
                        found.append(Grow(self, term, part, index))
                        found[-1].is_assumed = is_assumed
        return self.ranked(found)

    def equations(
        self, pattern: Pattern, pairs: list[tuple[Cell, Cell]], grows: list[Grow], rule: Branch
    ) -> list[Equate]:
        found: list[Equate] = []
        for one, other in pairs:
            if pattern.bindings.unifiable(one, other):
                found.append(Equate(self, one, other, Passed(grows, list(found)), rule))
        return found


@final
class Passed:
    """Options that come first. An option that has them is there for the runs in which none of them applies."""

    def __init__(self, grows: list[Grow], equations: list[Equate]) -> None:
        self.grows = grows
        self.equations = equations

    def exclude(self, pattern: Pattern, need: Derive) -> None:
        need.passed = need.passed + self.grows
        pattern.constraints += [Differ(each.one, each.other) for each in self.equations]


@final
class Equate(Option):
    def __init__(self, need: Derive, one: Cell, other: Cell, passed: Passed, rule: Branch) -> None:
        self.need = need
        self.one = one
        self.other = other
        self.passed = passed
        self.rule = rule

    def apply(self, pattern: Pattern) -> bool:
        self.passed.exclude(pattern, self.need.successor(pattern, self.need.goal))
        return pattern.bindings.unify(self.one, self.other)

    def rules(self, pattern: Pattern) -> list[Branch]:
        return [self.rule]
