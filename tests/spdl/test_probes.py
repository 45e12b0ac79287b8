import csv
from itertools import groupby
from pathlib import Path

import pytest

import sayso

PROBES = Path(__file__).parent.parent / "probes"
ACCEPTED = {"Ok": {"safe", "proved", "unreached"}, "Fail": {"attack"}}


def expectations():
    with (PROBES / "expected.tsv").open(encoding="utf-8", newline="") as lines:
        rows = list(csv.DictReader(lines, delimiter="\t", quoting=csv.QUOTE_NONE))
    for (file, sessions), group in groupby(rows, lambda row: (Path(row["file"]).name, int(row["sessions"]))):
        yield pytest.param(file, sessions, list(group), id=f"{file}-{sessions}")


@pytest.mark.parametrize(("file", "sessions", "rows"), list(expectations()))
def test_labels_and_verdicts_are_those_of_scyther(file, sessions, rows):
    goals = sayso.verify(PROBES / file, sessions=sessions).goals
    assert [goal.label for goal in goals] == [row["goal"] for row in rows]
    for goal, row in zip(goals, rows, strict=True):
        assert goal.verdict in ACCEPTED.get(row["expected"], {row["expected"]}), goal.label
