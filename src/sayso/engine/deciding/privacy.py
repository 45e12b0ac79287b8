"""The plan that takes a privacy goal to its verdict.

A query is about the casts of one size, and a larger cast can hide an attack. So no size stands in for a smaller one.
"""

from __future__ import annotations

from itertools import count
from typing import Final

from sayso.checker import check_attack
from sayso.engine.deciding import extended, privacy_notes
from sayso.engine.deciding.climb import limit_note
from sayso.engine.deciding.evidence import must_be_accepted
from sayso.engine.deciding.plans import Ask, Finding, Plan, note
from sayso.engine.deciding.verdicts import WORKERS_LOST
from sayso.engine.settings import Settings
from sayso.logic.caveats import goal_caveats
from sayso.model.diagnostics import Diagnostic
from sayso.model.formulas import Logic
from sayso.model.protocol import Goal, Model
from sayso.model.records import replace
from sayso.model.results import GoalResult
from sayso.model.runs import Attack
from sayso.model.traces import Trace
from sayso.search.query import Coverage, Distinguish, Query

_PATTERNS_IN_EXTENDED: Final = 2_000


class PrivacyPlan:
    """`result` is true at every moment, so the plan can be dropped at any point."""

    def __init__(self, model: Model, goal: Goal, logic: Logic, settings: Settings) -> None:
        self.result = GoalResult(goal.label, None, "unknown")
        self._model = model
        self._goal = goal
        self._logic = logic
        self._settings = settings
        self._limited: Finding | None = None
        """The first search that met a limit."""

    def steps(self) -> Plan[None]:
        coverage, bound = Coverage(), self._settings.sessions
        for size in count() if self._settings.unbounded and self._model.roles else range(bound + 1):
            finding = yield Ask(Query(Distinguish(), size, self._logic))
            if finding.trace is not None:
                yield from self._attacked(finding.trace)
                return
            if not finding.closed and finding.limit is None:
                self.result = self.cut_short(WORKERS_LOST)
                return
            coverage |= finding.coverage
            if finding.limit is not None:
                self._limited = self._limited or finding
            if self._limited is None:
                self.result = replace(self.result, cleared=size)
        if self._limited is None:
            yield from self._holds(coverage)
        else:
            self.result = replace(self.result, notes=self._limit_notes("an attack"))

    def cut_short(self, reason: str) -> GoalResult:
        if self.result.verdict != "unknown" or self.result.notes:
            return self.result
        never_proved = (privacy_notes.NEVER_PROVED,) if self._settings.unbounded else ()
        return replace(self.result, notes=(note(reason), *self._limit_notes("an attack"), *never_proved))

    def _attacked(self, trace: Trace) -> Plan[None]:
        """An attack among honest agents is the more telling, so one of the same size is preferred."""
        size = len(trace.cast)
        is_doubted = self._limited is not None and self._limited.sessions < size
        notes = self._limit_notes("an attack with fewer sessions") if is_doubted else ()
        self.result = replace(self.result, verdict="attack", attack=self._checked(trace, self._logic), notes=notes)
        if (unsettled := privacy_notes.dishonest_cast(self._model, trace, is_needed=False)) is None:
            return
        self.result = replace(self.result, notes=(*notes, unsettled))
        if self._settings.engine == "reference":
            return
        finding = yield Ask(Query(Distinguish(honest=True), size, self._logic))
        if finding.trace is not None:
            self.result = replace(self.result, attack=self._checked(finding.trace, self._logic), notes=notes)
        elif needed := privacy_notes.dishonest_cast(self._model, trace, is_needed=finding.closed):
            self.result = replace(self.result, notes=(*notes, needed))

    def _holds(self, coverage: Coverage) -> Plan[None]:
        model, bound = self._model, self._settings.sessions
        assert model.privacy is not None
        unmade = privacy_notes.unmade_sends(model, coverage, bound)
        if model.privacy.known or coverage.either:
            self.result = replace(self.result, verdict="safe", notes=(*unmade, *goal_caveats(model, self._goal.label)))
        else:
            notes = (privacy_notes.no_either(self._goal, bound), *unmade)
            self.result = replace(self.result, verdict="unreached", notes=notes)
        if self._logic == "core" and any(map(extended.can_matter, model.worlds)):
            yield from self._in_extended_logic(self.result)

    def _in_extended_logic(self, held: GoalResult) -> Plan[None]:
        """The logics differ only in what a session can be handed, so the empty cast needs no second look."""
        patterns = _PATTERNS_IN_EXTENDED
        for size in range(1, held.cleared + 1):
            self.result = replace(held, notes=(*held.notes, extended.unfinished(size - 1)))
            finding = yield Ask(Query(Distinguish(), size, "extended"), patterns)
            if finding.trace is not None:
                attack = self._checked(finding.trace, "extended")
                self.result = replace(held, extended_attack=attack, notes=(*held.notes, extended.warning(attack)))
            if not finding.closed:
                return
            patterns -= finding.patterns
        self.result = held

    def _checked(self, trace: Trace, logic: Logic) -> Attack:
        from sayso.logic.contrast import prove_contrast

        attack = prove_contrast(self._model, trace, logic)
        with must_be_accepted(f"the attack on {self._goal.label}"):
            check_attack(self._model, attack)
        return attack

    def _limit_notes(self, missed: str) -> tuple[Diagnostic, ...]:
        if self._limited is None:
            return ()
        if self._settings.engine == "reference":
            return (privacy_notes.small_inputs(missed),)
        return (limit_note(self._limited, missed),)
