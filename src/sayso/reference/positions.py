"""Positions in terms and assertions, and which of them are abstractable."""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeAlias

from sayso.model.formulas import And, Eq, Exists, Formula, Member, Part, Pred, Says
from sayso.model.terms import App, Bound, Term

Position: TypeAlias = tuple[int, ...]


def _children(part: Part) -> tuple[Part, ...]:
    """List members are left out: no variable stands there."""
    match part:
        case App(_, args) | Pred(_, args):
            return args
        case Eq(left, right):
            return left, right
        case And(first, second):
            return first, second
        case Says(speaker, body):
            return speaker, body
        case Member(only) | Exists(_, only):
            return (only,)
    return ()


def positions_of(var: Bound, part: Part) -> set[Position]:
    """Where the variable occurs free."""
    if part == var:
        return {()}
    if isinstance(part, Exists) and part.var == var:
        return set()
    return {(i, *rest) for i, child in enumerate(_children(part)) for rest in positions_of(var, child)}


def abstractable(derives: Callable[[Term], bool], part: Part) -> set[Position]:
    """The positions that one can take a part down to and build it back from.

    In a term, the way down may pass only through derivable terms whose siblings are all derivable. A speaker is
    abstractable as a whole. `derives` must count bound variables as known.
    """
    children = _children(part)
    if isinstance(part, Says):
        return {(0,)} | {(1, *rest) for rest in abstractable(derives, part.body)}
    here: set[Position] = set()
    if not isinstance(part, Formula):
        if not derives(part):
            return here
        here.add(())
        if isinstance(part, App) and not all(map(derives, part.args)):
            return here
    return here | {(i, *rest) for i, child in enumerate(children) for rest in abstractable(derives, child)}
