"""The brief look at higher bounds, and the search without a bound."""

import pytest
from support.verifying import CASES, ENDLESS, write

import sayso
from sayso.checker import check_attack
from sayso.engine.deciding import past_bound
from sayso.search.query import Break, Query
from sayso.search.searcher import Searcher
from sayso.syntax.load import load

TOKEN_API = CASES / "misleading" / "token_api.sayso"


@pytest.mark.parametrize("bound", [3, 5])
def test_an_attack_past_the_bound_is_a_caveat_on_a_goal_that_stays_safe(bound):
    report = sayso.verify(TOKEN_API, bound)
    (goal,) = report.goals
    assert (goal.verdict, goal.attack, goal.cleared) == ("safe", None, bound)
    assert goal.attack_past_bound.sessions == 6
    check_attack(report.model, goal.attack_past_bound)
    assert ["6 sessions" in note.message for note in goal.notes] == [True]


def test_a_search_that_closes_past_the_bound_proves_the_goal(monkeypatch):
    assert {goal.verdict for goal in sayso.verify(CASES / "nsl.sayso", 2).goals} == {"proved"}
    monkeypatch.setattr(past_bound, "PATTERNS", 0)
    assert "safe" in {goal.verdict for goal in sayso.verify(CASES / "nsl.sayso", 2).goals}


def test_a_look_that_runs_out_of_budget_changes_nothing(monkeypatch):
    monkeypatch.setattr(past_bound, "PATTERNS", 10)
    (goal,) = sayso.verify(TOKEN_API).goals
    assert (goal.verdict, goal.notes, goal.attack_past_bound) == ("safe", (), None)


@pytest.mark.parametrize("patterns", [10, 30, 90, 270])
def test_a_verdict_does_not_depend_on_which_other_goals_are_asked_for(monkeypatch, patterns):
    monkeypatch.setattr(past_bound, "PATTERNS", patterns)
    for goal in sayso.verify(CASES / "nsl.sayso", 2).goals:
        assert sayso.verify(CASES / "nsl.sayso", 2, goal=goal.label).goals[0].verdict == goal.verdict


def test_a_slice_stops_at_its_effort_and_hands_on_the_rest(tmp_path):
    searcher = Searcher(load(write(tmp_path, ENDLESS)))
    outcome = searcher.explore(Query(Break("hard"), 9, "core", effort=7), (), 60)
    assert (outcome.patterns, bool(outcome.rest)) == (7, True)


def test_without_a_bound_each_goal_is_broken_or_proved(monkeypatch):
    monkeypatch.setattr(past_bound, "PATTERNS", 0)
    report = sayso.verify(TOKEN_API, unbounded=True)
    assert (report.goals[0].attack.sessions, report.sessions, report.warnings) == (6, 6, ())
    assert {goal.verdict for goal in sayso.verify(CASES / "nsl.sayso", 1, unbounded=True).goals} == {"proved"}
    assert sayso.verify(CASES / "dead_end.sayso", unbounded=True).goals[0].verdict == "unreached"


def test_without_a_bound_a_goal_that_time_leaves_open_is_unknown(tmp_path):
    (goal,) = sayso.verify(write(tmp_path, ENDLESS), 1, timeout=0.5, unbounded=True, goal="hard").goals
    assert goal.verdict == "unknown"


def test_the_reference_engine_needs_a_bound():
    with pytest.raises(sayso.ModelError, match="unbounded"):
        sayso.verify(TOKEN_API, engine="reference", unbounded=True)
