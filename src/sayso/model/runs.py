"""Ground runs and attacks."""

from __future__ import annotations

from typing import TYPE_CHECKING

from sayso.model.formulas import Logic, Message
from sayso.model.proofs import Proof
from sayso.model.records import dataclass, field
from sayso.model.terms import Term, Var

if TYPE_CHECKING:
    from sayso.model.recipes import Test
    from sayso.model.traces import Trace


@dataclass(frozen=True, slots=True)
class Session:
    role: int
    """An index into `Model.roles`."""
    values: dict[Var, Term]
    """A ground value for each parameter, each fresh name, and each variable of the steps taken."""


@dataclass(frozen=True, slots=True)
class Move:
    """A session takes its next step. Sessions take their steps in order and leave none out."""

    session: int
    """An index into `Run.sessions`. The session's number, as shown and as carried by fresh names, is one more."""
    step: int
    proofs: tuple[Proof, ...] = ()
    """For a receive, a proof of each part. The search leaves them out; they are filled in before checking."""


@dataclass(frozen=True, slots=True)
class Lose:
    """The intruder gets a term by one of the goal's losses. It is no step of the session."""

    session: int
    term: Term


@dataclass(frozen=True, slots=True)
class Run:
    sessions: tuple[Session, ...]
    moves: tuple[Move | Lose, ...]
    judged: int | None = None
    """The session that the goal is judged for; None for a goal outside every role.

    Except for a secret that is not `so_far`, that session's claim is the last move.
    """
    world: int = 0
    """It is a run of `Model.world` of this."""

    @property
    def steps(self) -> list[Move]:
        """The moves that are no losses."""
        return [move for move in self.moves if isinstance(move, Move)]


@dataclass(frozen=True, slots=True)
class Rival:
    """A run of the other world, as far as it follows a trace. It serves the story; the checker lists its own."""

    run: Run
    messages: tuple[Message, ...]
    """One for each move of the trace that it makes."""
    test: Test | None
    """What tells it apart; None if it cannot make the next move."""
    passes: bool = False
    """The outcome of the test in this run. The attack's run has the other."""


@dataclass(frozen=True, slots=True)
class Attack:
    goal: str
    logic: Logic
    run: Run
    proof: Proof | None = None
    """For a secret, how the intruder derives it at the end of the run."""
    trace: Trace | None = None
    """Against a privacy goal, what the intruder sees and does. The run then has the whole cast as its sessions, idle
    ones too, and no move for a refused message."""
    tests: tuple[Test, ...] = ()
    """Each run of the other world with the trace's moves differs from this one in one of these."""
    rivals: tuple[Rival, ...] = field(default=(), compare=False)
    """Those that get furthest come first."""

    @property
    def sessions(self) -> int:
        return len(self.run.sessions)
