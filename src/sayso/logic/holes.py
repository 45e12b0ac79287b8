"""Terms with holes, which stand for values that are yet to be chosen. No hole lies below a power or a sum."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TypeAlias

from sayso.model.records import dataclass
from sayso.model.terms import App, Bound, Term, hides, reveal

Filling: TypeAlias = dict[Term, Term]
"""No hole that it fills occurs in its values."""


@dataclass(frozen=True, slots=True)
class Hole(Bound):
    """A kind of `Bound`, so that `hides` and `reveal` serve for it, and a role's variable stays a fixed unknown."""


def holes(terms: Iterable[Term]) -> list[Term]:
    """Each once, in order of appearance."""
    found: dict[Term, None] = {}
    for term in filter(hides, terms):
        found.update(dict.fromkeys(holes(term.args) if isinstance(term, App) else [term]))
    return list(found)


def unify(one: Term, other: Term, filling: Filling) -> Filling | None:
    """The least extension of the filling that makes the two equal."""
    pairs = [(one, other)]
    while pairs:
        a, b = (reveal(side, filling) for side in pairs.pop())
        if a == b:
            continue
        if isinstance(b, Hole):
            a, b = b, a
        if isinstance(a, Hole) and a not in holes([b]):
            filling = {hole: reveal(value, {a: b}) for hole, value in filling.items()} | {a: b}
        elif isinstance(a, App) and isinstance(b, App) and (a.hides or b.hides) and a.fn == b.fn:
            pairs += zip(a.args, b.args, strict=True)
        else:
            return None
    return filling


def fit(pattern: Term, term: Term, filling: Filling) -> bool:
    """Fill the pattern's holes so that it becomes the term, whose own holes stay as they are."""
    if isinstance(pattern, Hole):
        return filling.setdefault(pattern, term) == term
    if isinstance(pattern, App) and pattern.hides and isinstance(term, App) and pattern.fn == term.fn:
        return all(fit(inner, arg, filling) for inner, arg in zip(pattern.args, term.args, strict=True))
    return pattern == term
