"""What all steps of the search for one model share."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TypeAlias, final

from sayso.model.formulas import Logic, Part
from sayso.model.protocol import Model
from sayso.model.terms import variables
from sayso.search.privacy.intruder.openings import Openings
from sayso.search.privacy.roles.positions import Position, Shape
from sayso.search.privacy.roles.programs import Programs
from sayso.search.privacy.roles.stepping import Tally
from sayso.search.privacy.terms.nodes import Node
from sayso.search.privacy.terms.store import Store

Follows: TypeAlias = Callable[[Model, Logic, Sequence[Part], Part], bool]
"""Whether the intruder of a world, having seen some ground parts, can derive another."""


@final
class Space:
    def __init__(self, model: Model, follows: Follows, reduce: bool) -> None:
        assert model.privacy is not None, "only a model with two worlds can be asked about privacy"
        self.model = model
        self.follows = follows
        self.reduce = reduce
        self.store = store = Store(model.theory)
        self.openings = Openings(store)
        self.programs = Programs(store, model, model.privacy)
        self.knowledge = [
            store.group.apply(tuple([store.node(term, {}) for term in world.knowledge if not variables(term)]))
            for world in model.worlds
        ]
        self.answers: dict[tuple[int, str, frozenset[tuple[Shape, Node]], Shape, int, Node], bool] = {}
        """What `follows` has said."""
        self.logic: Logic = model.logic
        self.tally = Tally()
        self.limit: str | None = None

    def position(self, session: Node) -> Position:
        return self.programs.positions[session.symbol.place]

    def size(self) -> int:
        """How much has been made and kept."""
        symbols = [*self.store.symbols.values(), *[position.symbol for position in self.programs.positions]]
        return sum([len(symbol.made) for symbol in symbols]) + 10 * len(self.answers)
