"""The reference engine on the cases whose answers were worked out elsewhere."""

import csv
from pathlib import Path

import pytest
from support.differential import check_run, read_model
from support.imports import sayso_imports

import sayso.reference
from sayso.reference.derive import derivable
from sayso.reference.verify import find_run
from sayso.syntax.load import load
from sayso.syntax.native import parse_question

TESTS = Path(__file__).parents[1]


def rows(path):
    with (TESTS / path).open(encoding="utf-8") as table:
        return list(csv.DictReader(table, delimiter="\t"))


def name(row):
    return f"{row['file']}:{row['goal']}"


def test_the_reference_imports_only_the_data_model():
    assert sayso_imports(sayso.reference) == {"reference", "model"}


def test_it_answers_every_known_question():
    for row in rows("cases/derive.tsv") + rows("cases/or/derive.tsv"):
        assert derivable(parse_question(row["given"], row["goal"]), row["logic"]) == (row["derivable"] == "yes"), row


KNOWN = rows("cases/expected.tsv") + [row | {"file": f"or/{row['file']}"} for row in rows("cases/or/expected.tsv")]


@pytest.mark.parametrize("row", KNOWN, ids=name)
def test_it_finds_each_known_attack_at_its_size_and_no_other(row):
    model = load(str(TESTS / "cases" / row["file"]))
    verdict, _, size = row["expected"].partition(" ")
    run = find_run(model, row["goal"], int(size or 2), row["logic"])
    assert (run and len(run.sessions)) == (int(size) if size else None)
    if run is not None:
        check_run(model, row["goal"], run, row["logic"])
    assert (find_run(model, row["goal"], 4, row["logic"], reach=True) is None) == (verdict == "unreached")


@pytest.mark.parametrize("row", {name(row): row for row in rows("probes/expected.tsv")}.values(), ids=name)
def test_it_gives_scythers_verdict_on_each_probe(row):
    model = load(str(TESTS / "probes" / row["file"]))
    exists = row["expected"] in ("Fail", "reached")
    # Ruling out every run at Scyther's bound would take the reference too long.
    run = find_run(model, row["goal"], int(row["sessions"]) if exists else 2, "core", reach="Reachable" in row["goal"])
    assert (run is not None) == exists


def test_the_caller_can_stop_it():
    def tick():
        raise TimeoutError

    with pytest.raises(TimeoutError):
        find_run(read_model("protocol p role R(A) { fresh n secret g: n }"), "g", 1000, "core", tick=tick)
