"""Lays an expected term or assertion beside an offered one, to say where they differ and what the slip may be.

It serves explanations only: a variable that occurs twice may stand for two things, and no verdict rests on it.
"""

from __future__ import annotations

from itertools import combinations
from typing import Literal, TypeAlias

from sayso.model.formulas import Member, Part, Pred, children
from sayso.model.protocol import Role
from sayso.model.records import dataclass
from sayso.model.terms import EXP, PAIR, XOR, App, Bound, Name, Var, items_of, split_power

Cause: TypeAlias = Literal["order", "length", "sort", "fresh", "form", "power", "sum"]


@dataclass(frozen=True, slots=True)
class Difference:
    expected: Part
    offered: Part
    cause: Cause


@dataclass(frozen=True, slots=True)
class Likeness:
    symbols: int = 0
    """How many agree."""
    differences: tuple[Difference, ...] = ()

    def __add__(self, other: Likeness) -> Likeness:
        return Likeness(self.symbols + other.symbols, self.differences + other.differences)

    @property
    def rank(self) -> tuple[bool, int]:
        return not self.differences, self.symbols - len(self.differences)


def _head(part: Part) -> object:
    match part:
        case App(label, _) | Pred(label, _) | Member(_, label):
            return type(part), label
    return type(part) if children(part) else part


class Comparison:
    """Between what one role expects and what a second role, or the same one, offers."""

    def __init__(self, expecting: Role, offering: Role) -> None:
        self._expecting, self._offering = expecting, offering
        self._known: dict[tuple[Part, Part], Likeness] = {}

    def compare(self, expected: Part, offered: Part) -> Likeness:
        if (expected, offered) not in self._known:
            self._known[expected, offered] = self._compare(expected, offered)
        return self._known[expected, offered]

    def _compare(self, expected: Part, offered: Part) -> Likeness:
        if _may_collapse(expected, self._expecting) or _may_collapse(offered, self._offering):
            return Likeness(1 + len(set(children(expected)) & set(children(offered))))
        if isinstance(expected, Var | Bound) or isinstance(offered, Var | Bound):
            cause = self._clash(expected, offered)
            if cause is not None:
                return Likeness(0, (Difference(expected, offered, cause),))
            return Likeness(2 if expected == offered else 1)
        if is_sum(expected) or is_sum(offered):
            return self._compare_sums(expected, offered)
        if _is_power(expected) or _is_power(offered):
            return self._compare_powers(expected, offered)
        ours, theirs = children(expected), children(offered)
        if len(ours) != len(theirs):
            return Likeness(0, (Difference(expected, offered, "form"),))
        inside = sum(map(self.compare, ours, theirs), Likeness())
        if _head(expected) != _head(offered):
            return Likeness(inside.symbols, (Difference(expected, offered, "form"),))
        if inside.differences and (cause := self._rearrangement(expected, offered)):
            return Likeness(inside.symbols + len(_fields(expected)), (Difference(expected, offered, cause),))
        return Likeness(2) + inside

    def _compare_sums(self, expected: Part, offered: Part) -> Likeness:
        """Nothing cancels in either, so each factor needs a partner."""
        unequal = (Difference(expected, offered, "sum"),)
        if not (is_sum(expected) and is_sum(offered)):
            return Likeness(0, unequal)
        ours, theirs = children(expected), children(offered)
        fit = [[not self.compare(one, other).differences for other in theirs] for one in ours]
        fits = len(ours) == len(theirs) and all(map(any, fit)) and all(map(any, zip(*fit, strict=True)))
        return Likeness(2 + sum(map(any, fit)), () if fits else unequal)

    def _compare_powers(self, expected: Part, offered: Part) -> Likeness:
        """Exponents have no order, and a base that takes any term can stand for those that its side lacks."""
        unequal = (Difference(expected, offered, "power"),)
        if not (isinstance(expected, App) and isinstance(offered, App) and expected.fn == offered.fn):
            return Likeness(0, unequal)
        (our_base, ours), (their_base, theirs) = split_power(expected), split_power(offered)
        we_stretch, they_stretch = _takes_any(our_base, self._expecting), _takes_any(their_base, self._offering)
        bases = Likeness(1) if we_stretch or they_stretch else self.compare(our_base, their_base)
        fit = [[not self.compare(one, other).differences for other in theirs] for one in ours]
        ours_fit = they_stretch or (len(ours) <= len(theirs) and all(map(any, fit)))
        theirs_fit = we_stretch or (len(theirs) <= len(ours) and all(map(any, zip(*fit, strict=True))))
        return bases + Likeness(2 + sum(map(any, fit)), () if ours_fit and theirs_fit else unequal)

    def _clash(self, expected: Part, offered: Part) -> Cause | None:
        """Why the two, one of them a variable, cannot be equal."""
        if isinstance(expected, Bound) or isinstance(offered, Bound):
            return None
        for one, other, role in ((expected, offered, self._expecting), (offered, expected, self._offering)):
            if isinstance(one, Var) and one not in role.fresh and one.sort in (None, _sort(other)):
                return None
        fresh = expected in self._expecting.fresh, offered in self._offering.fresh
        if all(fresh) and expected == offered and self._expecting is self._offering:
            return None
        is_open = isinstance(expected, Var) and not fresh[0], isinstance(offered, Var) and not fresh[1]
        return "sort" if any(is_open) else "fresh"

    def _rearrangement(self, expected: Part, offered: Part) -> Cause | None:
        """Whether two parts with one head have different numbers of fields, or the same fields in another order."""
        ours, unused = _fields(expected), _fields(offered)
        if len(ours) != len(unused):
            return "length"
        # The choosiest fields pick first, so that a variable that takes anything gets what is left.
        for field in sorted(
            ours, key=lambda field: isinstance(field, Var) + (isinstance(field, Var) and not field.sort)
        ):
            partner = max(unused, key=lambda other: self.compare(field, other).rank)
            if self.compare(field, partner).differences:
                return None
            unused.remove(partner)
        return "order"


def is_sum(part: Part) -> bool:
    return isinstance(part, App) and part.fn == XOR


def is_open_sum(part: Part, role: Role) -> bool:
    """Whether it is a sum that some value of a variable turns into any term."""
    return is_sum(part) and any(_takes_any(factor, role) for factor in children(part))


def _may_collapse(part: Part, role: Role) -> bool:
    if not is_sum(part):
        return False
    within, pairs = Comparison(role, role), combinations(children(part), 2)
    return is_open_sum(part, role) or any(not within.compare(*pair).differences for pair in pairs)


def _is_power(part: Part) -> bool:
    return isinstance(part, App) and part.fn == EXP


def _takes_any(base: Part, role: Role) -> bool:
    return isinstance(base, Bound) or (isinstance(base, Var) and base.sort is None and base not in role.fresh)


def _fields(part: Part) -> list[Part]:
    return [*items_of(part)] if isinstance(part, App) and part.fn == PAIR else [*children(part)]


def _sort(part: Part) -> str | None:
    return part.sort if isinstance(part, Name | Var) else None
