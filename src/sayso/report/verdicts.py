"""What each verdict claims, in words."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from typing import Final, TypeAlias

from sayso.model.diagnostics import ModelError
from sayso.model.formulas import Logic
from sayso.model.protocol import Model
from sayso.model.records import NamedTuple
from sayso.model.results import GoalResult, Report, Verdict
from sayso.model.runs import Attack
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
_RESTRICTIONS: Final = {"one-role-per-agent": "if each agent keeps to one role"}


def meaning(model: Model, result: GoalResult, bound: int | None, logic: Logic) -> str:
    """What the verdict says, with the bound, the restrictions and the logic that it stands for."""
    restrictions = "".join(f", {_RESTRICTIONS[name]} (--{name})" for name in result.restrictions)
    return f"{_claim(model, result, bound)}{restrictions}, {logic} logic"


def despite(result: GoalResult) -> str:
    """The losses that the goal was judged with, if it has any."""
    return f"despite {', '.join(result.losses)}" if result.losses else ""


def attacks(result: GoalResult) -> list[tuple[str, Attack]]:
    """The attacks to tell. One that is only a caveat comes with the words that say where it works."""
    found = {
        "": result.attack,
        "in the extended logic": result.extended_attack,
        "past the bound": result.attack_past_bound,
    }
    return [(where, attack) for where, attack in found.items() if attack is not None]


def _claim(model: Model, result: GoalResult, bound: int | None) -> str:
    within = "with any number of sessions" if bound is None else f"within {count(bound, 'session')}"
    match result.verdict:
        case "attack":
            assert result.attack is not None
            limit = "no bound" if bound is None else f"bound {bound}"
            return f"broken with {count(result.attack.sessions, 'session')} ({limit})"
        case "safe":
            return f"no attack {within}"
        case "proved":
            return "no attack with any number of sessions"
        case "reached":
            return "a run gets here" if bound is None else f"a run gets here {within}"
        case "unreached" if model.goal(result.label).privacy:
            return f"no run gets to an `either` {within}"
        case "unreached":
            return f"no run gets here {within}"
        case "unknown" if result.cleared > 0:
            extent = "for more" if bound is None else f"up to {bound}"
            return f"no attack within {count(result.cleared, 'session')}, but not settled {extent}"
        case "unknown":
            return "not settled for any bound" + ("" if bound is None else f" up to {bound}")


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
