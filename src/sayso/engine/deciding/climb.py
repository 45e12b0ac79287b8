"""The searches that a verdict rests on, at one bound after another."""

from __future__ import annotations

from collections.abc import Callable

from sayso.engine.deciding.plans import Ask, Finding, Plan, count_sessions, note
from sayso.model.diagnostics import Diagnostic
from sayso.model.formulas import Logic
from sayso.model.runs import Attack
from sayso.search.query import Break, Query, Reach


class Climb:
    """A bound at which the search met a limit of its own is not cleared, but a higher one may still show a run."""

    def __init__(self, highest: int, logic: Logic, on_cleared: Callable[[int], None]) -> None:
        self.ended_at_limit = False
        self._highest = highest
        self._logic = logic
        self._on_cleared = on_cleared
        self._limited: Finding | None = None
        """The first search that met a limit, unless one at that bound or a higher one has closed since."""

    def to(self, aim: Break | Reach, first: int, rather: Reach | None = None) -> Plan[Finding]:
        """The finding that ends the climb. A run for `rather` meets the aim too, and is asked for first."""
        finding, self._limited = Finding(first), None
        for sessions in range(first, self._highest + 1):
            if rather is not None and rather != aim:
                finding = yield Ask(Query(rather, sessions, self._logic))
                if finding.run is not None:
                    break
                rather = None if finding.never else rather
            finding = yield Ask(Query(aim, sessions, self._logic))
            if finding.closed:
                self._limited = None
                self._on_cleared(sessions)
            elif finding.limit is not None:
                self._limited = self._limited or finding
            if not (finding.cut and (finding.closed or finding.limit is not None)):
                break
        self.ended_at_limit = finding.limit is not None
        return finding

    def limit_notes(self, attack: Attack | None = None) -> tuple[Diagnostic, ...]:
        """What a limit has left open: whether there is an attack, or one smaller than this."""
        limited = self._limited
        if limited is None or (attack is not None and attack.sessions <= limited.sessions):
            return ()
        return (limit_note(limited, "a run" if attack is None else "an attack with fewer sessions"),)


def limit_note(limited: Finding, missed: str) -> Diagnostic:
    cut = f"the search with {count_sessions(limited.sessions)} was cut by a limit ({limited.limit})"
    return note(f"{cut}, so it may have missed {missed}")
