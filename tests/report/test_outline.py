import csv

import pytest
from support.commands import CASES

import sayso
from sayso.model.formulas import Exists, with_witness
from sayso.report.lines import ProofLine, proof_lines
from sayso.report.outline import key_of, outline
from sayso.report.page import unfold

with (CASES / "derive.tsv").open(encoding="utf-8", newline="") as table:
    DERIVABLE = [r for r in csv.DictReader(table, delimiter="\t", quoting=csv.QUOTE_NONE) if r["derivable"] == "yes"]


@pytest.mark.parametrize("row", DERIVABLE, ids=lambda row: row["what it shows"])
def test_an_outline_says_each_thing_once_and_only_what_the_proof_says(row):
    proof = sayso.derive(row["given"], row["goal"], row["logic"]).proof
    facts = list(outline(proof).steps())
    conclusions = [key_of(fact.conclusion) for fact in facts]
    assert conclusions[-1] == key_of(proof.conclusion)
    assert len(set(conclusions)) == len(conclusions)
    assert set(conclusions) <= {key_of(step.conclusion) for step in proof.steps()}
    for fact in facts:
        if fact.rule == "exists-e":
            opened = fact.premises[0].conclusion
            assert isinstance(opened, Exists)
            assert key_of(with_witness(opened, fact.witness)) == key_of(fact.conclusion)
        elif fact.rule == "ax":
            assert "?" not in sayso.show(fact.conclusion)


def test_premises_for_side_conditions_are_left_out_but_a_key_that_matters_is_not():
    given = "exists x, r. senc(x, r) = senc(m, k), k"
    proof = sayso.derive(given + ", a", "exists x. x = a and x in [a, k]").proof
    lines = proof_lines(proof, sayso.show, lambda _: "given")
    assert [len(line.premises) for line in lines if line.rule == "wk"] == [1]
    given = "exists x, r, s. senc(x, r) = senc(m, k) and senc(x, s) = senc(m, j), k"
    proof = sayso.derive(given, "exists x, s. senc(x, s) = senc(m, j) and x = m").proof
    lines = proof_lines(proof, sayso.show, lambda _: "given")
    assert "k" in [lines[n - 1].text for line in lines if line.rule == "proj" for n in line.premises]


def walk(branch, depth=0):
    yield branch, depth
    for inner in branch.branches:
        yield from walk(inner, depth + 1)


def test_a_tree_unfolds_each_line_once_and_stays_shallow():
    lines = [ProofLine(n, "t", "compose", (n - 1, n - 1) if n > 1 else (), "") for n in range(1, 2001)]
    nodes = [node for root in unfold(lines) for node in walk(root)]
    assert sorted(branch.line.number for branch, _ in nodes if branch.branches) == list(range(2, 2001))
    assert len(nodes) < 3 * len(lines)
    assert max(depth for _, depth in nodes) <= 16
