"""The searches that follow a verdict that holds. They add caveats, and may turn `safe` into `proved`."""

from __future__ import annotations

from collections.abc import Callable

from sayso.engine.deciding import extended, hidden_speaker, past_bound
from sayso.engine.deciding.evidence import Evidence
from sayso.engine.deciding.plans import Budget, Finding, Plan, deepen
from sayso.model.formulas import Logic
from sayso.model.protocol import Goal, Model
from sayso.model.records import replace
from sayso.model.results import GoalResult
from sayso.search.query import Break


class Scrutiny:
    """`publish` gets each result that is to stand if the plan is dropped there."""

    def __init__(
        self, model: Model, goal: Goal, logic: Logic, evidence: Evidence, publish: Callable[[GoalResult], None]
    ) -> None:
        self._model = model
        self._goal = goal
        self._logic = logic
        self._evidence = evidence
        self._publish = publish

    def steps(self, held: GoalResult, cleared: Finding, bounds: range) -> Plan[None]:
        """`cleared` is the search that the verdict rests on, and `bounds` are those that it speaks of."""
        secret = hidden_speaker.restated(self._model, self._goal)
        pending = () if secret is None else (hidden_speaker.unfinished(self._goal, secret),)
        if self._logic == "core" and extended.can_matter(self._model):
            held = yield from self._in_extended_logic(replace(held, notes=(*held.notes, *pending)), bounds)
            held = replace(held, notes=tuple(found for found in held.notes if found not in pending))
        if secret is not None and held.extended_attack is None:
            self._publish(replace(held, notes=(*held.notes, *pending)))
            notes = yield from hidden_speaker.caveats(self._model, self._goal, secret, bounds, self._logic)
            held = replace(held, notes=(*held.notes, *notes))
        self._publish(held)
        if not cleared.never:
            self._publish((yield from self._past_bound(held, cleared)))

    def _in_extended_logic(self, held: GoalResult, bounds: range) -> Plan[GoalResult]:
        so_far = held

        def on_cleared(sessions: int) -> None:
            nonlocal so_far
            so_far = replace(held, notes=(*held.notes, extended.unfinished(sessions)))
            self._publish(so_far)

        on_cleared(0)
        finding = yield from deepen(Break(held.label), bounds, "extended", Budget(extended.PATTERNS), on_cleared)
        if finding.run is None:
            return held if finding.closed else so_far
        attack = self._evidence.attack(held.label, finding.run, "extended")
        return replace(held, extended_attack=attack, notes=(*held.notes, extended.warning(attack)))

    def _past_bound(self, held: GoalResult, cleared: Finding) -> Plan[GoalResult]:
        finding = yield from past_bound.look(self._model, Break(held.label), self._logic, cleared)
        if finding.run is None:
            return replace(held, verdict="proved") if finding.never else held
        attack = self._evidence.attack(held.label, finding.run, self._logic)
        return replace(held, attack_past_bound=attack, notes=(*held.notes, past_bound.warning(attack)))
