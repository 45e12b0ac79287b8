"""What to read beside the verdict of a privacy goal."""

from __future__ import annotations

from typing import Final

from sayso.engine.deciding.plans import count_sessions, note
from sayso.model.diagnostics import Diagnostic, Span
from sayso.model.formulas import Pred
from sayso.model.protocol import Assert, Goal, Insert, Model, Role, Send, Transaction
from sayso.model.show import show
from sayso.model.terms import Var
from sayso.model.traces import Trace
from sayso.search.query import Coverage

NEVER_PROVED: Final = note(
    "a privacy goal is never proved, so without a bound only an attack ends its search",
    hint="verify it with --sessions and without --unbounded",
)


def small_inputs(missed: str) -> Diagnostic:
    message = f"the reference engine tries only some inputs, so it may have missed {missed}"
    return note(message, hint="the default engine has no such limit")


def no_either(goal: Goal, bound: int) -> Diagnostic:
    return note(
        f"no run within {count_sessions(bound)} sends, receives, tests or looks up anything written with `either`",
        goal.span,
        "put `either` where the two worlds differ, and see that a session can get there",
    )


def unmade_sends(model: Model, coverage: Coverage, bound: int) -> tuple[Diagnostic, ...]:
    """A note for each send that no run makes. One send in the text may lie on several paths of its role."""
    made = {model.roles[path].steps[step].span for path, step in coverage.sends}
    notes: dict[Span, Diagnostic] = {}
    for role in model.roles:
        for index, step in enumerate(role.steps):
            if isinstance(step, Send) and step.span not in made:
                message = (
                    f"in role {role.name}, no run within {count_sessions(bound)} makes this send, "
                    "so the verdict says nothing of it"
                )
                notes.setdefault(step.span, note(message, step.span, _remedy(role, index)))
    return tuple(sorted(notes.values(), key=lambda found: (found.span.line, found.span.column)))


def _remedy(role: Role, send: int) -> str:
    remedies = (barrier_remedy(step) for step in role.steps[:send] if isinstance(step, Transaction))
    return next(filter(None, remedies), "raise --sessions, or repair the step before it that blocks")


def barrier_remedy(step: Transaction) -> str | None:
    """A barrier deadlocks if each session adds its row only at the moment when it finds the rows of the others."""
    inserted = set()
    for operation in step.operations:
        match operation:
            case Insert(row):
                inserted.add(row.name)
            case Assert(Pred(table, _)) if table in inserted:
                return (
                    f"the `insert` into `{table}` and the `assert` on line {operation.span.line} are one "
                    "transaction; if they are a barrier, put a step such as `fresh` between them"
                )
    return None


def dishonest_cast(model: Model, trace: Trace, *, is_needed: bool) -> Diagnostic | None:
    """None if every parameter is honest. With `is_needed`, no honest cast of that size has an attack."""
    roles = {role.name: role for role in model.roles}
    dishonest = [
        (roles[player.role], param)
        for player in trace.cast
        for param, agent in zip(roles[player.role].params, player.agents, strict=True)
        if agent.origin == "dishonest"
    ]
    if not dishonest:
        return None
    named = " and ".join(dict.fromkeys(f"`{show(param)}` of {role.name}" for role, param in dishonest))
    honest = f"attack with {count_sessions(len(trace.cast))} whose parameters are all honest"
    message = f"this attack has a dishonest agent as {named}; it is not settled whether there is an {honest}"
    if is_needed:
        message = f"this attack rests on a dishonest parameter, here {named}: there is no {honest}"
    is_open = any(isinstance(param, Var) for _, param in dishonest)
    hint = "to keep a parameter honest, name a declared agent in its place" if is_open else ""
    return note(message, dishonest[0][0].span, hint)
