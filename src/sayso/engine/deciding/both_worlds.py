"""An ordinary goal of a model with two worlds. It is decided in each, and holds only if it does in both."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Final

from sayso.engine.deciding.plans import Ask, Finding, Plan, in_world, note
from sayso.engine.deciding.verdicts import GoalPlan
from sayso.model.diagnostics import Diagnostic
from sayso.model.records import replace
from sayso.model.results import GoalResult, Verdict
from sayso.model.runs import Attack

_SIDES: Final = ("left", "right")


class BothWorlds:
    def __init__(self, plans: Sequence[GoalPlan], *, is_unbounded: bool) -> None:
        self._plans = plans
        self._is_unbounded = is_unbounded

    @property
    def result(self) -> GoalResult:
        return self._merged([plan.result for plan in self._plans])

    def cut_short(self, reason: str) -> GoalResult:
        return self._merged([plan.cut_short(reason) for plan in self._plans])

    def steps(self) -> Plan[None]:
        """The worlds climb together, so that a long search in one does not hold up a small attack in the other."""
        running = [in_world(plan.steps(), side) for side, plan in enumerate(self._plans)]
        asks = {side: ask for side, plan in enumerate(running) if (ask := _resume(plan, None)) is not None}
        while asks := {side: ask for side, ask in asks.items() if self._can_matter(side, ask)}:
            side = min(asks, key=lambda side: (asks[side].budget is not None, asks[side].query.sessions))
            if (ask := _resume(running[side], (yield asks.pop(side)))) is not None:
                asks[side] = ask

    def _can_matter(self, side: int, ask: Ask) -> bool:
        """Once the other world has an attack, only a smaller one can."""
        own, attack = self._plans[side].result, self._plans[1 - side].result.attack
        if attack is None or own.attack is not None:
            return True
        return own.verdict == "unknown" and ask.query.sessions < attack.sessions

    def _merged(self, results: list[GoalResult]) -> GoalResult:
        left, right = results
        losses = tuple(dict.fromkeys(left.losses + right.losses))
        if (attack := _smallest(left.attack, right.attack)) is not None:
            broken, other = (left, right) if attack is left.attack else (right, left)
            notes = broken.notes
            if other.verdict in ("unknown", "attack") and other.cleared < attack.sessions - 1:
                world = _SIDES[1 - attack.run.world]
                notes += (note(f"the search may have missed an attack with fewer sessions in the {world} world"),)
            return replace(broken, cleared=min(left.cleared, right.cleared), notes=notes, losses=losses)
        verdict = self._verdict({left.verdict, right.verdict})
        if verdict == "unknown":
            cleared = min(result.cleared for result in results if result.verdict == "unknown")
            notes = _notes([result.notes if result.verdict == "unknown" else () for result in results])
            return replace(_bare(left, verdict), cleared=cleared, notes=notes, losses=losses)
        return replace(
            _bare(left, verdict),
            cleared=min(left.cleared, right.cleared),
            reached_by=left.reached_by or right.reached_by,
            extended_attack=_smallest(left.extended_attack, right.extended_attack),
            attack_past_bound=_smallest(left.attack_past_bound, right.attack_past_bound),
            notes=_notes([_with_vacuity(result, verdict) for result in results]),
            losses=losses,
        )

    def _verdict(self, verdicts: set[Verdict]) -> Verdict:
        if len(verdicts) == 1:
            return verdicts.pop()
        if "unknown" in verdicts:
            return "unknown"
        if "reached" in verdicts:
            return "unreached"
        return "proved" if self._is_unbounded else "safe"


def _resume(plan: Plan[None], finding: Finding | None) -> Ask | None:
    try:
        return next(plan) if finding is None else plan.send(finding)
    except StopIteration:
        return None


def _smallest(*attacks: Attack | None) -> Attack | None:
    return min(filter(None, attacks), key=lambda attack: attack.sessions, default=None)


def _bare(result: GoalResult, verdict: Verdict) -> GoalResult:
    return GoalResult(result.label, result.role, verdict, restrictions=result.restrictions)


def _with_vacuity(result: GoalResult, merged: Verdict) -> tuple[Diagnostic, ...]:
    if result.verdict == "unreached" != merged:
        return (note("no run gets to this goal"), *result.notes)
    return result.notes


def _notes(by_world: list[tuple[Diagnostic, ...]]) -> tuple[Diagnostic, ...]:
    """A note that only one world has says which."""
    notes = (
        found if found in by_world[1 - side] else replace(found, message=f"in the {name} world, {found.message}")
        for side, name in enumerate(_SIDES)
        for found in by_world[side]
    )
    return tuple(dict.fromkeys(notes))
