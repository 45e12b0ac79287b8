"""What a session has received and sent so far, and so what in its next send can be new to the intruder."""

from __future__ import annotations

from typing import final

from sayso.model.terms import Var
from sayso.search.state.cells import NAME, Cell, components, contains, is_unsorted, leaves, resolved
from sayso.search.state.vocabulary import Scope
from sayso.search.terms.intruder import Intruder
from sayso.search.terms.positions import Position


@final
class History:
    """What has happened on one path, up to a step."""

    def __init__(self) -> None:
        self.scope: Scope = {}
        self.variables: dict[Var, Cell] = {}
        self.received: list[Cell] = []
        self.heard: list[Cell] = []
        """Assertions that the intruder has derived."""
        self.sent: list[Cell] = []
        self.released: set[Cell] = set()
        """The atoms of all that has been sent or written to a table."""

    def copy(self) -> History:
        twin = History()
        twin.scope = dict(self.scope)
        twin.variables = self.variables
        twin.received = list(self.received)
        twin.heard = list(self.heard)
        twin.sent = list(self.sent)
        twin.released = set(self.released)
        return twin

    def has_received(self) -> list[Cell]:
        return [resolved(term) for term in self.received]

    def release(self, terms: list[Cell]) -> None:
        """Note that the terms leave the session."""
        clear = _clear(terms)
        for name in leaves(terms):
            if name.exposed and name not in self.released and name not in clear:
                name.exposed = False
            self.released.add(name)
        self.sent += terms

    def news(self, terms: list[Cell], received: list[Cell], intruder: Intruder) -> list[Position]:
        """What has been received or sent in the clear is no news elsewhere, and nor is anything inside it."""
        old, clear = [cell for term in received + self.sent for cell in components(term, [])], _clear(terms)
        has_sums = intruder.vocabulary.theory.has_sums
        found: list[Position] = []
        for outer in clear:
            if not contains(old, outer):
                positions = intruder.destructors.positions(outer)
                inner = {position.term for position in positions if position.term is not outer}
                # A variable in a sum is taken off only if it is known before the send, so until then it counts.
                alongside = [cell for cell in clear if not (has_sums and is_unsorted(cell))]
                stale = {cell for cell in inner if contains(old, cell) or contains(alongside, cell)}
                for position in positions:
                    public = position.term.op <= NAME and intruder.vocabulary.is_public(position.term)
                    if not public and position.term not in stale and stale.isdisjoint(position.through):
                        found.append(position)
        return found


def _clear(terms: list[Cell]) -> list[Cell]:
    """What splitting pairs gives, each term once."""
    found: list[Cell] = []
    for term in terms:
        for cell in components(term, []):
            if not contains(found, cell):
                found.append(cell)
    return found
