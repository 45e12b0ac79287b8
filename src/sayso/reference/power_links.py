"""How the powers of a set of sessions can meet, and which exponents that asks a variable to bring."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import combinations, product

from sayso.model.terms import Term, Var, split_power
from sayso.model.theory import STATIC_SHARES
from sayso.reference.powers import Equations, Exponents, is_power, is_unsorted, overlaps


class PowerLinks:
    def __init__(self, written: Sequence[Term], may_equal: Callable[[Term, Term], bool]) -> None:
        self._written = [split_power(term) for term in written]
        self._may_equal = may_equal
        self._exponents = {e for term in written if term != STATIC_SHARES for e in split_power(term)[1]}
        self._equal: Equations = []
        self.bases = list(dict.fromkeys(base for base, _ in self._written if is_unsorted(base)))
        """The variables that are raised to something, and may be powers themselves."""

    def by_deduction(self) -> Iterator[tuple[Term, Term]]:
        """What may have to be equal for the intruder to get one power from another. It adjusts the other exponents."""
        for (base, exponents), (other, others) in combinations(self._written, 2):
            yield from product(exponents, others)
            if not (is_unsorted(base) and is_unsorted(other)):
                yield base, other

    def by_equation(self, left: Term, right: Term) -> Iterator[tuple[Term, Term]]:
        """What may have to be equal for two powers to be."""
        for overlap in overlaps(left, right, self._may_equal):
            yield from overlap.pairs
            if is_power(overlap.left) and is_power(overlap.right):
                self.note(overlap.left, overlap.right)
            else:
                yield overlap.left, overlap.right

    def note(self, left: Term, right: Term) -> None:
        """Record that these may have to be equal, where at least one is a power."""
        self._equal += [(left, right), (right, left)]

    def mentions(self, term: Term) -> bool:
        """Whether the sessions might use each exponent of the term."""
        return all(any(self._may_equal(e, used) for used in self._exponents) for e in split_power(term)[1])

    def called_for(self, leader: Callable[[Var], Var]) -> dict[Var, Exponents]:
        """For the leader of each group, the exponents that an equation with another variable base asks of it.

        In `exp(X, a) = exp(Y, b)`, `X` needs `b`, and all that `Y` may hold but for `a`.
        """
        held: dict[Var, Counter[Term]] = defaultdict(Counter)
        asked: dict[Var, Counter[Term]] = defaultdict(Counter)
        sides = [(*split_power(left), *split_power(right)) for left, right in self._equal]
        growing = True
        while growing:
            growing = False
            for base, own, other, theirs in sides:
                if is_unsorted(base):
                    needed = Counter(theirs)
                    if is_unsorted(other):
                        needed |= held[leader(other)] - Counter(own)
                        asked[leader(base)] |= needed
                    growing |= not needed <= held[leader(base)]
                    held[leader(base)] |= needed
        return {var: tuple(exponents.elements()) for var, exponents in asked.items()}
