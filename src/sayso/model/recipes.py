"""How the intruder makes a term from what it has, and the tests by which it tells two runs apart."""

from __future__ import annotations

from typing import TypeAlias

from sayso.model.records import dataclass
from sayso.model.terms import Term


@dataclass(frozen=True, slots=True)
class Public:
    term: Term
    """A public name, or one of the keys of agents that the intruder starts with in every model."""


@dataclass(frozen=True, slots=True)
class Initial:
    index: int
    """Of a term without variables in `Model.knowledge`."""


@dataclass(frozen=True, slots=True)
class Seen:
    """One of the terms `shown` by a part of a message sent in the trace. All three count from 0."""

    move: int
    part: int
    hole: int


@dataclass(frozen=True, slots=True)
class Build:
    fn: str
    """A public function."""
    args: tuple[Recipe, ...]


@dataclass(frozen=True, slots=True)
class Open:
    """Fails unless the term and the keys fit the rule."""

    rule: int
    """An index into `Theory.rules`."""
    major: Recipe
    keys: tuple[Recipe, ...]


Recipe: TypeAlias = Public | Initial | Seen | Build | Open


@dataclass(frozen=True, slots=True)
class Succeeds:
    recipe: Recipe


@dataclass(frozen=True, slots=True)
class Same:
    """Both recipes succeed, and give one term."""

    left: Recipe
    right: Recipe


@dataclass(frozen=True, slots=True)
class Verifies:
    """The recipes give some `sign(m, k)` and `pk(k)`."""

    signature: Recipe
    key: Recipe


@dataclass(frozen=True, slots=True)
class Shaped:
    """The message sent at this move has the `shape` that the trace shows."""

    move: int


Test: TypeAlias = Succeeds | Same | Verifies | Shaped
