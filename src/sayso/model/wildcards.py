"""`_` in a row that is looked up or an event that is required. Each occurrence matches anything, by itself."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping

from sayso.model.formulas import Exists, Formula, Part, Pred
from sayso.model.matching import Wildcard, matches
from sayso.model.terms import EXP, XOR, App, Bound, Term, Var, hides, make

__all__ = ["Wildcard", "as_exists", "fill_wildcards", "has_wildcards", "match_row", "row_matches"]


def has_wildcards(part: Part) -> bool:
    """For a whole test or event: outside every `exists`, nothing but a wildcard is bound."""
    return isinstance(part, Pred) and any(map(hides, part.args))


def fill_wildcards(row: Pred, new: Callable[[], Term], *, opaque_powers: bool = False) -> Pred:
    """The row with a term from `new` in the place of each wildcard, or if asked of each power or sum with one."""

    def fill(term: Term) -> Term:
        if isinstance(term, App) and term.hides:
            opaque = opaque_powers and term.fn in (EXP, XOR)
            return new() if opaque else make(term.fn, list(map(fill, term.args)))
        return new() if isinstance(term, Wildcard) else term

    return Pred(row.name, tuple(map(fill, row.args)))


def as_exists(row: Pred) -> Formula:
    """What finding the row shows: `p(a, _)` gives `exists x. p(a, x)`, as does a power or a sum with `_` in it."""
    binders: list[Bound] = []

    def new() -> Bound:
        binders.append(Bound(f"_{len(binders) + 1}"))
        return binders[-1]

    formula: Formula = fill_wildcards(row, new, opaque_powers=True)
    for binder in reversed(binders):
        formula = Exists(binder, formula)
    return formula


def row_matches(pattern: Pred, row: Pred, values: Mapping[Var, Term]) -> Iterator[dict[Var, Term]]:
    """As `matches`, for rows and events."""
    if (pattern.name, len(pattern.args)) == (row.name, len(row.args)):
        yield from matches(zip(pattern.args, row.args, strict=True), values)


def match_row(pattern: Pred, row: Pred, values: dict[Var, Term]) -> bool:
    """Extend `values` by the first of `row_matches`, if there is one."""
    found = next(row_matches(pattern, row, values), None)
    values.update(found or {})
    return found is not None
