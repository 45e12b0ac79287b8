"""Counting factors, made once per model: a sum that no number of sessions can ever give.

The factors written in sums fall into classes, so that no term is an instance of two. Count a term's factors in each
class, modulo 2, leaving out the classes of which some instance may be known alone. The counts of whatever the intruder
adds up are then a sum of the counts of the sums that it can find.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import final

from sayso.search.state.cells import Cell
from sayso.search.terms.shapes import may_be


@final
class Parity:
    def __init__(self, sums: list[list[Cell]], may_stand_alone: Callable[[Cell], bool]) -> None:
        """`sums` are the factors of each sum that can be found. `may_stand_alone` is asked of them as written."""
        self.classes: list[list[Cell]] = []
        for shape in dict.fromkeys(shape for whole in sums for shape in whole):
            overlapping = [each for each in self.classes if any(may_be(other, shape, False) for other in each)]
            self.classes = [each for each in self.classes if each not in overlapping]
            self.classes.append([shape, *(other for each in overlapping for other in each)])
        self.basis: list[int] = []
        """Counts are bit masks over the classes."""
        bits = {shape: 1 << index for index, each in enumerate(self.classes) for shape in each}
        for shape, bit in bits.items():
            if may_stand_alone(shape):
                _extend(self.basis, bit)
        for whole in sums:
            count = 0
            for shape in whole:
                count ^= bits[shape]
            _extend(self.basis, count)

    def classes_of(self, term: Cell) -> int:
        """Those that it may turn out to be in."""
        found = 0
        for index, each in enumerate(self.classes):
            if any(may_be(shape, term, True) for shape in each):
                found |= 1 << index
        return found

    def allows(self, count: int, unsure: int) -> bool:
        """Whether a sum might be derivable, if any counts are possible in the `unsure` classes."""
        basis = list(self.basis)
        for index in range(len(self.classes)):
            _extend(basis, unsure & (1 << index))
        return _reduce(basis, count) == 0


def _reduce(basis: list[int], count: int) -> int:
    for vector in basis:
        count = min(count, count ^ vector)
    return count


def _extend(basis: list[int], count: int) -> None:
    if rest := _reduce(basis, count):
        basis.append(rest)
