"""What the search is asked and what it answers: plain data that can travel to another process."""

from __future__ import annotations

from typing import TYPE_CHECKING, TypeAlias

from sayso.model.formulas import Logic
from sayso.model.records import dataclass, field
from sayso.model.runs import Run

if TYPE_CHECKING:
    from sayso.model.traces import Trace

Path: TypeAlias = tuple[int, ...]
"""A part of the search tree, the same in every process. The empty path is the whole tree."""


@dataclass(frozen=True, slots=True)
class Break:
    """Find a run that breaks the goal with this label."""

    label: str


@dataclass(frozen=True, slots=True)
class Reach:
    """Find a run that ends as a session with honest parameters takes one of these steps."""

    places: tuple[tuple[int, int], ...]
    """Each as (index of role, index of step)."""
    despite: str | None = None
    """The label of a goal whose losses the run may use. The places are then those of its claims."""


@dataclass(frozen=True, slots=True)
class Distinguish:
    """Find a trace of one world that the other lacks, for a cast of exactly `Query.sessions` sessions."""

    honest: bool = False
    """Only casts whose parameters are all honest count."""


@dataclass(frozen=True, slots=True)
class Query:
    aim: Break | Reach | Distinguish
    sessions: int
    logic: Logic
    apart: bool = False
    """Look only for runs in which no session has one agent for two parameters."""
    hidden_speakers: bool = False
    """Ask about the secrets as `with_hidden_speakers` restates them."""
    effort: int | None = None
    """A slice ends after this many patterns, even if it has time left."""
    world: int = 0
    """The world that a `Break` or a `Reach` is about."""


@dataclass(frozen=True, slots=True)
class Coverage:
    """What the runs of a search for a `Distinguish` did. The union over all slices and smaller casts misses nothing."""

    sends: frozenset[tuple[int, int]] = frozenset()
    """Each send made in either world, as (index of role, index of step)."""
    either: bool = False
    """Some run sent, received, tested or looked up something written with `either`."""

    def __or__(self, other: Coverage) -> Coverage:
        return Coverage(self.sends | other.sends, self.either or other.either)


@dataclass(frozen=True, slots=True)
class Outcome:
    run: Run | None
    """A run that meets the aim with at most that many sessions, without its proofs."""
    rest: tuple[Path, ...]
    """The parts not yet searched when time ran out. Without a run, the question stays open until they all are."""
    cut: bool
    """The bound held the search back somewhere. If it did so nowhere, the answer stands for every bound."""
    patterns: int
    limit: str | None = None
    """A limit that made the search give up a branch. Without a run, the question then stays open."""
    trace: Trace | None = None
    """What meets a `Distinguish`, in place of a run. It has no recipes."""
    coverage: Coverage = field(default_factory=Coverage)
