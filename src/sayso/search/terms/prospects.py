"""Quick answers to "might the intruder ever get this?". A no is certain, and rules out an option before it is tried."""

from __future__ import annotations

from typing import final

from sayso.search.algebra.parity import Parity
from sayso.search.state.cells import EXP, NAME, PAIR, VAR, XOR, Cell, factors, head, is_unsorted, may_grow, split
from sayso.search.state.pattern import Pattern
from sayso.search.terms.intruder import Intruder
from sayso.search.terms.shapes import Shapes, any_may_be


@final
class Prospects:
    def __init__(self, intruder: Intruder, shapes: Shapes) -> None:
        self.intruder = intruder
        self.shapes = shapes
        self.parity: Parity | None = None
        if shapes.sums:
            blank = Pattern(intruder.vocabulary)
            # No pattern makes a walk with a negative number.
            self.parity = Parity(shapes.sums, lambda shape: self._may_stand_alone(blank, shape, -1))

    def may_learn(self, pattern: Pattern, term: Cell) -> bool:
        return self._may_learn(pattern, term, pattern.tick())

    def may_build(self, pattern: Pattern, term: Cell) -> bool:
        return self._may_build(pattern, term, pattern.tick())

    def may_be_near(self, pattern: Pattern, found: Cell, wanted: Cell) -> bool:
        """Whether a term might be made from a power by keeping one exponent written on it and all those it shows."""
        if found.op != EXP:
            return False
        bindings = pattern.bindings
        given: list[Cell] = []
        kept: list[Cell] = []
        base, wanted_base = split(found, given), split(wanted, kept)
        if not may_grow(base):
            if len(kept) > len(given) or not all(any(bindings.unifiable(k, e) for e in given) for k in kept):
                return False
            if not may_grow(wanted_base) and not bindings.unifiable(base, wanted_base):
                return False
        if may_grow(wanted_base):
            return True
        fits = [any(bindings.unifiable(k, exponent) for k in kept) for exponent in given]
        return any(fits) and all(fit or self.may_learn(pattern, e) for fit, e in zip(fits, given, strict=True))

    def _may_build(self, pattern: Pattern, term: Cell, walk: int) -> bool:
        return (
            term.op > NAME
            and term.public
            and self._may_learn(pattern, term.left, walk)
            and self._may_learn(pattern, term.right, walk)
        )

    def _may_learn(self, pattern: Pattern, term: Cell, walk: int) -> bool:
        term = head(term)
        if term.op == VAR or term.passed == walk or (term.op == NAME and term.public):
            return True
        if term.op == EXP:
            possible = self._may_raise(pattern, term, walk)
        elif term.op == XOR:
            possible = self._may_add_up(pattern, factors(term), walk)
        elif self.parity is not None and term.op != PAIR:
            classes = self.parity.classes_of(term)
            possible = self._may_stand_alone(pattern, term, walk) or (
                classes != 0 and (classes & (classes - 1) != 0 or self.parity.allows(classes, 0))
            )
        else:
            possible = (
                (term.op != PAIR and self.shapes.may_leak(term))
                or self.intruder.may_start_with(pattern, term)
                or self._may_build(pattern, term, walk)
            )
        if possible:
            term.passed = walk
        return possible

    def _may_add_up(self, pattern: Pattern, terms: list[Cell], walk: int) -> bool:
        if any(is_unsorted(term) for term in terms):
            return True
        parity, count, unsure = self.parity, 0, 0
        for term in terms:
            twins = [other for other in terms if other is not term and pattern.bindings.unifiable(term, other)]
            if not twins and not self._may_learn(pattern, term, walk) and not self.shapes.may_leak(term):
                return False
            if parity is not None:
                classes = parity.classes_of(term)
                is_sure = classes & (classes - 1) == 0 and all(parity.classes_of(twin) == classes for twin in twins)
                if is_sure and not any(self._may_stand_alone(pattern, each, walk) for each in [term, *twins]):
                    count ^= classes
                else:
                    unsure |= classes
        return parity is None or parity.allows(count, unsure)

    def _may_stand_alone(self, pattern: Pattern, term: Cell, walk: int) -> bool:
        """Whether it might be known without adding sums."""
        return (
            term.op == VAR
            or term.op == EXP
            or (term.op == NAME and term.public)
            or any_may_be(self.shapes.alone, term, True)
            or self._may_build(pattern, term, walk)
        )

    def _may_raise(self, pattern: Pattern, power: Cell, walk: int) -> bool:
        """The exponents that are never known must all come with one power."""
        exponents: list[Cell] = []
        base = split(power, exponents)
        hidden = [exponent for exponent in exponents if not self._may_learn(pattern, exponent, walk)]
        return self.shapes.may_come_together(hidden) or (not hidden and self._may_learn(pattern, base, walk))
