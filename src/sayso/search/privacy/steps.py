"""A node of the search tree: a state, a move to make in it, and perhaps recipes to put in first."""

from __future__ import annotations

from typing import final

from sayso.search.privacy.intruder.exclusions import narrowed
from sayso.search.privacy.intruder.frames import Frame, Refiner
from sayso.search.privacy.intruder.splitting import Refinement
from sayso.search.privacy.states import Move, Possibility, State
from sayso.search.privacy.terms.matching import Values, leaves
from sayso.search.privacy.terms.store import Store


@final
class Step:
    def __init__(self, state: State, move: Move, unused: int, refinement: Refinement | None, depth: int) -> None:
        self.state = state
        self.move = move
        self.unused = unused
        """The lowest number that no variable has."""
        self.refinement = refinement
        self.depth = depth
        """How often this move has been refined."""

    def refined(self) -> Step | None:
        """With the recipes put in. None if one is no longer canonical: another branch has the same terms."""
        refinement, state = self.refinement, self.state
        if refinement is None:
            return self
        images, domain = refinement.images, refinement.domain
        refiners: dict[Frame, Refiner] = {}
        possibilities: list[Possibility] = []
        for each in state.possibilities:
            if each.frame not in refiners:
                refiners[each.frame] = Refiner(each.frame, images, domain)
            refiner = refiners[each.frame]
            sessions = tuple([refiner.term(session) for session in each.sessions])
            table = tuple([refiner.term(row) for row in each.table])
            possibilities.append(Possibility(each.world, refiner.frame, sessions, table, each.turn))
        moves = [move.refined(images, domain) for move in state.moves]
        last, frame = self.move.refined(images, domain), possibilities[0].frame
        if frame.has_twins and not all(_is_canonical(frame, move) for move in [*moves, last] if move.receives):
            return None
        state = state.successor(moves, possibilities, narrowed(refinement.exclusions, images, domain))
        return Step(state, last, self.unused, None, self.depth)


def _is_canonical(frame: Frame, move: Move) -> bool:
    return all(frame.recipe(frame.value(recipe)) is recipe for recipe in move.recipes.args)


def retire(store: Store, state: State) -> None:
    """A variable that no possibility holds any more can never matter, and becomes the new name that it acts as."""
    used = live = 0
    for move in state.moves:
        used |= move.recipes.mask
        if move.shape.asserts:
            live |= move.recipes.mask
    for each in state.possibilities:
        if not used & ~live:
            return
        live |= each.frame.mask
        for node in each.sessions + each.table:
            live |= node.mask
    dead = used & ~live
    if dead:
        names: Values = {}
        for move in state.moves:
            if move.recipes.mask & dead:
                for variable in leaves(move.recipes, {}):
                    names[variable] = store.own(variable.number, variable.sort)
        state.moves = [move.refined(names, dead) for move in state.moves]
        state.exclusions = narrowed(state.exclusions, names, dead)
