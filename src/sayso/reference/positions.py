"""Positions in terms and assertions, and which of them are abstractable."""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeAlias, TypeGuard

from sayso.model.formulas import Exists, Formula, Part, Says, children
from sayso.model.terms import EXP, XOR, App, Bound, Term

Position: TypeAlias = tuple[int, ...]


def is_transparent(term: Term) -> TypeGuard[App]:
    """Whether the logic sees the term's arguments. Equal powers or sums need not have equal ones, so it does not."""
    return isinstance(term, App) and term.fn not in (EXP, XOR)


def positions_of(var: Bound, part: Part) -> set[Position]:
    """Where the variable occurs free."""
    if part == var:
        return {()}
    if isinstance(part, Exists) and part.var == var:
        return set()
    return {(i, *rest) for i, child in enumerate(children(part)) for rest in positions_of(var, child)}


def abstractable(derives: Callable[[Term], bool], part: Part) -> set[Position]:
    """The positions that one can take a part down to and build it back from.

    In a term, the way down may pass only through derivable terms whose siblings are all derivable. A speaker is
    abstractable as a whole. `derives` must count bound variables as known.
    """
    inside = children(part)
    if isinstance(part, Says):
        return {(0,)} | {(1, *rest) for rest in abstractable(derives, part.body)}
    here: set[Position] = set()
    if not isinstance(part, Formula):
        if not derives(part):
            return here
        here.add(())
        if not (is_transparent(part) and all(map(derives, part.args))):
            return here
    return here | {(i, *rest) for i, child in enumerate(inside) for rest in abstractable(derives, child)}
