"""Whether one of a goal's losses gives the intruder a term at some moment of a run."""

from __future__ import annotations

from collections.abc import Callable, Iterable

from sayso.checker.rejection import require
from sayso.model.matching import matches
from sayso.model.protocol import Loss
from sayso.model.runs import Lose, Run
from sayso.model.terms import Term, Var, substitute

Value = Callable[[Term, tuple[Var, ...]], Term]
"""Puts the losing session's values in place of a term's variables, but for those listed."""


def check_loss(losses: Iterable[Loss], run: Run, move: Lose, steps_taken: int, value: Value) -> None:
    """Raise `Rejection` unless the session may lose the term once it has taken that many steps."""
    path, judged = run.sessions[move.session].role, move.session == run.judged
    own = [loss for loss in losses if loss.path == path and (loss.everyone or judged)]
    require(own, "the goal lets this session lose nothing")
    instances = [
        (loss, free)
        for loss in own
        if loss.after <= steps_taken
        for free in matches([(value(loss.term, loss.free), move.term)], {})
    ]
    require(instances, "no loss of the goal gives {} at this moment", move.term)
    happens = any(not _is_ruled_out(loss, free, value) for loss, free in instances)
    require(happens, "{} is not lost where two parameters are the same agent", move.term)


def _is_ruled_out(loss: Loss, free: dict[Var, Term], value: Value) -> bool:
    def agent(term: Term) -> Term:
        return substitute(value(term, loss.free), free)

    return any(agent(one) == agent(other) for one, other in loss.unless)
