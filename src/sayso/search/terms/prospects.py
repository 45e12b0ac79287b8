"""Quick answers to "might the intruder ever get this?". A no is certain, and rules out an option before it is tried."""

from __future__ import annotations

from typing import final

from sayso.search.state.cells import EXP, NAME, PAIR, VAR, XOR, Cell, factors, head, is_unsorted, may_grow, split
from sayso.search.state.pattern import Pattern
from sayso.search.terms.intruder import Intruder
from sayso.search.terms.shapes import Shapes


@final
class Prospects:
    def __init__(self, intruder: Intruder, shapes: Shapes) -> None:
        self.intruder = intruder
        self.shapes = shapes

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
        return any(is_unsorted(term) for term in terms) or all(
            self._may_learn(pattern, term, walk)
            or self.shapes.may_leak(term)
            or any(other is not term and pattern.bindings.unifiable(term, other) for other in terms)
            for term in terms
        )

    def _may_raise(self, pattern: Pattern, power: Cell, walk: int) -> bool:
        """The exponents that are never known must all come with one power."""
        exponents: list[Cell] = []
        base = split(power, exponents)
        hidden = [exponent for exponent in exponents if not self._may_learn(pattern, exponent, walk)]
        return self.shapes.may_come_together(hidden) or (not hidden and self._may_learn(pattern, base, walk))
