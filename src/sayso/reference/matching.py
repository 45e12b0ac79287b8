"""The ways for a pattern to become a ground term, up to the equations."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from itertools import count
from typing import TypeAlias

from sayso.model.formulas import Pred
from sayso.model.terms import (
    AGENT,
    DISHONEST,
    EXP,
    XOR,
    ZERO,
    App,
    Name,
    Term,
    Var,
    distinct_subterms,
    factors,
    fits,
    make,
    match,
    substitute,
    total,
    variables,
)
from sayso.model.wildcards import Wildcard, fill_wildcards
from sayso.reference.powers import Equations, alignments, is_unsorted
from sayso.reference.sums import is_sum

Values: TypeAlias = dict[Var, Term]
Guess: TypeAlias = Callable[[Var, Values], Iterable[Term]]
"""Values to try for a variable that a sum leaves open, as `xor(X, Y)` does one of its two."""


def matches(pattern: Term, term: Term, values: Values, guess: Guess = lambda *_: ()) -> Iterator[Values]:
    """Each extension of `values` that makes the two equal, or some where there is no end of them. Some come twice."""
    return _solve([(pattern, term)], [], dict(values), guess)


def row_matches(pattern: Pred, row: Pred, values: Values, guess: Guess = lambda *_: ()) -> Iterator[Values]:
    if pattern.name == row.name:
        names = (Var(f"*{number}") for number in count())
        named = App("", fill_wildcards(pattern, names.__next__).args)
        for way in matches(named, App("", row.args), values, lambda v, known: () if _is_wild(v) else guess(v, known)):
            yield {var: value for var, value in way.items() if not _is_wild(var)}


def any_name(sort: str | None) -> Name:
    """A value for a variable on which nothing depends."""
    if sort in (AGENT, DISHONEST):
        return Name("dishonest_spare", AGENT, "dishonest", 1)
    return ZERO if sort is None else Name(f"own_{sort}", sort, "intruder", 1)


def _is_wild(var: Var) -> bool:
    return var.name.startswith("*")


def _solve(pending: Equations, sums: Equations, values: Values, guess: Guess) -> Iterator[Values]:
    """Sums wait until all else has bound what it can."""
    while pending:
        pattern, term = pending.pop()
        if not isinstance(pattern, App):
            if not (isinstance(pattern, Wildcard) or match(pattern, term, values)):
                return
        elif pattern.fn == XOR:
            sums = [*sums, (pattern, term)]
        elif pattern.fn == EXP:
            for way in alignments(pattern, term):
                yield from _solve(pending + way, sums, dict(values), guess)
            return
        elif isinstance(term, App) and (pattern.fn, len(pattern.args)) == (term.fn, len(term.args)):
            pending += zip(pattern.args, term.args, strict=True)
        else:
            return
    if sums:
        yield from _cancel([total([substitute(pattern, values), term]) for pattern, term in sums], values, guess)
    else:
        yield values


def _cancel(sums: list[Term], values: Values, guess: Guess) -> Iterator[Values]:
    """Make each sum zero. A factor with variables equals a ground one, unless another with variables can cancel it."""
    first, *others = sorted(sums, key=lambda term: sum(bool(variables(part)) for part in factors(term)))
    rest: Equations = [(other, ZERO) for other in others]
    unsettled = [part for part in factors(first) if variables(part)]
    ground = total([first, *unsettled])
    if len(unsettled) < 2:
        yield from _solve([(total(unsettled), ground)], rest, dict(values), guess)
        return
    rest.append((first, ZERO))
    part = min(unsettled, key=is_unsorted)
    for factor in factors(ground):
        yield from _solve([(part, factor)], rest, dict(values), guess)
    for other in unsettled:
        if isinstance(part, App) and isinstance(other, App) and part != other and part.fn == other.fn != EXP:
            equal = [*map(total, zip(part.args, other.args, strict=True)), total([first, part, other])]
            yield from _cancel([*equal, *others], values, guess)
    var = variables(part)[0]
    absorbed = not others and any(is_unsorted(p) and p not in variables(total([first, p])) for p in unsettled)
    inside = [] if absorbed else [term for term in distinct_subterms(sums, set()) if not variables(term)]
    for value in dict.fromkeys([*guess(var, values), any_name(var.sort), *inside]):
        if fits(value, var.sort):
            yield from _solve([], rest, values | {var: value}, guess)
    # In `xor(X, hash(xor(X, Y)))` it is the inner sum that is free, and `Y` follows from it.
    inner = next((term for term in distinct_subterms(unsettled, set()) if is_sum(term) and variables(term)), None)
    if inner is not None and not absorbed:
        for value in dict.fromkeys([ZERO, *inside]):
            simpler: Equations = [(_replaced(first, inner, value), ZERO), *rest[:-1]]
            yield from _solve([], [*simpler, (inner, value)], dict(values), guess)


def _replaced(term: Term, old: Term, new: Term) -> Term:
    if term == old:
        return new
    return make(term.fn, [_replaced(arg, old, new) for arg in term.args]) if isinstance(term, App) else term
