"""What an equality between two terms in normal form forces, whatever their variables hold."""

from __future__ import annotations

from collections import Counter
from typing import TypeAlias

from sayso.logic.advice.atoms import may_match
from sayso.model.terms import EXP, XOR, ZERO, App, Term, Var, factors, fits, power, subterms, total

Equality: TypeAlias = tuple[Term, Term]


def solution(one: Term, other: Term) -> tuple[Var, Term] | None:
    """A variable and a value without it, such that the two terms are equal exactly when it has that value."""
    if _is_sum(one) or _is_sum(other):
        parts = factors(total([one, other]))
        for var in parts:
            if _is_unsorted(var) and not any(var in subterms(part) for part in parts if part != var):
                assert isinstance(var, Var)
                return var, total([one, other, var])
        return None
    for var, value in ((other, one), (one, other)):
        if isinstance(var, Var) and fits(value, var.sort) and var not in subterms(value):
            return var, value
    return None


def forced(one: Term, other: Term) -> list[Equality] | None:
    """Smaller equalities that hold whenever these different terms without a `solution` are equal. None if never."""
    if _is_sum(one) or _is_sum(other):
        return _by_sum(factors(total([one, other])))
    if isinstance(one, App) and isinstance(other, App) and one.fn == other.fn:
        return _by_powers(one, other) if one.fn == EXP else list(zip(one.args, other.args, strict=True))
    # Below a sum a variable can cancel, so `x = hash(xor(x, y))` has solutions.
    pairs = ((one, other), (other, one))
    return [] if any(_is_unsorted(var) and not _stays_in(term, var) for var, term in pairs) else None


def _by_sum(parts: tuple[Term, ...]) -> list[Equality] | None:
    """The factors add up to zero. Each but an unsorted variable stays one factor, so those must cancel in pairs."""
    if len(parts) <= 2:
        return [(parts[0], total(parts[1:]))]
    if any(map(_is_unsorted, parts)):
        return []
    if len(parts) % 2:
        return None
    for part in parts:
        partners = [other for other in parts if other != part and may_match(part, other)]
        if not partners:
            return None
        if len(partners) == 1:
            return [(total([*parts, part, *partners]), ZERO), (part, partners[0])]
    return []


def _by_powers(one: App, other: App) -> list[Equality]:
    """Common exponents cancel."""
    (base, *exponents), (other_base, *other_exponents) = one.args, other.args
    left = list((Counter(exponents) - Counter(other_exponents)).elements())
    right = list((Counter(other_exponents) - Counter(exponents)).elements())
    if not left or not right:
        return [(power(base, left), power(other_base, right))]
    if base != other_base and any(_is_unsorted(each) or _is_sum(each) for each in (base, other_base)):
        return []  # Such a base may hold further exponents.
    return [(base, other_base), *([(left[0], right[0])] if len(left) == len(right) == 1 else [])]


def _stays_in(term: Term, var: Term) -> bool:
    """Whether the variable occurs in the term outside every sum."""
    return term == var or (isinstance(term, App) and term.fn != XOR and any(_stays_in(arg, var) for arg in term.args))


def _is_sum(term: Term) -> bool:
    return isinstance(term, App) and term.fn == XOR


def _is_unsorted(term: Term) -> bool:
    return isinstance(term, Var) and term.sort is None
