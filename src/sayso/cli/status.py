"""Exit codes."""

from __future__ import annotations

from collections.abc import Sequence
from enum import IntEnum
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from sayso.report.verdicts import Outcome


class Status(IntEnum):
    YES = 0
    """Every goal holds, the goal is derivable, the attack is accepted, or the models have no error."""
    NO = 1
    BAD_INPUT = 2
    UNDECIDED = 3
    INTERNAL_ERROR = 4
    # What a shell reports for a command that SIGINT or SIGPIPE ended.
    INTERRUPTED = 130
    BROKEN_PIPE = 141


def status_of(outcomes: Sequence[Outcome], *, strict: bool = False) -> Status:
    """The exit code of `verify`."""
    from sayso.model.results import Report

    reports = [outcome for outcome in outcomes if isinstance(outcome, Report)]
    goals = [goal for report in reports for goal in report.goals]
    verdicts = {goal.verdict for goal in goals}
    if len(reports) < len(outcomes):
        return Status.BAD_INPUT
    if "attack" in verdicts:
        return Status.NO
    is_doubtful = any(report.warnings for report in reports) or any(goal.notes for goal in goals)
    return Status.UNDECIDED if verdicts & {"unreached", "unknown"} or (strict and is_doubtful) else Status.YES
