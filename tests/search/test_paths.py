"""A search that is stopped and shared out covers the same tree as one that runs through."""

import pytest
from support.differential import read_model
from support.verifying import CASES, ENDLESS

from sayso.search.query import Break, Query
from sayso.search.searcher import Searcher

FOR_EVER = 1e9


def in_pieces(model, query):
    """Stop after every pattern, and hand each piece to one of two searchers."""
    searchers, paths, outcomes = [Searcher(model), Searcher(model)], [()], []
    while paths:
        outcomes.append(searchers[len(outcomes) % 2].explore(query, paths.pop(len(paths) // 2), seconds=0))
        paths += outcomes[-1].rest
    return outcomes


@pytest.mark.parametrize(
    ("text", "label"),
    [
        (ENDLESS, "hard"),
        ((CASES / "nsl.sayso").read_text(), "responder_nonce"),
        ((CASES / "single_issue.sayso").read_text(), "one_each"),
        ((CASES / "foo_same_key.sayso").read_text(), "honest_ballot"),
    ],
    ids=["endless", "nsl", "single_issue", "foo_same_key"],
)
def test_the_pieces_visit_each_pattern_once(text, label):
    model, query = read_model(text), Query(Break(label), 4, "core")
    whole = Searcher(model).explore(query, seconds=FOR_EVER)
    pieces = in_pieces(model, query)
    assert (whole.run, whole.rest) == (None, ())
    assert len(pieces) > 1
    assert sum(piece.patterns for piece in pieces) == whole.patterns
    assert any(piece.cut for piece in pieces) == whole.cut


def test_certificates_that_are_there_anyway_cost_no_branching():
    lists = (", ".join(str(n) for n in range(20) if n != decoy) for decoy in range(2, 20))
    proofs = ", ".join(f"(exists x, r. senc(x, r) = senc(0, k) and x in [{members}])" for members in lists)
    model = read_model(f"protocol p role R(A) {{ fresh k send {proofs} secret g: exists r. senc(0, r) = senc(0, k) }}")
    outcome = Searcher(model).explore(Query(Break("g"), 3, "core"), seconds=FOR_EVER)
    assert (outcome.run, outcome.cut) == (None, False)
    assert outcome.patterns < 10


def test_an_attack_lies_in_one_of_the_pieces():
    pieces = in_pieces(read_model((CASES / "three_ranges.sayso").read_text()), Query(Break("value"), 3, "core"))
    assert {len(piece.run.sessions) for piece in pieces if piece.run} == {3}


def test_a_searcher_answers_alike_whatever_it_was_asked_before():
    model = read_model((CASES / "foo.sayso").read_text())
    queries = [Query(Break(goal.label), 3, logic) for goal in model.goals for logic in ("core", "extended")]
    used = Searcher(model)
    for query in queries:
        used.explore(query, seconds=0)
    for query in reversed(queries):
        assert used.explore(query, seconds=FOR_EVER) == Searcher(model).explore(query, seconds=FOR_EVER)
