"""What the equation of `use dh` means for two terms: exponents come in any order, and a base may hold more."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import combinations, permutations
from typing import TypeAlias, TypeGuard

from sayso.model.terms import EXP, App, Bound, Term, Var, factors, power, split_power

Equations: TypeAlias = list[tuple[Term, Term]]
Exponents: TypeAlias = tuple[Term, ...]


def is_power(term: object) -> bool:
    return isinstance(term, App) and term.fn == EXP


def is_unsorted(term: Term) -> TypeGuard[Var]:
    """As a base, only such a variable can bring exponents of its own."""
    return isinstance(term, Var) and term.sort is None


def _may_be_power(base: Term) -> bool:
    return any(is_unsorted(part) or is_power(part) for part in factors(base))


def without(exponents: Iterable[Term], taken: Iterable[Term]) -> Exponents:
    return tuple((Counter(exponents) - Counter(taken)).elements())


def selections(exponents: Exponents, most: int) -> Iterator[Exponents]:
    """Each way to pick at most so many, fewest first."""
    for size in range(most + 1):
        yield from dict.fromkeys(combinations(exponents, size))


def core(term: Term, derives: Callable[[Term], bool]) -> Term:
    """The term less its derivable exponents. They can be put on and taken off, so it is derivable if the term is."""
    base, exponents = split_power(term)
    return power(base, [exponent for exponent in exponents if not derives(exponent)])


def alignments(pattern: Term, term: Term) -> Iterator[Equations]:
    """Each exponent of the pattern takes one of the ground term's, and its base takes what is left."""
    (base, wanted), (root, present) = split_power(pattern), split_power(term)
    for taken in dict.fromkeys(permutations(present, len(wanted))):
        yield [(base, power(root, without(present, taken))), *zip(wanted, taken, strict=True)]


@dataclass(frozen=True, slots=True)
class Overlap:
    """One way for two powers with variables to be equal: the pairs are, and so are the two terms that remain."""

    pairs: Equations
    left: Term
    right: Term


def overlaps(left: Term, right: Term, may_equal: Callable[[Term, Term], bool]) -> Iterator[Overlap]:
    """An exponent that pairs with none of the other side's must be inside that side's base."""
    (left_base, lefts), (right_base, rights) = split_power(left), split_power(right)
    lefts, rights = without(lefts, rights), without(rights, lefts)
    left_open, right_open = (
        isinstance(base, Bound) or (_may_be_power(base) and left_base != right_base) for base in (left_base, right_base)
    )
    for mine in selections(lefts, len(rights)):
        for theirs in dict.fromkeys(permutations(rights, len(mine))):
            left_over, right_over = without(lefts, mine), without(rights, theirs)
            fit = (right_open or not left_over) and (left_open or not right_over)
            if (
                fit
                and all(map(may_equal, mine, theirs))
                and (left_over or right_over or may_equal(left_base, right_base))
            ):
                pairs = list(zip(mine, theirs, strict=True))
                yield Overlap(pairs, power(left_base, left_over), power(right_base, right_over))
