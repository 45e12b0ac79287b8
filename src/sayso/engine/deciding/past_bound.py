"""A brief look at higher bounds, which may prove a goal that is `safe` or find the attack that the bound hid."""

from __future__ import annotations

from typing import Final

from sayso.engine.deciding.plans import Budget, Finding, Plan, count_sessions, deepen, note
from sayso.model.diagnostics import Diagnostic
from sayso.model.formulas import Logic
from sayso.model.protocol import Model
from sayso.model.runs import Attack
from sayso.search.query import Break

PATTERNS: Final = 6_000
"""The budget for a file. Each goal has an equal share, so no verdict depends on which others are asked for."""
_MORE_SESSIONS: Final = 6


def look(model: Model, aim: Break, logic: Logic, cleared: Finding) -> Plan[Finding]:
    """Go on from the search that cleared the bound."""
    bounds = range(cleared.sessions + 1, cleared.sessions + _MORE_SESSIONS + 1)
    return deepen(aim, bounds, logic, Budget(PATTERNS // len(model.goals)))


def warning(attack: Attack) -> Diagnostic:
    return note(
        f"this goal falls to an attack with {count_sessions(attack.sessions)}, which is past the bound",
        hint=f"repair the protocol, and verify it with --sessions {attack.sessions} or more",
    )
