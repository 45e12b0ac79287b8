"""Matching up to the equations. A pattern that holds a power or a sum can match one term in several ways."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, TypeAlias

from sayso.model.records import dataclass
from sayso.model.terms import EXP, XOR, App, Bound, Term, Var, fits, make, power, split_power

if TYPE_CHECKING:
    from sayso.model.sum_matching import Unknown

Pair: TypeAlias = tuple[Term, Term]
"""A pattern, and the term that it should become."""


@dataclass(frozen=True, slots=True)
class Wildcard(Bound):
    """Like the variable of an `exists`, it is no variable of the role and has no value in a run."""

    name: str = "_"


def matches(pairs: Iterable[Pair], values: Mapping[Var, Term]) -> Iterator[dict[Var, Term]]:
    """Each extension of `values` that turns every pattern into its term, perhaps more than once.

    A `Wildcard` matches anything and gets no value. A variable that sums leave free gets a new name.
    """
    cases: list[tuple[list[Pair], list[Pair], dict[Var, Term]]] = [(list(pairs)[::-1], [], dict(values))]
    while cases:
        todo, sums, found = cases.pop()
        while todo:
            pattern, term = todo.pop()
            if isinstance(pattern, App) and pattern.fn == XOR:
                sums = [*sums, (pattern, term)]
                continue
            ways = _ways(pattern, term, found)
            if not ways:
                break
            cases += [(todo + way, sums, dict(found)) for way in reversed(ways[1:])]
            todo += ways[0]
        else:
            yield from _match_sums(sums, found) if sums else [found]


def is_instance(pattern: Term, term: Term, values: Mapping[Var, Term]) -> bool:
    """Whether some extension of `values` turns the pattern into the term."""
    return next(matches([(pattern, term)], values), None) is not None


def _match_sums(pairs: list[Pair], values: dict[Var, Term]) -> Iterator[dict[Var, Term]]:
    """Sums come last and all together, as one alone seldom settles its variables."""
    unknowns: list[Unknown] = []
    named: dict[Var, Term] = {}

    def new(sort: str | None) -> Term:
        from sayso.model.sum_matching import Unknown

        unknowns.append(Unknown(str(len(unknowns)), sort))
        return unknowns[-1]

    def opened(pattern: Term) -> Term:
        if isinstance(pattern, App):
            return make(pattern.fn, list(map(opened, pattern.args)))
        if isinstance(pattern, Var):
            if pattern not in values and pattern not in named:
                named[pattern] = new(pattern.sort)
            return values[pattern] if pattern in values else named[pattern]
        return new(None) if isinstance(pattern, Wildcard) else pattern

    from sayso.model.sum_matching import solutions

    for solution in solutions([(opened(pattern), term) for pattern, term in pairs], unknowns):
        yield values | {var: solution[unknown] for var, unknown in named.items()}


def _ways(pattern: Term, term: Term, values: dict[Var, Term]) -> list[list[Pair]]:
    """For each way in which the two can agree at the top, what is left to match, last first."""
    if isinstance(pattern, Var):
        return [[]] if fits(term, pattern.sort) and values.setdefault(pattern, term) == term else []
    if not isinstance(pattern, App):
        return [[]] if isinstance(pattern, Wildcard) or pattern == term else []
    if pattern.fn == EXP:
        return _power_ways(pattern, term)
    if isinstance(term, App) and (pattern.fn, len(pattern.args)) == (term.fn, len(term.args)):
        return [list(zip(pattern.args, term.args, strict=True))[::-1]]
    return []


def _power_ways(pattern: Term, term: Term) -> list[list[Pair]]:
    """One exponent of the pattern is some exponent of the term, and the rest of the one is the rest of the other."""
    (wanted_base, wanted), (base, exponents) = split_power(pattern), split_power(term)
    if len(wanted) > len(exponents):
        return []
    rest = power(wanted_base, wanted[1:])
    return [
        [(rest, power(base, exponents[:index] + exponents[index + 1 :])), (wanted[0], exponent)]
        for index, exponent in enumerate(exponents)
        if exponent not in exponents[:index]
    ]
