"""The paths of a role as one tree. A session is a node whose symbol is its position, and that holds its values."""

from __future__ import annotations

from typing import Final, final

from sayso.model.formulas import Formula, Part
from sayso.model.skeletons import speaker_holes, split
from sayso.search.privacy.terms.matching import Values
from sayso.search.privacy.terms.nodes import Node, Symbol

END: Final = 0
"""Nothing that the session could still do makes a difference."""
LOCAL: Final = 1
"""Tests and choices whose outcome is the same at every moment."""
SHARED: Final = 2
"""Transactions on a table that changes."""
SEND: Final = 3
ANONYMOUS: Final = 4
RECV: Final = 5

COMPARE: Final = 0
LOOK_UP: Final = 1
INSERT: Final = 2
DELETE: Final = 3


@final
class Shape:
    """The skeletons of a message. Its holes are counted across all parts."""

    def __init__(self, number: int, message: tuple[Part, ...]) -> None:
        self.number = number
        self.skeletons: list[Part] = []
        self.starts = [0]
        """The first hole of each part, and then the number of holes."""
        self.speakers: list[int] = []
        for part in message:
            skeleton, terms = split(part)
            self.skeletons.append(skeleton)
            self.speakers += [self.starts[-1] + hole for hole in speaker_holes(skeleton)]
            self.starts.append(self.starts[-1] + len(terms))
        self.asserts = any(isinstance(part, Formula) for part in message)


@final
class Action:
    def __init__(self, kind: int, term: Node, others: tuple[Node, ...] = (), denied: bool = False) -> None:
        self.kind = kind
        self.term = term
        self.others = others
        """What the term may equal, or the rows of a table that never changes."""
        self.denied = denied
        self.shared = False
        self.has_either = False
        self.either_rows: list[Node] = []
        """Patterns for the rows written with `either` that this lookup could find."""


@final
class Edge:
    def __init__(self, actions: list[Action], target: Position) -> None:
        self.actions = actions
        self.target = target


@final
class Position:
    def __init__(self, kind: int, place: int, moves: int, terms: Node, shape: Shape) -> None:
        self.kind = kind
        self.symbol = Symbol("", False, place)
        self.moves = moves
        """How many sends and receives under its own name the session has made."""
        self.terms = terms
        """The group of the message's holes."""
        self.shape = shape
        self.edges: list[Edge] = []
        """A send or a receive has one, without actions."""
        self.live: list[Node] = []
        """The slots that are used from here on."""
        self.places: list[tuple[int, int]] = []
        self.has_either = False
        self.early = False
        """No session of the role acts on others between its last named move and this one, in either world."""
        self.late = False
        """Nor between this move and the next."""
        self.fades = False
        """Transactions that fail here always will."""

    def session(self, values: Values) -> Node:
        return self.symbol.apply(tuple([values.get(slot, slot) for slot in self.live]))

    def values(self, session: Node) -> Values:
        found: Values = {}
        for index in range(len(self.live)):
            if not session.args[index].has_slot:
                found[self.live[index]] = session.args[index]
        return found
