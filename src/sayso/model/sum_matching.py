"""Equations between sums with unknowns in them, as matching below `xor` calls for.

A sum inside a factor gets an unknown of its own, so the equations are linear in their factors. An unknown that is
inside no factor is eliminated. When there is none, no unknown's value can hold the largest factor, so two factors must
be equal.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import combinations, count
from typing import TypeAlias

from sayso.model.records import dataclass, replace
from sayso.model.terms import (
    AGENT,
    DISHONEST,
    EXP,
    XOR,
    App,
    Bound,
    Name,
    Term,
    factors,
    fits,
    hides,
    make,
    power,
    reveal,
    split_power,
    total,
)

_Pairs: TypeAlias = list[tuple[Term, Term]]


@dataclass(frozen=True, slots=True)
class Unknown(Bound):
    sort: str | None = None


@dataclass(frozen=True, slots=True)
class _System:
    zeros: tuple[Term, ...]
    """Each must be `zero`."""
    solved: tuple[tuple[Term, Term], ...]
    """Each value holds only unknowns that are solved later, or never."""
    splits: int
    """How often a base may still be found to hold an exponent: once for each that is written."""


def solutions(pairs: _Pairs, unknowns: Iterable[Unknown]) -> Iterator[dict[Term, Term]]:
    """Values that make the sides of each pair equal. An unknown that may be anything gets a name of its own."""
    numbers, every = count(), list(unknowns)
    zeros: list[Term] = []

    def new() -> Unknown:
        every.append(Unknown(f"#{next(numbers)}"))
        return every[-1]

    def pure(term: Term) -> Term:
        if not (isinstance(term, App) and term.hides):
            return term
        made = make(term.fn, list(map(pure, term.args)))
        if term.fn != XOR:
            return made
        unknown = new()
        zeros.append(total([unknown, made]))
        return unknown

    for pair in pairs:
        zero = total(map(pure, pair))
        zeros.append(zero)
    written = sum(len(split_power(part)[1]) for zero in zeros for part in _open_parts(zero))
    stack = [_System(tuple(zeros), (), written)]
    while stack:
        system = _eliminated(stack.pop())
        if not system.zeros:
            yield _values(system, every)
        for one, other in _candidates(system.zeros):
            stack += _identified(system, one, other, new() if split_power(one)[1] else one)


def _open_parts(term: Term) -> list[Term]:
    found = [term] if hides(term) else []
    for part in found:
        found += filter(hides, part.args if isinstance(part, App) else ())
    return found


def _is_free(term: Term) -> bool:
    return isinstance(term, Unknown) and term.sort is None


def _replaced(zeros: Iterable[Term], old: Term, new: Term) -> tuple[Term, ...]:
    return tuple([total([zero, old, new]) if old in factors(zero) else zero for zero in zeros])


def _eliminated(system: _System) -> _System:
    while True:
        zeros = tuple(filter(factors, system.zeros))
        inside = {part for zero in zeros for factor in factors(zero) for part in _open_parts(factor)[1:]}
        loose = ((f, total([zero, f])) for zero in zeros for f in factors(zero) if _is_free(f) and f not in inside)
        found = next(loose, None)
        if found is None:
            return replace(system, zeros=zeros)
        system = replace(system, zeros=_replaced(zeros, *found), solved=(*system.solved, found))


def _candidates(zeros: tuple[Term, ...]) -> _Pairs:
    """Pairs of factors, one of which must be equal. The first of each has an unknown, and no fewer than the second."""
    pairs: _Pairs = []
    for zero in zeros:
        fixed = sorted((f for f in factors(zero) if not _is_free(f)), key=lambda f: len(_open_parts(f)))
        if len(fixed) == len(factors(zero)):
            return [(other, fixed[0]) for other in fixed[1:] if hides(other)]
        pairs += [(other, one) for one, other in combinations(fixed, 2) if hides(other)]
    return list(dict.fromkeys(pairs))


def _identified(system: _System, one: Term, other: Term, root: Term) -> Iterator[_System]:
    """Each way for the two factors to be equal. For powers, `root` is a new unknown."""

    def given(pairs: Iterable[tuple[Term, Term]], splits: int = system.splits) -> _System:
        return _System((*_replaced(system.zeros, one, other), *map(total, pairs)), system.solved, splits)

    for unknown, value in ((one, other), (other, one)):
        if isinstance(unknown, Unknown) and _admits(unknown.sort, value):
            zeros = tuple([reveal(zero, {unknown: value}) for zero in system.zeros])
            yield _System(zeros, (*system.solved, (unknown, value)), system.splits)
            return
    if not (isinstance(one, App) and isinstance(other, App) and one.fn == other.fn):
        return
    if one.fn != EXP:
        yield given(zip(one.args, other.args, strict=True))
        return
    (base, exponents), (other_base, others) = split_power(one), split_power(other)
    first, rest = exponents[0], power(base, exponents[1:])
    for index, exponent in enumerate(others):
        yield given([(first, exponent), (rest, power(other_base, others[:index] + others[index + 1 :]))])
    if _is_free(other_base) and system.splits:
        yield given([(other_base, power(root, [first])), (rest, power(root, others))], system.splits - 1)


def _admits(sort: str | None, value: Term) -> bool:
    if isinstance(value, Unknown):
        return value.sort == sort or (value.sort, sort) == (DISHONEST, AGENT)
    return fits(value, sort)


def _values(system: _System, unknowns: list[Unknown]) -> dict[Term, Term]:
    values: dict[Term, Term] = {}
    for index, unknown in enumerate(unknowns, 1):
        is_agent = unknown.sort in (AGENT, DISHONEST)
        values[unknown] = (
            Name("_", AGENT, "dishonest", index) if is_agent else Name("_", unknown.sort, "intruder", index)
        )
    for solved, value in reversed(system.solved):
        values[solved] = reveal(value, values)
    return values
