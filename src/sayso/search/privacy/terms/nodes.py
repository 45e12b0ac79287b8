"""Terms, patterns and recipes. Each is made once, so two are equal exactly when they are one object.

The intruder's open choices are *variables*. Each stands for a recipe, and in every possibility for that recipe's value
there. Until a comparison calls for more, a variable behaves as a new name of the intruder's.
"""

from __future__ import annotations

from typing import Final, final

from sayso.model.terms import AGENT, DISHONEST, Name

APP: Final = 0
NAME: Final = 1
ENTRY: Final = 2
"""In a recipe, a term that the intruder holds and could not build."""
SLOT: Final = 3
"""A variable of a role, of a rule or of an `exists`. It is no choice of the intruder's."""
INPUT: Final = 4
"""A variable for any recipe over the entries within its horizon."""
CHOICE: Final = 5
"""A variable for a public name of its sort."""

HONEST: Final = "honest agent"
"""The name of an agent has this sort or `DISHONEST`. Both fit `AGENT`."""


@final
class Symbol:
    """A function, or anything else that has arguments: a row, a group of terms, the state of a session."""

    def __init__(self, name: str, public: bool = False, place: int = -1) -> None:
        self.name = name
        self.public = public
        self.place = place
        """For the state of a session, the index of its position."""
        self.keys: list[Node] = []
        """The patterns with this head whose instances the intruder starts with."""
        self.made: dict[tuple[Node, ...], Node] = {}

    def apply(self, args: tuple[Node, ...]) -> Node:
        node = self.made.get(args)
        if node is None:
            node = Node(APP, self, args)
            for arg in args:
                node.mask |= arg.mask
                node.has_slot = node.has_slot or arg.has_slot
                node.has_entry = node.has_entry or arg.has_entry
                node.horizon = max(node.horizon, arg.horizon)
            self.made[args] = node
        return node


@final
class Node:
    def __init__(self, kind: int, symbol: Symbol, args: tuple[Node, ...]) -> None:
        self.kind = kind
        self.symbol = symbol
        self.args = args
        self.number = 0
        self.sort = ""
        self.name: Name | None = None
        """None for a name that the search made up."""
        self.public = False
        """It is a public name, or a variable for one."""
        self.mask = 0
        """A bit for each variable inside."""
        self.has_slot = kind == SLOT
        self.has_entry = kind == ENTRY
        self.horizon = 0
        """How many entries the recipe may need."""
        self.epoch = 0
        """Of an entry: it grows with each receive that came before the entry did."""


LEAF: Final = Symbol("")


def admits(sort: str, term: Node) -> bool:
    """Whether all that the term can be is a name of the sort."""
    return term.sort == sort or (sort == AGENT and (term.sort == HONEST or term.sort == DISHONEST))
