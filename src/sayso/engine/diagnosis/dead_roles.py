"""Finds roles that can never finish."""

from __future__ import annotations

from typing import Final

from sayso.engine.deciding.agenda import Agenda
from sayso.engine.deciding.plans import Budget, Plan, count_sessions, deepen, note
from sayso.engine.diagnosis.unreached import Diagnosis, dishonest_parameter
from sayso.model.diagnostics import Diagnostic
from sayso.model.protocol import Claim, Model, Role, Unreachable
from sayso.search.query import Reach
from sayso.search.searcher import Searcher

_PATTERNS: Final = 20_000
"""The budget for each role. When it runs out nothing has been shown, and nothing is said."""
_FEWEST_SESSIONS_TRIED: Final = 5


def unfinishable_roles(model: Model) -> list[Diagnostic]:
    paths: dict[tuple[str, str], list[int]] = {}
    for index, role in enumerate(model.roles):
        if _is_meant_to_finish(role):
            paths.setdefault((role.protocol, role.name), []).append(index)
    bound = max(_FEWEST_SESSIONS_TRIED, len(paths))
    warnings: list[Diagnostic] = []
    searcher, agenda = Searcher(model), Agenda()
    for own in paths.values():
        agenda.pursue(_examine(model, own, bound, warnings))
        while (inquiry := agenda.next_inquiry()) is not None:
            agenda.work(inquiry, searcher)
    return list(dict.fromkeys(warnings))


def _is_meant_to_finish(role: Role) -> bool:
    """Helpers serve the intruder and need no honest run, and a path through `unreachable` is meant to be dead."""
    is_trap = any(isinstance(step, Claim) and isinstance(step.asks, Unreachable) for step in role.steps)
    return not (is_trap or role.protocol.startswith("@") or dishonest_parameter(role))


def _examine(model: Model, paths: list[int], bound: int, warnings: list[Diagnostic]) -> Plan[None]:
    """One path that finishes is enough: the others may be there for what only an attack brings about."""
    if not all(model.roles[path].steps for path in paths):
        return
    ends = Reach(tuple((path, len(model.roles[path].steps) - 1) for path in paths))
    finding = yield from deepen(ends, range(1, bound + 1), model.logic, Budget(_PATTERNS))
    if finding.closed:
        role = model.roles[paths[0]]
        fails = "can never finish" if finding.never else f"cannot finish within {count_sessions(bound)}"
        peers = " with honest peers" if len(role.params) > 1 else ""
        warnings.append(note(f"role {role.name} {fails}{peers}", role.span))
        warnings += yield from Diagnosis(model, bound, model.logic, finding).explain(ends)
