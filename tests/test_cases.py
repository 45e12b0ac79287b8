"""The tables of expected verdicts, through the Python API."""

import csv

import pytest
from support.verifying import CASES, PROBES, by_label

import sayso

ACCEPTED = {"holds": {"safe", "proved"}, "Ok": {"safe", "proved", "unreached"}, "Fail": {"attack"}}


def table(folder):
    """The expected verdicts of each file, logic and bound."""
    groups = {}
    with (folder / "expected.tsv").open(encoding="utf-8", newline="") as lines:
        for row in csv.DictReader(lines, delimiter="\t", quoting=csv.QUOTE_NONE):
            key = row["file"], row.get("logic"), int(row["sessions"])
            groups.setdefault(key, {})[row["goal"]] = row["expected"]
    return [
        pytest.param(folder / file, logic, sessions, expected, id=f"{file}-{logic or 'spdl'}-{sessions}")
        for (file, logic, sessions), expected in groups.items()
    ]


@pytest.mark.parametrize(("path", "logic", "sessions", "expected"), table(CASES) + table(CASES / "dh") + table(PROBES))
def test_every_goal_gets_its_expected_verdict_and_smallest_attack(path, logic, sessions, expected):
    goals = by_label(sayso.verify(path, sessions, logic))
    assert goals.keys() == expected.keys()
    for label, wanted in expected.items():
        goal = goals[label]
        found = f"attack {goal.attack.sessions}" if goal.attack and wanted.startswith("attack ") else goal.verdict
        assert found in ACCEPTED.get(wanted, {wanted}), label
