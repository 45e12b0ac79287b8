"""One node of the search tree: an attack, or its children."""

from __future__ import annotations

from typing import Final

from sayso.model.traces import Trace
from sayso.search.privacy.assertions.handing import DOUBTFUL, NO, YES
from sayso.search.privacy.grounding import ground
from sayso.search.privacy.intruder.frames import Frame
from sayso.search.privacy.moving import Mover
from sayso.search.privacy.ordering import is_out_of_order
from sayso.search.privacy.schedule import next_steps
from sayso.search.privacy.space import Space
from sayso.search.privacy.states import COVER, Possibility, State
from sayso.search.privacy.steps import Step, retire

MOST_REFINEMENTS: Final = 1000


def expand(space: Space, node: Step) -> Trace | list[Step]:
    step = node.refined()
    if step is None:
        return []
    if step.depth > MOST_REFINEMENTS:
        space.limit = f"the recipes of one move were refined more than {MOST_REFINEMENTS:,} times"
        return []
    mover = Mover(space, step)
    going_on: list[State] = []
    for state in mover.make():
        world = state.possibilities[0].world
        if any(each.world != world for each in state.possibilities):
            going_on.append(state)
        else:
            lead = _real_lead(mover, state)
            if lead is not None:
                return ground(space, state, lead)
    children: list[Step] = []
    for state in going_on:
        state.exclusions = mover.splitter.exclusions
        retire(space.store, state)
        if not (space.reduce and is_out_of_order(state)):
            children += next_steps(space, state, step.unused)
    for refinement in mover.splitter.refinements:
        children.append(Step(step.state, step.move, refinement.unused, refinement, step.depth + 1))
    return children


def _real_lead(mover: Mover, state: State) -> Possibility | None:
    """With `or`, recipes put in since an assertion was handed over may have made it underivable."""
    leads: dict[Frame, Possibility] = {each.frame: each for each in state.possibilities if each.turn != COVER}
    for lead in leads.values():
        verdict = YES
        for index, move in enumerate(state.moves):
            if verdict != NO and move.receives and move.shape.asserts:
                verdict = min(verdict, mover.handing.verdict(lead.world, lead.frame, state.moves[:index], move))
        if verdict == YES:
            return lead
        if verdict == DOUBTFUL:
            mover.space.limit = "it is open whether some input lets the intruder derive an assertion with `or`"
    return None
