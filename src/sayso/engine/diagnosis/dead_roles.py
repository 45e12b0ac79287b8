"""Finds roles that can never finish."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Final

from sayso.engine.deciding.agenda import Agenda
from sayso.engine.deciding.explorers import explorer_for
from sayso.engine.deciding.losses import uses_losses
from sayso.engine.deciding.plans import Budget, Plan, count_sessions, deepen, in_world, note
from sayso.model.diagnostics import Diagnostic
from sayso.model.formulas import Logic
from sayso.model.protocol import Claim, Model, Recv, Role, Transaction, Unreachable, dishonest_parameter
from sayso.model.results import GoalResult
from sayso.search.query import Reach

_PATTERNS: Final = 20_000
"""The budget for each role. When it runs out nothing has been shown, and nothing is said."""
_FEWEST_SESSIONS_TRIED: Final = 5
_HOW_TO_MARK: Final = {
    "sayso": "end it with `unreachable LABEL`",
    "spdl": "move it to a protocol whose name starts with `@`",
}


def unfinishable_roles(model: Model) -> tuple[Diagnostic, ...]:
    check, searcher, agenda = RoleCheck(model, model.logic), explorer_for(model), Agenda()
    agenda.pursue(check.steps())
    while (inquiry := agenda.next_inquiry()) is not None:
        agenda.work(inquiry, searcher)
    return check.warnings


class RoleCheck:
    """`warnings` is true at every moment, so the plan can be dropped at any point."""

    def __init__(self, model: Model, logic: Logic, sessions: int = 1, results: Iterable[GoalResult] = ()) -> None:
        """Given the verdicts for a bound, it repeats none of their work and none of their notes."""
        self._model = model
        self._logic = logic
        self._results = tuple(results)
        self._warnings: list[Diagnostic] = []
        self._roles: dict[tuple[str, str], list[int]] = {}
        for index, role in enumerate(model.roles):
            if _is_meant_to_finish(role):
                self._roles.setdefault((role.protocol, role.name), []).append(index)
        # A role that needs more sessions than the bound misleads only where a verdict rests on the bound.
        is_bounded = any(result.verdict == "safe" for result in self._results)
        self._bound = sessions if is_bounded else max(sessions, _FEWEST_SESSIONS_TRIED, len(self._roles))

    @property
    def warnings(self) -> tuple[Diagnostic, ...]:
        said = {found for result in self._results for found in result.notes}
        return tuple(found for found in dict.fromkeys(self._warnings) if found not in said)

    def steps(self) -> Plan[None]:
        """One path that finishes is enough: the others may be there for what only an attack brings about."""
        finished = set(self._seen_to_finish())
        for paths in self._roles.values():
            if finished.isdisjoint(paths) and all(self._model.roles[path].steps for path in paths):
                yield from self._examine(paths)

    def _seen_to_finish(self) -> Iterator[int]:
        for result in self._results:
            run = result.reached_by if result.attack is None else result.attack.run
            if run is not None and run.judged is not None and not uses_losses(run):
                path = run.sessions[run.judged].role
                taken = sum(move.session == run.judged for move in run.steps)
                if not any(isinstance(step, Recv | Transaction) for step in self._model.roles[path].steps[taken:]):
                    yield path

    def _examine(self, paths: list[int]) -> Plan[None]:
        """Of two worlds, one in which the role finishes is enough: they may be meant to differ in that."""
        model, bound = self._model, self._bound
        ends = Reach(tuple((path, len(model.roles[path].steps) - 1) for path in paths))
        findings = []
        for side in range(len(model.worlds)):
            finding = yield from in_world(deepen(ends, range(1, bound + 1), self._logic, Budget(_PATTERNS)), side)
            if not finding.closed:
                return
            findings.append(finding)
        finding = min(findings, key=lambda found: found.never)
        role = model.roles[paths[0]]
        fails = "can never finish" if finding.never else f"cannot finish within {count_sessions(bound)}"
        peers = " with honest peers" if len(role.params) > 1 else ""
        remedy = "repair the step that blocks" if finding.never else "raise --sessions or repair the step that blocks"
        hint = f"{remedy}; if the role is meant never to finish, {_HOW_TO_MARK[model.language]}"
        self._warnings.append(note(f"role {role.name} {fails}{peers}", role.span, hint))
        if not _is_explained(model, role.protocol):
            from sayso.engine.diagnosis.unreached import Diagnosis

            self._warnings += yield from Diagnosis(model, bound, self._logic, finding).explain(ends)


def _is_explained(model: Model, protocol: str) -> bool:
    """The SPDL reader has already said where the honest run of this protocol stops, and why."""
    stops = {found.span for found in model.warnings if found.message.startswith("in an honest run")}
    return any(step.span in stops for role in model.roles if role.protocol == protocol for step in role.steps)


def _is_meant_to_finish(role: Role) -> bool:
    """Helpers serve the intruder and need no honest run, and a path through `unreachable` is meant to be dead."""
    is_trap = any(isinstance(step, Claim) and isinstance(step.asks, Unreachable) for step in role.steps)
    return not (is_trap or role.protocol.startswith("@") or dishonest_parameter(role))
