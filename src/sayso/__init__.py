"""Sayso verifies security protocols whose messages carry logical assertions."""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from sayso.api import Interrupted, derive, lint, replay, verify
    from sayso.checker import Rejection
    from sayso.model.diagnostics import Diagnostic, InternalError, ModelError
    from sayso.model.proofs import Proof
    from sayso.model.results import Answer, GoalResult, Report
    from sayso.model.runs import Attack
    from sayso.model.show import show

__all__ = [
    "Answer",
    "Attack",
    "Diagnostic",
    "GoalResult",
    "InternalError",
    "Interrupted",
    "ModelError",
    "Proof",
    "Rejection",
    "Report",
    "derive",
    "lint",
    "replay",
    "show",
    "verify",
]

_HOMES = {
    "api": ("Interrupted", "derive", "lint", "replay", "verify"),
    "checker": ("Rejection",),
    "model.diagnostics": ("Diagnostic", "InternalError", "ModelError"),
    "model.proofs": ("Proof",),
    "model.results": ("Answer", "GoalResult", "Report"),
    "model.runs": ("Attack",),
    "model.show": ("show",),
}


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})


if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        """Load each name on first use: importing one layer, such as the checker, must not bring in the others."""
        for module, names in _HOMES.items():
            if name in names:
                return getattr(import_module(f"sayso.{module}"), name)
        raise AttributeError(f"module 'sayso' has no attribute {name!r}")
