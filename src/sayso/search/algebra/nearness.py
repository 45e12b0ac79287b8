"""Two terms are *near* at a moment if they have one base and differ only in exponents that are known by then.

Whoever has one can then make the other. A base that is a variable may hold any number of further exponents, so two
terms with no exponent left but such a base wait for its value: see `anchors`.
"""

from __future__ import annotations

from typing import Final, final

from sayso.search.rules import Branch
from sayso.search.state.cells import (
    ANY_VALUE,
    EXP,
    VAR,
    Cell,
    contains,
    head,
    is_flexible,
    may_grow,
    raised,
    same,
    split,
)
from sayso.search.state.order import Node
from sayso.search.state.pattern import Differ, GiveUp, Need, Option, Pattern
from sayso.search.terms.intruder import Unknown
from sayso.search.terms.positions import memo
from sayso.search.terms.prospects import Prospects

_MOST_STEPS: Final = 500
_LIMIT: Final = f"comparing two powers took more than {_MOST_STEPS} steps"


@final
class Side:
    """A term as its base and the cells that raise it, outermost first."""

    def __init__(self, term: Cell) -> None:
        self.term = term
        self.layers: list[Cell] = []
        term = head(term)
        while term.op == EXP:
            self.layers.append(term)
            term = head(term.left)
        self.base = term

    def without(self, index: int) -> Cell:
        return raised(self.layers[index].left, [layer.right for layer in self.layers[:index]])


@final
class Near(Need):
    def __init__(self, prospects: Prospects, one: Cell, other: Cell, moment: Node) -> None:
        super().__init__()
        self.prospects = prospects
        self.one = one
        self.other = other
        self.moment = moment
        self.steps = 0
        self.sums: list[Cell] = []
        """Bases that are sums, and have been decided not to be powers."""

    def become(self, pattern: Pattern, one: Cell, other: Cell) -> Near:
        following = Near(self.prospects, one, other, self.moment)
        following.steps = self.steps + 1
        pattern.finish(self)
        following.sums = self.sums
        pattern.needs.append(following)
        return following

    def sides(self) -> tuple[Side, Side]:
        """The two terms without the exponents that they share."""
        one, other = Side(self.one), Side(self.other)
        index = 0
        while index < len(one.layers):
            exponent = one.layers[index].right
            twin = next((i for i, layer in enumerate(other.layers) if same(layer.right, exponent)), -1)
            if twin < 0:
                index += 1
            else:
                one, other = Side(one.without(index)), Side(other.without(twin))
        return one, other

    def options(self, pattern: Pattern) -> list[Option] | None:
        one, other = self.sides()
        for base in (one.base, other.base):
            if not is_flexible(base) and may_grow(base) and not contains(self.sums, base):
                return (
                    [Decide(self, base, False), Decide(self, base, True)]
                    if self.steps <= _MOST_STEPS
                    else [GiveUp(_LIMIT)]
                )
        is_open = is_flexible(one.base) or is_flexible(other.base)
        if not is_open and not pattern.bindings.unifiable(one.base, other.base):
            return []
        if not one.layers and not other.layers:
            return None if is_open and one.base is not other.base else [ShareBase(self, one.base, other.base)]
        if self.steps > _MOST_STEPS:
            return [GiveUp(_LIMIT)]
        best: list[Option] | None = None
        for side, opposite in ((one, other), (other, one)):
            for index in range(len(side.layers)):
                options = self._for_exponent(pattern, side, index, opposite)
                if best is None or len(options) < len(best):
                    best = options
        return best

    def _for_exponent(self, pattern: Pattern, side: Side, index: int, opposite: Side) -> list[Option]:
        """It is known, or else it stands on the other side too: in the open, or inside the base."""
        layer = side.layers[index]
        if self.prospects.intruder.knows(pattern, layer.right, self.moment):
            return [Strip(self, side, index, opposite)]
        options: list[Option] = []
        for place, partner in enumerate(opposite.layers):
            if pattern.bindings.unifiable(layer.right, partner.right):
                options.append(Keep(self, side, index, opposite, place))
        # A base that is known to hold this exponent less often than this side does cannot make up for it.
        fewer = [side.base, *memo(layer).fewer]
        if is_flexible(opposite.base) and not any(split(term, []) is opposite.base for term in fewer):
            options.append(Absorb(self, side, index, opposite, fewer))
        if self.prospects.may_learn(pattern, layer.right):
            options.append(Strip(self, side, index, opposite))
        return options


