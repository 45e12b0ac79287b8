"""A search that gives up a branch at a limit of its own settles nothing."""

from dataclasses import replace

import pytest
from support.verifying import write

import sayso
from sayso.engine.deciding.inquiry import Inquiry
from sayso.engine.deciding.plans import Ask
from sayso.engine.deciding.tasks import Task
from sayso.search.query import Break, Outcome, Query, Reach

LIMIT = "three widgets"
MODEL = """protocol p
role Owner(A, B) { fresh n, m send senc(n, psk(A, B)) secret falls: n secret stands: m }
role Opener(B, A) { var x recv senc(x, psk(A, B)) send x }
"""


@pytest.fixture
def verify(tmp_path, monkeypatch):
    def limited(label, kind, *bounds):
        perform = Task.perform

        def give_up(task, explorer):
            if isinstance(task.query.aim, kind) and task.query.sessions in bounds:
                return Outcome(None, (), cut=True, patterns=1, limit=LIMIT)
            return perform(task, explorer)

        monkeypatch.setattr(Task, "perform", give_up)
        return sayso.verify(write(tmp_path, MODEL), 3, goal=label).goals[0]

    return limited


def test_a_limit_in_any_slice_keeps_the_query_from_closing():
    class Explorer:
        def explore(self, query, path, seconds):
            return Outcome(None, (), cut=False, patterns=1, limit=LIMIT if path == (0,) else None)

    inquiry = Inquiry(Ask(Query(Break("goal"), 1, "core")))
    task = inquiry.take(1, 60)
    inquiry.record(replace(replace(task, paths=((0,), (1,)), seconds=60).perform(Explorer()), rest=((2,),)), 0)
    inquiry.record(inquiry.take(1, 60).perform(Explorer()), 0)
    assert (inquiry.finding.closed, inquiry.finding.never, inquiry.finding.limit) == (False, False, LIMIT)


@pytest.mark.parametrize("kind", [Break, Reach])
def test_a_goal_whose_search_met_a_limit_is_unknown_and_names_it(verify, kind):
    goal = verify("stands", kind, 1, 2, 3)
    assert (goal.verdict, goal.cleared) == ("unknown", 0)
    assert [LIMIT in note.message for note in goal.notes] == [True]


def test_an_attack_found_above_a_limited_bound_is_not_called_the_smallest(verify):
    goal = verify("falls", Break, 1)
    assert (goal.verdict, goal.attack.sessions, goal.cleared) == ("attack", 2, 0)
    assert "may have missed an attack with fewer sessions" in goal.notes[0].message


def test_a_limit_in_reaching_a_goal_skips_no_bound_of_the_attack(verify):
    goal = verify("falls", Reach, 1, 2)
    assert (goal.attack.sessions, goal.cleared, goal.notes) == (2, 1, ())


def test_a_higher_bound_that_closes_makes_up_for_a_limited_one(verify):
    goal = verify("stands", Break, 1)
    assert (goal.verdict, goal.notes) == ("proved", ())


def test_a_limit_past_the_bound_proves_nothing(tmp_path, monkeypatch):
    perform = Task.perform

    def give_up(task, explorer):
        return perform(task, explorer) if task.query.sessions == 1 else Outcome(None, (), False, 1, LIMIT)

    monkeypatch.setattr(Task, "perform", give_up)
    assert sayso.verify(write(tmp_path, MODEL), 1, goal="falls").goals[0].verdict == "safe"
