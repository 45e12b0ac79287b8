"""A state: the moves so far, and every run of either world that looks like them."""

from __future__ import annotations

from typing import Final, final

from sayso.search.privacy.intruder.exclusions import Exclusion
from sayso.search.privacy.intruder.frames import Frame
from sayso.search.privacy.roles.positions import RECV, Position, Shape
from sayso.search.privacy.roles.stepping import Table
from sayso.search.privacy.terms.matching import Values, replace
from sayso.search.privacy.terms.nodes import Node

COVER: Final = -2
"""The possibility is not the run of the attack that the search is after, but may look like it."""
ANYONE: Final = -1

NOBODY: Final = -1


@final
class Possibility:
    def __init__(self, world: int, frame: Frame, sessions: tuple[Node, ...], table: Table, turn: int) -> None:
        self.world = world
        self.frame = frame
        self.sessions = sessions
        self.table = table
        self.turn = turn
        """If it is a *lead*, one that may be the attack's run, the session that takes that run's next step."""

    def leads(self, session: int) -> bool:
        return self.turn == ANYONE or self.turn == session


@final
class Move:
    """The first move of a trace is the start, whose recipes are the agents of the cast."""

    def __init__(self, session: int, at: Position, shape: Shape, recipes: Node, known: int) -> None:
        self.session = session
        """`NOBODY` for the start and for anonymous sends."""
        self.at = at
        """Where some possibility makes it. Only what is the same in all of them is read from here."""
        self.shape = shape
        self.recipes = recipes
        """A group with one for each hole."""
        self.known = known
        """The number of entries before the move."""
        self.receives = at.kind == RECV
        self.refused = self.receives and shape is not at.shape

    def refined(self, images: Values, domain: int) -> Move:
        if not self.recipes.mask & domain:
            return self
        return Move(self.session, self.at, self.shape, replace(self.recipes, images, domain), self.known)


@final
class State:
    def __init__(
        self, cast: tuple[int, ...], moves: list[Move], possibilities: list[Possibility], exclusions: list[Exclusion]
    ) -> None:
        self.cast = cast
        """The role of each session."""
        self.moves = moves
        self.possibilities = possibilities
        self.exclusions = exclusions
        self.begun = 0
        """A bit for each session that has done more than make its opening sends."""
        self.exposed = 0
        """The number of entries at the last receive."""
        self.void = False
        """The last receive, and its session's sends since, have told the intruder nothing."""

    def successor(self, moves: list[Move], possibilities: list[Possibility], exclusions: list[Exclusion]) -> State:
        state = State(self.cast, moves, possibilities, exclusions)
        state.begun, state.exposed, state.void = self.begun, self.exposed, self.void
        return state
