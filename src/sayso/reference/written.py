"""A state of the reference, written out as a run that the checker can replay."""

from __future__ import annotations

from sayso.model.protocol import Model
from sayso.model.runs import Lose, Move, Run, Session
from sayso.model.terms import Var, variables
from sayso.model.variables import step_parts, step_variables
from sayso.reference.blocks import Target
from sayso.reference.filling import filled
from sayso.reference.goals import State
from sayso.reference.losses import lost, spelt_out, usable
from sayso.reference.matching import any_name
from sayso.reference.sessions import Cast


def written_out(model: Model, target: Target, cast: Cast, state: State) -> Run:
    sessions = []
    for session, taken in zip(cast.sessions, state.progress, strict=True):
        values = {var: filled(meaning, state.values) for var, meaning in session.meanings.items()}
        if model.theory.has_sums:  # A variable may have cancelled out before it got a value.
            used = (var for step in model.roles[session.role].steps[:taken] for var in step_variables(step))
            values |= {var: any_name(var.sort) for var in used if isinstance(values.get(var), Var)}
        sessions.append(Session(session.role, {var: t for var, t in values.items() if not isinstance(t, Var)}))
    return Run(tuple(sessions), tuple(_moves(model, cast, state)), None if target.place is None else 0)


def _moves(model: Model, cast: Cast, state: State) -> list[Move | Lose]:
    parts = [
        filled(part, state.values) for s, step in state.history for part in step_parts(cast.sessions[s].steps[step])
    ]
    parts += (filled(loss.term, state.values) for session in cast.sessions for loss in session.losses)
    terms = [term for term in usable([*parts, *model.knowledge], model.theory) if not variables(term)]

    def losses(session: int, taken: int) -> list[Lose]:
        gone = lost(cast.sessions[session].losses, taken, state.values)
        return [Lose(session, term) for pattern in gone for term in spelt_out(pattern, terms)]

    moves: list[Move | Lose] = [move for session in range(len(cast.sessions)) for move in losses(session, 0)]
    for session, step in state.history:
        moves += [Move(session, step), *losses(session, step + 1)]
    return list(dict.fromkeys(moves))
