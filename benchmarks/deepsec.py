"""Sayso and DeepSec on the privacy goals of the same models at the same bounds, one after the other on one core.

The translator is a Python script, run as `TRANSLATOR MODEL SESSIONS --seconds SECONDS` with the program in `$DEEPSEC`.
It must run DeepSec with `--distributed false` and stop it after that much CPU time. It prints `holds`, `attack N` with
the fewest sessions, or `unknown`; then a tab and DeepSec's own CPU time, as in `0.25 s`.
"""

from __future__ import annotations

import re
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Final

from benchmarks.expected import outcome
from benchmarks.measure import Measurement, goals, measure, verify
from benchmarks.score import AGREE, OPEN, Match, Scoreboard

_ANSWER: Final = re.compile(r"^(holds|attack \d+|unknown)[^\t\n]*\t([\d.]+) s\b", re.MULTILINE)
_PRIVACY: Final = re.compile(r"^[^#\n]*?\bprivacy[ \t]+(\w+)[ \t]*(?:#|$)", re.MULTILINE)


def privacy_goal(model: Path) -> str | None:
    found = _PRIVACY.search(model.read_text(encoding="utf-8", errors="replace"))
    return found[1] if found else None


def compare(models: Sequence[tuple[Path, int]], translator: Path, deepsec: Path, cap: float) -> bool:
    """Print a row for each model with its bound. Returns whether no verdicts differ."""
    board, skipped = Scoreboard(f"Privacy goals, one core, {cap:g} s cap", "DeepSec"), []
    for model, sessions in models:
        name = f"{model.stem} at {sessions}"
        command = [sys.executable, str(translator), str(model), str(sessions), "--seconds", str(cap)]
        # The translator keeps the cap itself. This wider one only ends a translator that hangs.
        their_run = measure(command, 6 * cap + 60, environment={"DEEPSEC": str(deepsec.resolve())})
        if their_run.status != 0 or not (answer := _ANSWER.search(their_run.output)):
            skipped.append(name)
            continue
        ours = verify(str(model), sessions, cap, f"--goal={privacy_goal(model)}")
        board.add(Match(name, float(answer[2]), answer[1] != "unknown", ours, _agreement(answer[1], ours)))
    return board.close(skipped)


def _agreement(theirs: str, our_run: Measurement) -> str:
    if our_run.status is None:
        return OPEN
    if not (found := goals(our_run)):
        return f"Sayso exited with {our_run.status}"
    if theirs == "unknown":
        return OPEN
    ours = outcome(found[0])
    return AGREE if ours == theirs else f"differ: {theirs} against {ours}"
