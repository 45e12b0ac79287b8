"""What the intruder sees of a run when privacy is at stake."""

from __future__ import annotations

from sayso.model.formulas import Message
from sayso.model.recipes import Recipe
from sayso.model.records import dataclass
from sayso.model.terms import Name


@dataclass(frozen=True, slots=True)
class Player:
    """One session of a cast."""

    role: str
    """The name alone, as the path that it takes is unseen."""
    agents: tuple[Name, ...]


@dataclass(frozen=True, slots=True)
class Sent:
    session: int | None
    """An index into the cast; None for an anonymous send."""
    message: Message


@dataclass(frozen=True, slots=True)
class Handed:
    session: int
    message: Message
    refused: bool = False
    """It does not match, and the session stops. Such a message holds only terms."""
    recipes: tuple[tuple[Recipe, ...], ...] = ()
    """For each part, one for each hole. The search leaves them out; they are filled in before checking."""


@dataclass(frozen=True, slots=True)
class Trace:
    """Messages are ground, and are those of this world. A fresh name carries its session's number, counted from 1."""

    world: int
    cast: tuple[Player, ...]
    moves: tuple[Sent | Handed, ...]
