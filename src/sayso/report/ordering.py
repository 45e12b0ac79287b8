"""The order in which a run is told."""

from __future__ import annotations

from sayso.model.formulas import Pred
from sayso.model.protocol import Agreement, Choose, Claim, Knows, Model, Recv, Step, Transaction
from sayso.model.runs import Lose, Move, Run
from sayso.model.variables import operation_part


def told_order(model: Model, run: Run, label: str) -> tuple[Move | Lose, ...]:
    """The moves, with each receive put off until its session does something that others can notice.

    That is still a run, as the intruder forgets nothing. It breaks the same goal, unless that is about order.
    """
    if any(isinstance(claim.asks, Agreement) and claim.asks.ordered for _, _, claim in model.claims(label)):
        return run.moves
    last = {move.session: time for time, move in enumerate(run.moves)}
    waiting: dict[int, list[Move | Lose]] = {}
    told: list[Move | Lose] = []
    for time, move in enumerate(run.moves):
        waiting.setdefault(move.session, []).append(move)
        steps = model.roles[run.sessions[move.session].role].steps
        if isinstance(move, Lose) or time == last[move.session] or not _can_wait(steps[move.step], label):
            told += waiting.pop(move.session)
    return tuple(told)


def _can_wait(step: Step, label: str) -> bool:
    if isinstance(step, Transaction):
        return not any(isinstance(operation_part(operation), Pred) for operation in step.operations)
    return isinstance(step, Recv | Choose | Knows) or (isinstance(step, Claim) and step.label != label)
