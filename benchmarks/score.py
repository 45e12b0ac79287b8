"""What every comparison with another tool ends in: the ratio of CPU times, and the models on which Sayso loses."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Final

from benchmarks.measure import Measurement, goals, patterns
from benchmarks.table import Table

AGREE: Final = "agree"
OPEN: Final = "not compared"


@dataclass(frozen=True, slots=True)
class Match:
    """Both tools on one model."""

    name: str
    their_cpu: float
    they_finished: bool
    ours: Measurement
    verdicts: str
    """Starts with `AGREE` or `OPEN`, or else says what is wrong."""

    @property
    def differs(self) -> bool:
        return not self.verdicts.startswith((AGREE, OPEN))

    @property
    def we_finished(self) -> bool:
        return goals(self.ours) is not None

    @property
    def lost(self) -> bool:
        return self.they_finished and (not self.we_finished or self.ours.cpu > self.their_cpu)


class Scoreboard:
    """The table for a tool of which only the CPU time is known, as it runs behind a translator."""

    def __init__(self, title: str, peer: str) -> None:
        self._peer = peer
        self._matches: list[Match] = []
        self._table = Table(
            title, "model", f"{peer} CPU s", "Sayso CPU s", "Sayso MB", "patterns", "proved", "verdicts"
        )

    def add(self, match: Match) -> None:
        self._matches.append(match)
        self._row(match.name, [match], match.verdicts)

    def close(self, skipped: Sequence[str]) -> bool:
        self._row("total", self._matches, f"{sum(match.differs for match in self._matches)} differ")
        return conclude(self._peer, self._matches, skipped)

    def _row(self, name: str, matches: Sequence[Match], verdicts: str) -> None:
        ours, answers = [match.ours for match in matches], _answers(matches)
        self._table.row(
            name,
            f"{'' if all(m.they_finished for m in matches) else '>'}{sum(m.their_cpu for m in matches):.2f}",
            f"{'' if all(m.we_finished for m in matches) else '>'}{sum(run.cpu for run in ours):.2f}",
            f"{max((run.megabytes for run in ours), default=0):.0f}",
            sum(map(patterns, ours)),
            f"{answers['proved']} of {answers['proved'] + answers['safe']}",
            verdicts,
        )


def conclude(peer: str, matches: Sequence[Match], skipped: Sequence[str]) -> bool:
    """Print the summary. Returns whether there was a model to compare and no verdicts differ."""
    theirs, ours = sum(match.they_finished for match in matches), sum(match.we_finished for match in matches)
    print(f"\nOf {len(matches)} models, {peer} finished {theirs} and Sayso {ours}.")
    if their_cpu := sum(match.their_cpu for match in matches):
        ratio = sum(match.ours.cpu for match in matches) / their_cpu
        if ours < len(matches):
            print(f"Sayso did not finish, so its {ratio:.3f} of {peer}'s CPU time is no measure of its speed.")
        else:
            print(f"Sayso took {'at most ' if theirs < len(matches) else ''}{ratio:.3f} of {peer}'s CPU time.")
    answers = _answers(matches)
    print(
        f"Of Sayso's {answers.total()} answers: {answers['attack']} attack, {answers['proved']} proved (for any "
        f"number of sessions), {answers['safe']} safe (up to the bound)."
    )
    lost = [match.name for match in matches if match.lost]
    print(f"Sayso loses on {len(lost)}{': ' if lost else ''}{', '.join(lost)}.")
    if skipped:
        print(f"Skipped, as {peer} gives no verdict: {', '.join(skipped)}.")
    return bool(matches) and not any(match.differs for match in matches)


def _answers(matches: Sequence[Match]) -> Counter[str]:
    return Counter(goal["verdict"] for match in matches for goal in goals(match.ours) or ())
