"""Proofs for what the intruder does in a ground run."""

from __future__ import annotations

from contextlib import suppress

from sayso.logic.context import Context
from sayso.logic.knowledge import intruder_knowledge
from sayso.model.diagnostics import InternalError
from sayso.model.formulas import Logic, Part, instantiate
from sayso.model.proofs import Proof
from sayso.model.protocol import Claim, Model, Recv, Secret, Send
from sayso.model.records import replace
from sayso.model.runs import Attack, Lose, Run
from sayso.model.show import show


class UnprovableError(InternalError):
    """The run asks the intruder for something that it cannot derive."""


def prove_run(model: Model, run: Run, logic: Logic) -> Run:
    """The run with a proof for each part of each receive, and without the losses that it does not need."""
    return _prove_sparingly(model, None, run, logic)[0]


def prove_attack(model: Model, label: str, run: Run, logic: Logic) -> Attack:
    """The attack that the run is on this goal: its receives and its secret proved, and needless losses left out."""
    return Attack(label, logic, *_prove_sparingly(model, label, run, logic))


def _prove_sparingly(model: Model, label: str | None, run: Run, logic: Logic) -> tuple[Run, Proof | None]:
    """Try the run without each loss, the last first. Only proofs depend on a loss, so all else stays as it was."""
    run, leak = _prove(model, label, run, logic)
    for index in reversed(range(len(run.moves))):
        if isinstance(run.moves[index], Lose):
            with suppress(UnprovableError):
                run, leak = _prove(model, label, replace(run, moves=run.moves[:index] + run.moves[index + 1 :]), logic)
    return run, leak


def _prove(model: Model, label: str | None, run: Run, logic: Logic) -> tuple[Run, Proof | None]:
    model = model.world(run.world)
    intruder = Context(intruder_knowledge(model.theory, model.knowledge), logic)
    secret = None if label is None else model.goal(label).secret
    leak = None
    moves = list(run.moves)
    for index, move in enumerate(run.moves):
        if isinstance(move, Lose):
            intruder.learn(move.term)
            continue
        session = run.sessions[move.session]
        proofs: tuple[Proof, ...] = ()
        match model.roles[session.role].steps[move.step]:
            case Send(message):
                for part in message:
                    intruder.learn(instantiate(part, session.values))
            case Recv(message):
                proofs = tuple([_demand(intruder, instantiate(part, session.values)) for part in message])
            case Claim(claimed, Secret(part, so_far)) if claimed == label and move.session == run.judged:
                secret = instantiate(part, session.values)
                leak = _demand(intruder, secret) if so_far else None
        if proofs != move.proofs:
            moves[index] = replace(move, proofs=proofs)
    if secret is not None and leak is None:
        leak = _demand(intruder, secret)
    return replace(run, moves=tuple(moves)), leak


def _demand(intruder: Context, part: Part) -> Proof:
    proof = intruder.prove(part)
    if proof is None:
        raise UnprovableError(f"the run needs the intruder to derive {show(intruder.missing(part))}, which it cannot")
    return proof
