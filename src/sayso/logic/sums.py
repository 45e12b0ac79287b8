"""The sums that can be made by adding up derivable terms: a vector space over their factors."""

from __future__ import annotations

from collections.abc import Callable, Iterable

from sayso.model.proofs import Proof
from sayso.model.terms import App, Term, factors


class Span:
    """Kept in reduced echelon form. A set of factors, or of summands, is an integer with those bits set."""

    def __init__(self) -> None:
        self._bits: dict[Term, int] = {}
        self._summands: list[Proof] = []
        """Independent, so that no part of a combination of them cancels out altogether."""
        self._rows: dict[int, tuple[int, int]] = {}
        """By a factor that no other row has: the row's factors, and the summands that add up to them."""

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

    def absorb(self, find: Callable[[Term], Proof | None]) -> bool:
        """Add each factor that has a proof and that no sum gives alone. Tells whether there was one."""
        found = [(factor, proof) for factor in self._bits if not self._is_alone(factor) and (proof := find(factor))]
        for factor, proof in found:
            self.add(factor, proof)
        return bool(found)

    def alone(self) -> list[Term]:
        """The factors that are left when all others cancel."""
        return list(filter(self._is_alone, self._bits))

    def sum_to(self, factor: Term) -> Proof:
        """The addition that gives one of those."""
        return Proof("compose", factor, self._chosen(self._reduced([factor])[1]))

    def build(self, term: App, find: Callable[[Term], Proof | None]) -> Proof | None:
        """A sum, from its factors or with the help of the span, whichever takes fewer premises."""
        singly = {factor: proof for factor in term.args if (proof := find(factor))}
        ways = [tuple(singly.values())] if len(singly) == len(term.args) else []
        outside = [factor for factor in term.args if factor not in self._bits]
        left, used = self._reduced(factor for factor in term.args if factor in self._bits)
        if not left and all(factor in singly for factor in outside):
            ways.append((*self._chosen(used), *(singly[factor] for factor in outside)))
        ways.sort(key=len)
        return Proof("compose", term, ways[0]) if ways else None

    def _is_alone(self, factor: Term) -> bool:
        bit = self._bits[factor]
        return bit in self._rows and self._rows[bit][0] == bit

    def _chosen(self, used: int) -> tuple[Proof, ...]:
        return tuple([proof for index, proof in enumerate(self._summands) if used >> index & 1])

    def _reduced(self, wanted: Iterable[Term]) -> tuple[int, int]:
        left = used = 0
        for factor in wanted:
            bit = self._bits[factor]
            row, summands = self._rows.get(bit, (0, 0))
            left ^= bit ^ row
            used ^= summands
        return left, used
