"""Sayso and Scyther on the same models, one after the other on one core."""

from __future__ import annotations

import re
from pathlib import Path
from typing import Final

from benchmarks.measure import Measurement, goals, measure, patterns, verify
from benchmarks.table import Table, cost, cost_columns

_COLOUR: Final = re.compile(r"\x1b\[[0-9;]*m")
_CLAIM: Final = re.compile(r"^claim\t[^\t]*\t([^\t]*)\t[^\t]*\t(Ok|Fail)\b", re.MULTILINE)
_AGREE: Final = "agree"
_OPEN: Final = "not compared"


def compare(folder: Path, scyther: Path, sessions: int, cap: float) -> bool:
    """Print a row for each model directly in the folder. Returns whether no verdicts differ."""
    title = f"{folder.resolve().name}: {sessions} sessions, one core, {cap:g} s cap"
    table = Table(title, "model", *cost_columns("Scyther"), *cost_columns("Sayso"), "patterns", "verdicts")
    theirs: list[Measurement] = []
    ours: list[Measurement] = []
    refused: list[str] = []
    differing = 0
    for model in sorted(folder.glob("*.spdl")):
        their_run = measure([str(scyther.resolve()), f"--max-runs={sessions}", model.name], cap, folder=str(folder))
        if their_run.status is not None and not scyther_verdicts(their_run):
            refused.append(model.name)
            continue
        our_run = verify(str(model), sessions, cap)
        theirs.append(their_run)
        ours.append(our_run)
        verdicts = agreement(their_run, our_run)
        differing += verdicts not in (_AGREE, _OPEN)
        table.row(model.stem, *cost(their_run), *cost(our_run), patterns(our_run), verdicts)
    table.row("total", *cost(*theirs), *cost(*ours), sum(map(patterns, ours)), f"{differing} differ")
    finished = sum(run.status is not None for run in theirs), sum(goals(run) is not None for run in ours)
    print(f"\nOf {len(ours)} models, Scyther finished {finished[0]} and Sayso {finished[1]}.")
    if ours:
        print(f"Sayso took {sum(run.wall for run in ours) / sum(run.wall for run in theirs):.3f} of Scyther's time.")
    if refused:
        print(f"Skipped, as Scyther gives no verdict: {', '.join(refused)}.")
    return not differing


def scyther_verdicts(run: Measurement) -> list[tuple[str, str]]:
    """Each claim's label with `Ok` or `Fail`, in file order."""
    return _CLAIM.findall(_COLOUR.sub("", run.output))


def agreement(their_run: Measurement, our_run: Measurement) -> str:
    if their_run.status is None or our_run.status is None:
        return _OPEN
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
    return f"differ on {', '.join(differing)}" if differing else _AGREE


def _in_scythers_words(label: str, verdict: str) -> str:
    if verdict == "unknown":
        return verdict
    return "Fail" if verdict == ("unreached" if label.startswith("Reachable") else "attack") else "Ok"
