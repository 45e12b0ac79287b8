"""Sayso and Scyther on the same models, one after the other on one core."""

from __future__ import annotations

import re
from pathlib import Path
from typing import Final

from benchmarks.measure import Measurement, goals, measure, patterns, verify
from benchmarks.score import AGREE, OPEN, Match, conclude
from benchmarks.table import Table, cost, cost_columns

_COLOUR: Final = re.compile(r"\x1b\[[0-9;]*m")
_CLAIM: Final = re.compile(r"^claim\t[^\t]*\t([^\t]*)\t[^\t]*\t(Ok|Fail)\b", re.MULTILINE)


def compare(folder: Path, scyther: Path, sessions: int, cap: float) -> bool:
    """Print a row for each model directly in the folder. Returns whether no verdicts differ."""
    title = f"{folder.resolve().name}: {sessions} sessions, one core, {cap:g} s cap"
    table = Table(title, "model", *cost_columns("Scyther"), *cost_columns("Sayso"), "patterns", "verdicts")
    theirs: list[Measurement] = []
    matches: list[Match] = []
    refused: list[str] = []
    for model in sorted(folder.glob("*.spdl")):
        their_run = measure([str(scyther.resolve()), f"--max-runs={sessions}", model.name], cap, folder=str(folder))
        if their_run.status is not None and not scyther_verdicts(their_run):
            refused.append(model.name)
            continue
        our_run = verify(str(model), sessions, cap)
        theirs.append(their_run)
        verdicts = agreement(their_run, our_run)
        matches.append(Match(model.stem, their_run.cpu, their_run.status is not None, our_run, verdicts))
        table.row(model.stem, *cost(their_run), *cost(our_run), patterns(our_run), verdicts)
    ours, differing = [match.ours for match in matches], sum(match.differs for match in matches)
    table.row("total", *cost(*theirs), *cost(*ours), sum(map(patterns, ours)), f"{differing} differ")
    return conclude("Scyther", matches, refused)


def scyther_verdicts(run: Measurement) -> list[tuple[str, str]]:
    """Each claim's label with `Ok` or `Fail`, in file order."""
    return _CLAIM.findall(_COLOUR.sub("", run.output))


def agreement(their_run: Measurement, our_run: Measurement) -> str:
    if their_run.status is None or our_run.status is None:
        return OPEN
    theirs, ours = scyther_verdicts(their_run), goals(our_run)
    if ours is None:
        return f"Sayso exited with {our_run.status}"
    if len(theirs) != len(ours):
        return f"{len(theirs)} claims against {len(ours)}"
    differing = [
        label
        for (label, verdict), goal in zip(theirs, ours, strict=True)
        if verdict != _in_scythers_words(label, goal["verdict"])
    ]
    return f"differ on {', '.join(differing)}" if differing else AGREE


def _in_scythers_words(label: str, verdict: str) -> str:
    if verdict == "unknown":
        return verdict
    return "Fail" if verdict == ("unreached" if label.startswith("Reachable") else "attack") else "Ok"
