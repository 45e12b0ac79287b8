"""How the sums of a set of sessions can cancel, and which values that asks of the variables in them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations, product

from sayso.model.terms import PAIR, App, Term, Var, factors, split_power, total
from sayso.reference.powers import is_power, is_unsorted
from sayso.reference.sums import is_sum


class SumLinks:
    def __init__(self, written: Sequence[Term]) -> None:
        self._written = written
        self._solutions: dict[Var, dict[Term, None]] = defaultdict(dict)
        for term in filter(is_sum, written):
            self._solve(term)

    def solutions(self, members: Iterable[Var]) -> list[Term]:
        """The terms that, as the value of one of these variables, make a sum vanish or two terms equal."""
        return list(dict.fromkeys(term for var in members for term in self._solutions.get(var, ())))

    def by_deduction(self) -> Iterator[tuple[Term, Term]]:
        """Any factor may cancel one of another sum. An unsorted variable need not: the intruder adds what it knows."""
        sums = list(filter(is_sum, self._written))
        parts = dict.fromkeys(part for term in sums for part in factors(term) if not is_unsorted(part))
        yield from combinations(parts, 2)
        # A sum may collapse into a pair, or into a power that is then raised.
        pairs = [term for term in self._written if isinstance(term, App) and term.fn == PAIR]
        yield from product((part for part in parts if part in pairs), pairs)
        powers = list(filter(is_power, self._written))
        yield from product((base for base, _ in map(split_power, powers) if is_sum(base)), powers)

    def by_equation(self, left: Term, right: Term) -> Iterator[tuple[Term, Term]]:
        """What may have to be equal for two terms to be, of which one is a sum."""
        difference = total([left, right])
        self._solve(difference)
        parts = factors(difference)
        return combinations([part for part in parts if len(parts) == 2 or not is_unsorted(part)], 2)

    def _solve(self, term: Term) -> None:
        for var in filter(is_unsorted, factors(term)):
            self._solutions[var][total([term, var])] = None
