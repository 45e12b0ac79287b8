"""What `verify` and `derive` answer."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Literal, TypeAlias

from sayso.model.diagnostics import Diagnostic
from sayso.model.formulas import Logic, Part
from sayso.model.proofs import Proof
from sayso.model.protocol import Model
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
    """What to read beside the verdict: why it is `unreached` or `unknown`, or which extended rule breaks it."""
    patterns: int = field(default=0, compare=False)
    seconds: float = field(default=0.0, compare=False)


@dataclass(frozen=True, slots=True)
class Report:
    file: str
    logic: Logic
    sessions: int
    goals: tuple[GoalResult, ...]
    warnings: tuple[Diagnostic, ...]
    model: Model = field(repr=False)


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
