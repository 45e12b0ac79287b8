"""What each verdict claims, in words."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from typing import Final, NamedTuple, TypeAlias

from sayso.model.diagnostics import ModelError
from sayso.model.formulas import Logic
from sayso.model.results import GoalResult, Report, Verdict
from sayso.report.console import Tone
from sayso.report.wording import count


class Failure(NamedTuple):
    """A file that could not be verified."""

    file: str
    error: ModelError


Outcome: TypeAlias = Report | Failure

TONES: Final[dict[Verdict, Tone]] = {
    "attack": "bad",
    "unreached": "doubtful",
    "unknown": "doubtful",
    "safe": "good",
    "proved": "good",
    "reached": "good",
}


def meaning(result: GoalResult, bound: int, logic: Logic) -> str:
    """What the verdict says, with the bound and the logic that it stands for."""
    return f"{_claim(result, bound)}, {logic} logic"


def _claim(result: GoalResult, bound: int) -> str:
    within = f"within {count(bound, 'session')}"
    match result.verdict:
        case "attack":
            assert result.attack is not None
            return f"broken with {count(result.attack.sessions, 'session')} (bound {bound})"
        case "safe":
            return f"no attack {within}"
        case "proved":
            return "no attack with any number of sessions"
        case "reached":
            return f"a run gets here {within}"
        case "unreached":
            return f"no run gets here {within}"
        case "unknown" if result.cleared > 0:
            return f"no attack within {count(result.cleared, 'session')}, but not settled up to {bound}"
        case "unknown":
            return f"not settled for any bound up to {bound}"


def tally(outcomes: Sequence[Outcome]) -> list[tuple[str, Tone]]:
    """How many goals have each verdict, worst first, and how much else needs reading."""
    reports = [outcome for outcome in outcomes if isinstance(outcome, Report)]
    goals = [goal for report in reports for goal in report.goals]
    verdicts = Counter(goal.verdict for goal in goals)
    counts = [
        (count(number, verdict) if verdict == "attack" else f"{number} {verdict}", tone)
        for verdict, tone in TONES.items()
        if (number := verdicts[verdict])
    ]
    others: list[tuple[int, str, Tone]] = [
        (sum(bool(goal.notes) for goal in goals if TONES[goal.verdict] == "good"), "caveat", "doubtful"),
        (sum(len(report.warnings) for report in reports), "warning", "doubtful"),
        (len(outcomes) - len(reports), "bad file", "bad"),
    ]
    return (counts or [("no goals", "doubtful")]) + [(count(n, noun), tone) for n, noun, tone in others if n]