@final
class Decide(Option):
    """A base that is a sum is a power after all, or it is not."""

    def __init__(self, need: Near, base: Cell, is_power: bool) -> None:
        self.need = need
        self.base = base
        self.is_power = is_power

    def apply(self, pattern: Pattern) -> bool:
        vocabulary = pattern.vocabulary
        following = self.need.become(pattern, self.need.one, self.need.other)
        if self.is_power:
            return pattern.bindings.unify(self.base, raised(vocabulary.unknown(), [vocabulary.unknown()]))
        following.sums = [*following.sums, self.base]
        pattern.constraints.append(Differ(raised(vocabulary.wildcard(None), [vocabulary.wildcard(None)]), self.base))
        return True


@final
class ShareBase(Option):
    def __init__(self, need: Near, one: Cell, other: Cell) -> None:
        self.need = need
        self.one = one
        self.other = other

    def apply(self, pattern: Pattern) -> bool:
        pattern.finish(self.need)
        return pattern.bindings.unify(self.one, self.other)


@final
class Strip(Option):
    """The intruder knows the exponent, and takes it off or puts it on."""

    def __init__(self, need: Near, side: Side, index: int, opposite: Side) -> None:
        self.need = need
        self.side = side
        self.index = index
        self.opposite = opposite

    def apply(self, pattern: Pattern) -> bool:
        self.need.become(pattern, self.side.without(self.index), self.opposite.term)
        return pattern.learn(self.side.layers[self.index].right, self.need.moment)

    def rules(self, pattern: Pattern) -> list[Branch]:
        return [Branch.STRIP_EXPONENT]


@final
class Keep(Option):
    def __init__(self, need: Near, side: Side, index: int, opposite: Side, place: int) -> None:
        self.need = need
        self.side = side
        self.index = index
        self.opposite = opposite
        self.place = place

    def apply(self, pattern: Pattern) -> bool:
        need, exponent = self.need, self.side.layers[self.index].right
        need.become(pattern, self.side.without(self.index), self.opposite.without(self.place))
        pattern.constraints.append(Unknown(need.prospects.intruder, [exponent], need.moment))
        return pattern.bindings.unify(exponent, self.opposite.layers[self.place].right)

    def rules(self, pattern: Pattern) -> list[Branch]:
        return [Branch.KEEP_EXPONENT]


@final
class Absorb(Option):
    """The exponent is none of those that the other side shows, so its base holds it as often as this side does."""

    def __init__(self, need: Near, side: Side, index: int, opposite: Side, fewer: list[Cell]) -> None:
        self.need = need
        self.side = side
        self.index = index
        self.opposite = opposite
        self.fewer = fewer

    def apply(self, pattern: Pattern) -> bool:
        need, exponent, root = self.need, self.side.layers[self.index].right, Cell(VAR, ANY_VALUE)
        power = raised(root, [exponent])
        memo(power).fewer = [root, *self.fewer]
        shown = [layer.right for layer in self.opposite.layers]
        need.become(pattern, self.side.without(self.index), raised(root, shown))
        pattern.constraints.append(Unknown(need.prospects.intruder, [exponent], need.moment))
        return pattern.bindings.unify(self.opposite.base, power)

    def rules(self, pattern: Pattern) -> list[Branch]:
        return [Branch.ABSORB_EXPONENT]
