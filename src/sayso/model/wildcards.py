"""`_` in a row that is looked up or an event that is required. Each occurrence matches anything, by itself."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from sayso.model.formulas import Exists, Formula, Part, Pred
from sayso.model.terms import App, Bound, Term, Var, hides, match


@dataclass(frozen=True, slots=True)
class Wildcard(Bound):
    """Like the variable of an `exists`, it is no variable of the role and has no value in a run."""

    name: str = "_"


def has_wildcards(part: Part) -> bool:
    """For a whole test or event: outside every `exists`, nothing but a wildcard is bound."""
    return isinstance(part, Pred) and any(map(hides, part.args))


def fill_wildcards(row: Pred, new: Callable[[], Term]) -> Pred:
    """The row with a term from `new` in the place of each wildcard."""

    def fill(term: Term) -> Term:
        if isinstance(term, App) and term.hides:
            return App(term.fn, tuple(map(fill, term.args)))
        return new() if isinstance(term, Wildcard) else term

    return Pred(row.name, tuple(map(fill, row.args)))


def as_exists(row: Pred) -> Formula:
    """What finding the row shows: `p(a, _)` gives `exists x. p(a, x)`."""
    binders: list[Bound] = []

    def new() -> Bound:
        binders.append(Bound(f"_{len(binders) + 1}"))
        return binders[-1]

    formula: Formula = fill_wildcards(row, new)
    for binder in reversed(binders):
        formula = Exists(binder, formula)
    return formula


def match_row(pattern: Pred, row: Pred, values: dict[Var, Term]) -> bool:
    """As `match`, for rows and events. Wildcards add nothing to `values`."""

    def fit(wanted: Term, term: Term) -> bool:
        if isinstance(wanted, App) and wanted.hides:
            return isinstance(term, App) and wanted.fn == term.fn and all(map(fit, wanted.args, term.args))
        return isinstance(wanted, Wildcard) or match(wanted, term, values)

    return (pattern.name, len(pattern.args)) == (row.name, len(row.args)) and all(map(fit, pattern.args, row.args))
