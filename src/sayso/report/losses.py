"""Which of a goal's losses each loss in a run comes from."""

from __future__ import annotations

from sayso.model.matching import is_instance
from sayso.model.protocol import Loss, Model
from sayso.model.records import NamedTuple
from sayso.model.runs import Lose, Run
from sayso.model.terms import Term, substitute


class Leak(NamedTuple):
    """A loss that the story tells."""

    number: int
    session: int
    term: Term
    source: Loss


def source_of(model: Model, label: str, run: Run, lose: Lose, taken: int) -> Loss:
    """The first loss that allows the move, when its session has taken so many steps. The checker has seen one."""
    values = run.sessions[lose.session].values
    return next(
        loss
        for loss in model.goal(label).losses
        if loss.path == run.sessions[lose.session].role and loss.after <= taken
        if loss.everyone or lose.session == run.judged
        if all(substitute(one, values) != substitute(other, values) for one, other in loss.unless)
        if is_instance(loss.term, lose.term, {var: value for var, value in values.items() if var not in loss.free})
    )
