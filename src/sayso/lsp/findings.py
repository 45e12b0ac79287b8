"""What the server asks of a worker, and what it hears back."""

from __future__ import annotations

from typing import TypeAlias

from sayso.engine.settings import Settings
from sayso.model.diagnostics import Diagnostic, Span
from sayso.model.records import dataclass
from sayso.report.console import Tone


@dataclass(frozen=True, slots=True)
class Check:
    path: str
    text: str
    settings: Settings
    verify: bool
    """Without it, only errors and warnings are looked for."""


@dataclass(frozen=True, slots=True)
class Standing:
    """Where a goal stands."""

    label: str
    span: Span
    headline: str
    tone: Tone | None = None
    """None while there is no verdict."""
    notes: tuple[Diagnostic, ...] = ()
    story: str = ""
    """All that `sayso verify` prints for the goal."""


@dataclass(frozen=True, slots=True)
class Findings:
    problems: tuple[Diagnostic, ...] | None = None
    """They replace the earlier ones, which None leaves as they are."""
    goals: tuple[Standing, ...] = ()


Reply: TypeAlias = Findings | None
"""None says that the check is complete."""
