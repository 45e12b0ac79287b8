"""No run leaves the engine before it has its proofs and the checker has accepted it."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from sayso.checker import Rejection, check_attack, check_reach
from sayso.logic.prove import prove_attack, prove_run
from sayso.model.diagnostics import InternalError
from sayso.model.formulas import Logic
from sayso.model.protocol import Model
from sayso.model.records import replace
from sayso.model.runs import Attack, Move, Run


@contextmanager
def must_be_accepted(what: str) -> Iterator[None]:
    """The checker turning down something that Sayso made is a defect in Sayso."""
    try:
        yield
    except Rejection as rejection:
        raise InternalError(f"the checker rejected {what}: {rejection}") from rejection


class Evidence:
    def __init__(self, model: Model) -> None:
        self._model = model
        self._proved: list[tuple[Run, Run]] = []
        """Reaching runs, before and after proving. Goals at one point of a role share theirs."""

    def attack(self, label: str, run: Run, logic: Logic) -> Attack:
        attack = prove_attack(self._model, label, run, logic)
        with must_be_accepted(f"the attack on {label}"):
            check_attack(self._model, attack)
        return attack

    def reaching(self, label: str, run: Run, logic: Logic) -> Run:
        """The run, continued to the goal. Nothing that can block may lie between its last move and the goal."""
        proved = next((after for before, after in self._proved if before is run), None)
        if proved is None:
            proved = prove_run(self._model, run, logic)
            self._proved.append((run, proved))
        continued = self._continue_to(label, proved)
        with must_be_accepted(f"the run that reaches {label}"):
            check_reach(self._model, label, continued, logic)
        return continued

    def _continue_to(self, label: str, run: Run) -> Run:
        if run.judged is None:
            return run
        role = run.sessions[run.judged].role
        goal_step = next((step for path, step, _ in self._model.claims(label) if path == role), -1)
        taken = sum(move.session == run.judged for move in run.steps)
        return replace(run, moves=(*run.moves, *(Move(run.judged, step) for step in range(taken, goal_step + 1))))
