"""The question that the search for privacy puts to the logic."""

from __future__ import annotations

from collections.abc import Sequence

from sayso.logic.context import Context
from sayso.logic.knowledge import intruder_knowledge
from sayso.model.formulas import Logic, Part
from sayso.model.protocol import Model


def follows(world: Model, logic: Logic, given: Sequence[Part], goal: Part) -> bool:
    """Whether the intruder of this world, having seen the given parts, can derive the goal. All are ground."""
    context = Context(intruder_knowledge(world.theory, world.knowledge), logic)
    for part in given:
        context.learn(part)
    return context.holds(goal)
