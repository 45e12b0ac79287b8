"""What the equations of `use xor` mean: a sum is a set of factors, and those that one holds span a vector space."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import TypeAlias

from sayso.model.terms import XOR, App, Bound, Term, factors, total
from sayso.reference.powers import is_unsorted

Basis: TypeAlias = tuple[tuple[Term, frozenset[Term]], ...]
"""Sets of factors, each with a pivot that no later set holds."""


def is_sum(term: object) -> bool:
    return isinstance(term, App) and term.fn == XOR


def remainder(vector: Iterable[Term], basis: Basis) -> frozenset[Term]:
    """Empty just when the factors are a sum of some of the basis."""
    left = frozenset(vector)
    for pivot, row in basis:
        if pivot in left:
            left ^= row
    return left


def basis_of(vectors: Iterable[Iterable[Term]]) -> Basis:
    basis: Basis = ()
    for vector in vectors:
        if left := remainder(vector, basis):
            basis += ((next(iter(left)), left),)
    return basis


def may_cancel(left: Term, right: Term, may_equal: Callable[[Term, Term], bool]) -> bool:
    """False only if no values make them equal: some factor has no partner, and no variable can take it in."""
    parts = factors(total([left, right]))
    if any(is_unsorted(part) or isinstance(part, Bound) for part in parts):
        return True
    return all(any(may_equal(part, other) for other in parts if other != part) for part in parts)
