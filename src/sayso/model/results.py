"""What `verify` and `derive` answer."""

from __future__ import annotations

from typing import Literal, TypeAlias

from sayso.model.diagnostics import Diagnostic
from sayso.model.formulas import Logic, Part
from sayso.model.proofs import Proof
from sayso.model.protocol import Model
from sayso.model.records import dataclass, field
from sayso.model.runs import Attack, Run

Verdict: TypeAlias = Literal["attack", "safe", "proved", "unreached", "unknown", "reached"]


@dataclass(frozen=True, slots=True)
class GoalResult:
    label: str
    role: str | None
    verdict: Verdict
    attack: Attack | None = None
    cleared: int = 0
    """There is no attack with this many sessions or fewer."""
    reached_by: Run | None = None
    """For a goal that holds, a checked run that gets to it."""
    extended_attack: Attack | None = None
    """For a goal that holds in the core logic, an attack in the extended one."""
    notes: tuple[Diagnostic, ...] = ()
    """What to read beside the verdict: why it is `unreached` or `unknown`, or the caveats on one that holds."""
    patterns: int = field(default=0, compare=False)
    seconds: float = field(default=0.0, compare=False)
    attack_past_bound: Attack | None = None
    """For a goal that is `safe`, a smallest attack, which takes more sessions than the bound."""
    restrictions: tuple[str, ...] = ()
    """The options that kept some runs from being considered."""
    losses: tuple[str, ...] = ()
    """What the intruder may be given for this goal, such as `later sk(A)`."""


@dataclass(frozen=True, slots=True)
class Report:
    file: str
    logic: Logic
    sessions: int
    goals: tuple[GoalResult, ...]
    warnings: tuple[Diagnostic, ...]
    model: Model = field(repr=False)
    unbounded: bool = False
    """There was no bound, and `sessions` is no less than any that a verdict speaks of."""

    @property
    def bound(self) -> int | None:
        return None if self.unbounded else self.sessions


@dataclass(frozen=True, slots=True)
class Progress:
    """Where a long verification stands."""

    file: str
    goal: str
    sessions: int
    """The bound being searched."""
    patterns: int
    seconds: float


@dataclass(frozen=True, slots=True)
class Answer:
    derivable: bool
    proof: Proof | None = None
    missing: Part | None = None
    """When not derivable, the part of the goal that fails."""
