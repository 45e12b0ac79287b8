"""When two terms are one speaker: they are equal, or one is an agent and the other its public key."""

from __future__ import annotations

from typing import Final, final

from sayso.model.terms import AGENT
from sayso.search.state.bindings import Bindings
from sayso.search.state.cells import VAR, Cell, resolved, same, value
from sayso.search.state.vocabulary import Vocabulary

EQUAL: Final = 0
KEY_FOR_AGENT: Final = 1
AGENT_FOR_KEY: Final = 2
SPELLINGS: Final = (EQUAL, KEY_FOR_AGENT, AGENT_FOR_KEY)
"""The ways to be one speaker. They exclude each other."""


@final
class Speaker:
    """A term before `says`, as written and with shadows in place of hidden variables."""

    def __init__(self, written: Cell, real: Cell) -> None:
        self.written = written
        self.real = real

    def resolve(self) -> None:
        self.written = resolved(self.written)
        self.real = resolved(self.real)

    def unify(self, other: Speaker, spelling: int, vocabulary: Vocabulary, bindings: Bindings) -> bool:
        """Make the two one speaker in this way. On failure some bindings may remain."""
        if spelling == EQUAL:
            return bindings.unify(self.real, other.real) and bindings.unify(self.written, other.written)
        agent = Cell(VAR, vocabulary.sort_mask(AGENT))
        key = vocabulary.apply("pk", [vocabulary.apply("sk", [agent])])
        mine, theirs = (key, agent) if spelling == KEY_FOR_AGENT else (agent, key)
        return bindings.unify_all(
            [(mine, self.real), (theirs, other.real), (mine, self.written), (theirs, other.written)]
        )


def same_speaker(one: Cell, other: Cell, vocabulary: Vocabulary) -> bool:
    """Whether they are one speaker whatever their free variables become."""
    return same(_plain(one, vocabulary), _plain(other, vocabulary))


def _plain(speaker: Cell, vocabulary: Vocabulary) -> Cell:
    key = value(speaker)
    if key.op == vocabulary.ops["pk"] and value(key.left).op == vocabulary.ops["sk"]:
        owner = value(value(key.left).left)
        if owner.mask & ~vocabulary.sort_mask(AGENT) == 0:
            return owner
    return speaker
