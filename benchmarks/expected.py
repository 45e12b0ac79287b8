"""Times the models that a table lists, and holds them to the verdicts that it expects.

The table has a header and tabs between its columns: `file` (from the table's folder), `logic`, `sessions`, `goal` and
`expected`, which is `holds`, `attack`, `attack N` with the fewest sessions, or `unreached`.
"""

from __future__ import annotations

import csv
from pathlib import Path
from typing import Any, Final

from benchmarks.measure import Measurement, goals, patterns, verify
from benchmarks.table import Table, cost, cost_columns

_COLUMNS: Final = ("file", "logic", "sessions", "goal", "expected")

Expectations = dict[tuple[Path, str, int], dict[str, str]]
"""For each model, logic and bound, what is expected of each goal."""


def read(table: Path) -> Expectations:
    expectations: Expectations = {}
    with table.open(encoding="utf-8-sig", newline="") as lines:
        rows = csv.DictReader(lines, delimiter="\t", quoting=csv.QUOTE_NONE)
        for row in rows:
            if missing := [column for column in _COLUMNS if not row.get(column)]:
                raise ValueError(f"line {rows.line_num} has no {', '.join(missing)}")
            if not row["sessions"].isdecimal():
                raise ValueError(f"line {rows.line_num} has {row['sessions']!r} for a number of sessions")
            run = table.parent / row["file"], row["logic"], int(row["sessions"])
            expectations.setdefault(run, {})[row["goal"]] = row["expected"]
    if not expectations:
        raise ValueError("it lists no model")
    return expectations


def outcome(goal: dict[str, Any]) -> str:
    verdict: str = goal["verdict"]
    if verdict == "attack":
        return f"attack {goal['attack']['sessions']}"
    return "holds" if verdict in ("safe", "proved") else verdict


def by_table(title: str, expectations: Expectations, cap: float) -> bool:
    """Returns whether every model finished with the verdicts expected."""
    table = Table(f"{title}: one core, {cap:g} s cap", "model", "sessions", *cost_columns(), "patterns", "verdicts")
    runs, failed = [], []
    for (model, logic, sessions), expected in expectations.items():
        runs.append(run := verify(str(model), sessions, cap, f"--logic={logic}"))
        if fault := _fault(run, expected):
            failed.append(model.stem)
        proved = sum(goal["verdict"] == "proved" for goal in goals(run) or ())
        table.row(model.stem, sessions, *cost(run), patterns(run), fault or f"as expected, {proved} proved")
    table.row("total", "", *cost(*runs), sum(map(patterns, runs)), f"{len(failed)} fail")
    if failed:
        print(f"\nSayso fails on {', '.join(failed)}.")
    return not failed


def _fault(run: Measurement, expected: dict[str, str]) -> str | None:
    if (found := goals(run)) is None:
        return "no answer" if run.status is None else f"Sayso exited with {run.status}"
    ours = {goal["label"]: (goal["verdict"], outcome(goal)) for goal in found}
    differing = [label for label, verdict in expected.items() if verdict not in ours.get(label, ())]
    return f"differ on {', '.join(differing)}" if differing else None
