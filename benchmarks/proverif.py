"""Sayso and ProVerif on the same models, one after the other on one core.

The translator is a Python script, run as `TRANSLATOR MODEL --timeout SECONDS` with the program in `$PROVERIF`. For each
goal it prints, between tabs: the label; `holds`, `attack`, `unreached` or `unknown`; the sessions in ProVerif's trace,
or `None`; and ProVerif's own CPU seconds.
"""

from __future__ import annotations

import re
import sys
from collections.abc import Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Final, NamedTuple

from benchmarks.measure import Measurement, goals, measure, verify
from benchmarks.score import AGREE, OPEN, Match, Scoreboard

_ANSWER: Final = re.compile(r"^(\S+)\t(holds|attack|unreached|unknown)\t(\d+|None)\t([\d.]+)$", re.MULTILINE)


class Answer(NamedTuple):
    label: str
    verdict: str
    sessions: int | None
    cpu: float


def models(folder: Path) -> dict[str, Path]:
    """Those in the folder or below, each under its path from there without the suffix."""
    return {path.relative_to(folder).with_suffix("").as_posix(): path for path in sorted(folder.rglob("*.sayso"))}


def compare(
    folder: Path, translator: Path, proverif: Path, sessions: int, cap: float, omit: Sequence[str] = ()
) -> bool:
    """Print a row for each model. Returns whether no verdicts differ."""
    title = f"{folder.resolve().name}: Sayso at {sessions} sessions, ProVerif at any number, one core, {cap:g} s cap"
    board, skipped = Scoreboard(title, "ProVerif"), []
    for name, model in models(folder).items():
        if name in omit:
            continue
        with TemporaryDirectory() as scratch:
            command = [sys.executable, str(translator), str(model), "--timeout", str(cap)]
            their_run = measure(command, cap, environment={"PROVERIF": str(proverif.resolve()), "TMPDIR": scratch})
        theirs = [
            Answer(label, verdict, None if length == "None" else int(length), float(cpu))
            for label, verdict, length, cpu in _ANSWER.findall(their_run.output)
        ]
        finished = their_run.status is not None
        if finished and (their_run.status or not theirs):
            skipped.append(name)
            continue
        ours = verify(str(model), sessions, cap)
        verdicts = _agreement(theirs, finished, ours, sessions)
        board.add(Match(name, sum(answer.cpu for answer in theirs), finished, ours, verdicts))
    agreed = board.close(skipped)
    if omit:
        print(f"Left out on request: {', '.join(omit)}.")
    return agreed


def _agreement(theirs: Sequence[Answer], finished: bool, our_run: Measurement, bound: int) -> str:
    if our_run.status is None:
        return OPEN
    if (found := goals(our_run)) is None:
        return f"Sayso exited with {our_run.status}"
    ours = {goal["label"]: goal["verdict"] for goal in found}
    outcomes: dict[str, bool | None] = dict.fromkeys(ours, False if finished else None)
    outcomes |= {answer.label: answer.label in ours and agrees(answer, ours[answer.label], bound) for answer in theirs}
    if differing := [label for label, outcome in outcomes.items() if outcome is False]:
        return f"differ on {', '.join(differing)}"
    settled = sum(outcome is True for outcome in outcomes.values())
    return AGREE if settled == len(ours) else f"{AGREE} on {settled} of {len(ours)}, others {OPEN}" if settled else OPEN


def agrees(theirs: Answer, ours: str, bound: int) -> bool | None:
    """None if ProVerif has no answer, or if the bound may explain why Sayso does not find its trace."""
    if theirs.verdict == "unknown":
        return None
    if theirs.verdict == ("holds" if ours in ("safe", "proved") else ours):
        return True
    past_bound = theirs.sessions is None or theirs.sessions > bound
    if past_bound and (theirs.verdict, ours) in (("attack", "safe"), ("attack", "unreached"), ("holds", "unreached")):
        return None
    return False
