"""The check, made before any search, that each role can do what it is told to do.

The search relies on it twice over: all that a session sends is true, and no session gives away a value that it could
not have extracted.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Final

from sayso.logic.shared_keys import lost_open_ended_keys, open_ended_keys
from sayso.logic.viewpoint import Action, Viewpoint
from sayso.model.bound_agents import false_public_key, no_abbreviation
from sayso.model.diagnostics import Diagnostic, ModelError, Span
from sayso.model.formulas import (
    Eq,
    Exists,
    Formula,
    Logic,
    Or,
    Part,
    Pred,
    Says,
    free_variables,
    public_terms,
    signing_key,
)
from sayso.model.protocol import Assert, Delete, Deny, Insert, Knows, Model, Send
from sayso.model.records import dataclass
from sayso.model.show import show
from sayso.model.terms import XOR, App, Bound, Name, Var, subterms
from sayso.model.worlds import said_once

MOST_CASES: Final = 1024
"""How many cases of its lists are tried for one part of one step."""
_USE_EXTENDED: Final = "it follows in the extended logic: add `logic extended`"


@dataclass(frozen=True, slots=True)
class _Demand:
    """Something that a step needs its session to derive. It is the same on every path through the step."""

    role: str
    span: Span
    verb: str
    part: Part
    lookup: Pred | None
    """The row, if the step is an `assert` of one."""


@dataclass(frozen=True, slots=True)
class _Gap:
    """What a session lacks, and in which case."""

    missing: Part
    case: tuple[tuple[Var, Name], ...]
    gave_up: bool = False


def justify(model: Model, logic: Logic) -> None:
    """Raise a ModelError that lists every step which some session could not justify. SPDL asks for no such check."""
    if model.language == "spdl":
        return
    if errors := said_once(_errors(world, logic) for world in model.worlds):
        raise ModelError(*errors)


def _errors(model: Model, logic: Logic) -> list[Diagnostic]:
    refused = [error for role in model.roles for error in open_ended_keys(role)]
    if refused := refused or list(lost_open_ended_keys(model)):
        return refused
    gaps = _gaps(model, logic)
    if not gaps:
        return []
    in_any_logic = _gaps(model, "extended") if logic == "core" else gaps
    errors = [
        Diagnostic(
            f"role {demand.role} cannot {demand.verb}: {_describe(gap, demand.part)}",
            demand.span,
            _advice(gap, demand) if demand in in_any_logic else _USE_EXTENDED,
        )
        for demand, gap in gaps.items()
    ]
    return sorted(errors, key=lambda error: (error.span.line, error.span.column))


def _gaps(model: Model, logic: Logic) -> dict[_Demand, _Gap]:
    """Each demand that fails, with its gap on the first path where it does."""
    gaps: dict[_Demand, _Gap] = {}
    for role in model.roles:
        view = Viewpoint(model.theory, role, logic)
        for action in view.ahead():
            lookup = action.formula if isinstance(action, Assert) and isinstance(action.formula, Pred) else None
            for verb, part in _demands(action, view):
                demand = _Demand(role.name, action.span, verb, part, lookup)
                if demand not in gaps and (gap := _find_gap(view, part)) is not None:
                    gaps[demand] = gap
            view.take(action)
    return gaps


def _demands(action: Action, view: Viewpoint) -> Iterator[tuple[str, Part]]:
    """What the session must be able to derive in order to act, each with the verb for the action."""
    match action:
        case Send(message):
            yield from (("send this", part) for part in message)
        case Assert(Exists() | Says() | Or() as formula):
            yield "assert this", formula
        case Assert(Eq(left, right)) | Deny(Eq(left, right)):
            # As in a `recv`, a pattern asks for nothing, and its variables are known as far as the role can open it.
            yield from (("make this comparison", side) for side in (left, right) if not view.is_pattern(side))
        case Assert(formula) | Deny(formula):
            verb = "look this row up" if isinstance(formula, Pred) else "make this comparison"
            yield from ((verb, term) for term in public_terms(formula))
        case Insert(row) | Delete(row):
            verb = "insert this row" if isinstance(action, Insert) else "delete this row"
            yield from ((verb, term) for term in row.args)
        case Knows(terms):
            yield from (("be given this by `knows`", var) for term in terms for var in free_variables(term))


def _find_gap(view: Viewpoint, part: Part) -> _Gap | None:
    """Try the part with the variables left open, and failing that, case by case over the lists that they are in."""
    cases: list[tuple[Viewpoint, tuple[tuple[Var, Name], ...]]] = [(view, ())]
    for _ in range(MOST_CASES):
        point, case = cases.pop()
        goal = point.value(part)
        if not point.context.holds(goal) and point.is_possible():
            choices = point.choices()
            if not choices:
                return _Gap(point.context.missing(goal), case)
            var = next(var for var in (*free_variables(goal), *choices) if var in choices)
            cases += [(point.supposing(var, name), (*case, (var, name))) for name in reversed(choices[var])]
        if not cases:
            return None
    return _Gap(view.context.missing(view.value(part)), (), gave_up=True)


def _describe(gap: _Gap, part: Part) -> str:
    missing = show(gap.missing)
    if gap.gave_up:
        return f"`{missing}` does not follow as it stands, and there are more than {MOST_CASES} cases to try"
    if not isinstance(gap.missing, Formula):
        return f"it does not know `{missing}`"
    mentioned = free_variables(part)
    case = " and ".join(f"{show(var)} = {show(name)}" for var, name in gap.case if var in mentioned)
    return f"`{missing}` does not follow from what it knows" + (f" when {case}" if case else "")


def _is_in_open_sum(var: Var, row: Pred) -> bool:
    parts = (part for arg in row.args for part in subterms(arg))
    return any(isinstance(part, App) and part.fn == XOR and part.hides and var in subterms(part) for part in parts)


def _advice(gap: _Gap, demand: _Demand) -> str:
    if gap.gave_up:
        return "state the very lists that the values were chosen from or checked against, or use shorter lists"
    if agent := false_public_key(demand.part):
        return "; ".join(no_abbreviation(agent))
    match gap.missing:
        case Var(name) as var if demand.lookup is not None and _is_in_open_sum(var, demand.lookup):
            return f"a sum with a `_` in it does not tell the value of `{name}`; write `_` for the whole sum"
        case Var(name) if demand.lookup is not None:
            return (
                f"an earlier `recv` fixes `{name}` where the role cannot read it, so this lookup cannot supply it; "
                f"put `assert {show(demand.lookup)}` before that `recv`, which may have to become two; or receive "
                "the whole term in a `var c`, and check it after the lookup with a matching `assert c = ...`"
            )
        case Var(name):
            return (
                f"`{name}` only arrives inside a term that the role cannot open; give the role the key, "
                "or receive that whole term in one variable and pass it on"
            )
        case App() as term:
            return f"have the role receive it, or write `knows {show(term)}` if it has it from the start"
        case Says(speaker) if not isinstance(speaker, Bound):
            return f"the role must receive it in these very words, or sign it with `{show(signing_key(speaker))}`"
        case Or():
            return "the role must be able to state one of the sides, or receive an `or` that leads to this in each case"
        case Pred() as row:
            return f"look it up first with `assert {show(row)}`, or have the role insert or receive it"
    return "a role can state only what it has built, checked with `assert`, or received; add the check that shows it"
