"""The sums that can be made by adding up derivable terms: a vector space over their factors."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from sayso.model.proofs import Proof
from sayso.model.terms import Term, factors


class Span:
    """Kept in reduced echelon form. A set of factors, or of summands, is an integer with those bits set."""

    def __init__(self) -> None:
        self._bits: dict[Term, int] = {}
        self._summands: list[Proof] = []
        """Independent, so that no part of a combination of them cancels out altogether."""
        self._rows: dict[int, tuple[int, int]] = {}
        """By a factor that no other row has: the row's factors, and the summands that add up to them."""

    def __contains__(self, factor: Term) -> bool:
        return factor in self._bits

    def add(self, term: Term, proof: Proof) -> None:
        for factor in factors(term):
            self._bits.setdefault(factor, 1 << len(self._bits))
        left, used = self._reduced(factors(term))
        if not left:
            return
        pivot, used = left & -left, used | 1 << len(self._summands)
        self._summands.append(proof)
        for other, (row, summands) in self._rows.items():
            if row & pivot:
                self._rows[other] = row ^ left, summands ^ used
        self._rows[pivot] = left, used

    def summands(self, wanted: Iterable[Term]) -> list[Proof] | None:
        """Proofs of terms that add up to these factors, each of which occurs in the span."""
        left, used = self._reduced(wanted)
        return None if left else [proof for index, proof in enumerate(self._summands) if used >> index & 1]

    def factors(self) -> Iterator[tuple[Term, bool]]:
        """Each factor that occurs, and whether some sum leaves it alone."""
        return ((factor, bit in self._rows and self._rows[bit][0] == bit) for factor, bit in self._bits.items())

    def _reduced(self, wanted: Iterable[Term]) -> tuple[int, int]:
        left = used = 0
        for factor in wanted:
            bit = self._bits[factor]
            row, summands = self._rows.get(bit, (0, 0))
            left ^= bit ^ row
            used ^= summands
        return left, used
