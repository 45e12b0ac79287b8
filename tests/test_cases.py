"""The tables of expected verdicts, through the Python API."""

import csv
import json

import pytest
from support.verifying import CASES, PROBES, by_label

import sayso

ACCEPTED = {"holds": {"safe", "proved"}, "Ok": {"safe", "proved", "unreached"}, "Fail": {"attack"}}


def table(folder, name="expected.tsv"):
    """The expected verdicts of each file, logic, bound and set of options."""
    groups = {}
    with (folder / name).open(encoding="utf-8", newline="") as lines:
        for row in csv.DictReader(lines, delimiter="\t", quoting=csv.QUOTE_NONE):
            key = row["file"], row.get("logic"), int(row["sessions"]), row.get("options", "{}")
            groups.setdefault(key, {})[row["goal"]] = row["expected"]
    return [
        pytest.param(folder / file, logic, bound, json.loads(options), expected, id=f"{file}-{logic or 'spdl'}-{bound}")
        for (file, logic, bound, options), expected in groups.items()
    ]


FOLDERS = CASES, *(CASES / name for name in ("dh", "xor", "peel", "or", "privacy")), PROBES
ROWS = [row for folder in FOLDERS for row in table(folder)]
ROWS += table(CASES / "xor", "spdl.tsv")


@pytest.mark.parametrize(("path", "logic", "sessions", "options", "expected"), ROWS)
def test_every_goal_gets_its_expected_verdict_and_smallest_attack(path, logic, sessions, options, expected):
    goals = by_label(sayso.verify(path, sessions, logic, **options))
    assert goals.keys() == expected.keys()
    for label, wanted in expected.items():
        goal = goals[label]
        found = f"attack {goal.attack.sessions}" if goal.attack and wanted.startswith("attack ") else goal.verdict
        assert found in ACCEPTED.get(wanted, {wanted}), label
