"""Which plan decides a goal."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Protocol

from sayso.engine.deciding.evidence import Evidence
from sayso.engine.deciding.plans import Plan
from sayso.engine.deciding.verdicts import GoalPlan
from sayso.engine.settings import Settings
from sayso.model.formulas import Logic
from sayso.model.protocol import Goal, Model
from sayso.model.results import GoalResult


class Decision(Protocol):
    @property
    def result(self) -> GoalResult:
        """True at every moment, so the plan can be dropped at any point."""

    def steps(self) -> Plan[None]: ...

    def cut_short(self, reason: str) -> GoalResult:
        """The result if the plan is dropped now, for this reason."""


def decisions(model: Model, goals: Iterable[Goal], logic: Logic, settings: Settings) -> Iterator[Decision]:
    worlds = [(world, Evidence(world)) for world in model.worlds]
    for goal in goals:
        if goal.privacy:
            from sayso.engine.deciding.privacy import PrivacyPlan

            yield PrivacyPlan(model, goal, logic, settings)
            continue
        plans = [GoalPlan(world, world.goal(goal.label), logic, settings, evidence) for world, evidence in worlds]
        if model.privacy is None:
            yield plans[0]
        else:
            from sayso.engine.deciding.both_worlds import BothWorlds

            yield BothWorlds(plans, is_unbounded=settings.unbounded)
