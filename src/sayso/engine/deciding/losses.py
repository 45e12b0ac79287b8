"""What a goal's losses mean for its searches, and what to say of the runs that use them."""

from __future__ import annotations

from typing import Final

from sayso.engine.deciding.plans import note
from sayso.model.diagnostics import Diagnostic
from sayso.model.protocol import Goal, Model
from sayso.model.runs import Lose, Run
from sayso.model.show import show
from sayso.model.terms import Term, app, substitute

REACHED_BY_LOSS: Final = note(
    "this goal was reached only by a run that uses its losses, so it may say nothing of an honest run",
    hint="verify it without the losses to see which step blocks",
)


def names(goal: Goal) -> tuple[str, ...]:
    return tuple(dict.fromkeys(loss.text for loss in goal.losses))


def can_help_to_reach(model: Model, goal: Goal) -> bool:
    """A loss that waits for the judged session to pass the goal is of no use in getting it there."""
    places = {path: step for path, step, _ in model.claims(goal.label)}
    return any(loss.everyone or loss.after <= places.get(loss.path, loss.after) for loss in goal.losses)


def uses_losses(run: Run) -> bool:
    return any(isinstance(move, Lose) for move in run.moves)


def talks_to_itself(model: Model, goal: Goal, run: Run) -> tuple[Diagnostic, ...]:
    """A note if the attack has the judged session lose, as the key of one parameter, one that it was to keep."""
    if run.judged is None:
        return ()
    session = run.sessions[run.judged]
    params = model.roles[session.role].params
    agents: dict[Term, Term] = {param: substitute(param, session.values) for param in params}
    lost = [loss.term for loss in goal.losses if loss.path == session.role and not loss.unless]
    if any(loss.free and loss.term == app("sk", loss.free[0]) and not loss.unless for loss in goal.losses):
        return ()
    keys: dict[Term, Term] = {app("sk", param): param for param in agents}
    for loss in goal.losses:
        if loss.path != session.role or loss.everyone or loss.unless or (owner := keys.get(loss.term)) is None:
            continue
        twin = next((p for p in params if agents[p] == agents[owner] and app("sk", p) not in lost), None)
        if twin is not None and Lose(run.judged, app("sk", agents[owner])) in run.moves:
            message = f"the session talks to itself, so `{loss.text}` gives away the key of `{show(twin)}` too"
            hint = f"if no agent does that, start the role with `deny {show(owner)} = {show(twin)}`"
            return (note(message, loss.span, hint),)
    return ()
