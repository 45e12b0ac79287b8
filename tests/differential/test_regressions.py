"""Inputs on which the engines once disagreed, and corners that random inputs seldom reach.

The first line of each model gives its right answer, as `# LABEL: attack SESSIONS` or `# LABEL: holds`.
"""

import csv
import re
from pathlib import Path

import pytest
from support.differential import Tally, compare_question, read_model, smallest, smallest_by_reference

FOLDER = Path(__file__).parent / "regressions"
QUESTIONS = list(csv.DictReader((FOLDER / "questions.tsv").read_text(encoding="utf-8").splitlines(), delimiter="\t"))


@pytest.mark.parametrize("row", QUESTIONS, ids=lambda row: row["what it shows"])
def test_both_engines_answer_the_question_rightly(row):
    tally = Tally()
    compare_question(row["given"], row["goal"], row["logic"], tally)
    assert (tally.disagreements, tally.counts[row["expected"]]) == ([], 1)


@pytest.mark.parametrize("path", sorted(FOLDER.glob("*.s*")), ids=lambda path: path.name)
def test_both_engines_find_the_smallest_attack(path):
    text = path.read_text(encoding="utf-8")
    label, size = re.match(r"# (\S+): (?:attack (\d)|holds)\n", text).groups()
    model, expected = read_model(text), size and int(size)
    assert smallest(model, label) == expected
    assert smallest_by_reference(model, label, ticks=100_000) == (expected, expected or 3)
