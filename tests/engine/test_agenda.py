"""Book-keeping and scheduling, against scripted outcomes."""

import pytest

from sayso import InternalError
from sayso.engine.deciding.agenda import Agenda
from sayso.engine.deciding.inquiry import Inquiry
from sayso.engine.deciding.plans import Ask, Budget, deepen
from sayso.engine.deciding.tasks import Task
from sayso.model.runs import Run, Session
from sayso.search.query import Break, Outcome, Query

EXHAUSTED = Outcome(None, (), cut=False, patterns=1)
CUT = Outcome(None, (), cut=True, patterns=1)
FOUND = Outcome(Run((), ()), (), cut=False, patterns=1)


def query(label="goal", sessions=1):
    return Query(Break(label), sessions, "core")


def unfinished(*rest, patterns=1):
    return Outcome(None, rest, cut=False, patterns=patterns)


def split_in_two():
    inquiry = Inquiry(Ask(query()))
    inquiry.take(2, 1)
    inquiry.record(unfinished((0,), (1,)), 0.1)
    return inquiry, inquiry.take(2, 1), inquiry.take(2, 1)


def climb(findings, label, bounds, budget=None):
    findings.append((yield from deepen(Break(label), bounds, "core", budget)))


def drive(agenda, answer, turns=1000):
    """Answer each task as if it had taken a second, and return the queries in the order that they were served."""
    served = []
    while len(served) < turns and (inquiry := agenda.next_inquiry()):
        served.append(inquiry.take(1, 1).query)
        agenda.record(inquiry, answer(served[-1]), 1.0)
    return served


def test_a_query_stays_open_while_a_task_is_out():
    inquiry, first, second = split_in_two()
    assert (first.paths, second.paths) == (((0,),), ((1,),))
    inquiry.record(EXHAUSTED, 0.1)
    assert inquiry.finding is None
    inquiry.record(EXHAUSTED, 0.1)
    assert inquiry.finding.never


def test_a_cut_in_any_part_counts_for_the_whole():
    inquiry, _, _ = split_in_two()
    inquiry.record(CUT, 0.1)
    inquiry.record(EXHAUSTED, 0.1)
    assert inquiry.finding.closed
    assert not inquiry.finding.never


def test_a_lost_task_is_searched_again():
    inquiry, lost, _ = split_in_two()
    inquiry.give_back(lost)
    inquiry.record(EXHAUSTED, 0.1)
    assert inquiry.finding is None
    assert inquiry.take(1, 1).paths == lost.paths


def test_a_query_whose_workers_keep_dying_is_left_undecided():
    inquiry = Inquiry(Ask(query()))
    while inquiry.has_work:
        inquiry.give_back(inquiry.take(1, 1))
    assert (inquiry.finding.run, inquiry.finding.closed) == (None, False)


def test_a_run_beyond_the_bound_is_an_internal_error():
    inquiry = Inquiry(Ask(query(sessions=1)))
    inquiry.take(1, 1)
    with pytest.raises(InternalError):
        inquiry.record(Outcome(Run((Session(0, {}),) * 2, ()), (), cut=False, patterns=1), 0.1)


def test_a_task_that_runs_out_of_time_returns_every_path_not_searched():
    class Explorer:
        def explore(self, query, path, seconds):
            return {(0,): CUT, (1,): unfinished((1, 1))}[path]

    outcome = Task(query(), ((0,), (1,), (2,)), 60).perform(Explorer())
    assert outcome == Outcome(None, ((1, 1), (2,)), cut=True, patterns=2)


def test_an_answer_over_budget_is_dropped_however_the_slices_fell():
    agenda, findings = Agenda(), []
    agenda.pursue(climb(findings, "goal", range(1, 3), Budget(10)))
    drive(agenda, lambda _: Outcome(FOUND.run, (), cut=False, patterns=11))
    assert [(finding.run, finding.closed) for finding in findings] == [(None, False)]


def test_deepening_ends_at_the_first_bound_that_cuts_nothing():
    agenda, findings = Agenda(), []
    agenda.pursue(climb(findings, "goal", range(9)))
    served = drive(agenda, lambda asked: CUT if asked.sessions < 2 else EXHAUSTED)
    assert [asked.sessions for asked in served] == [0, 1, 2]
    assert findings[0].never


def test_plans_that_ask_the_same_share_one_search():
    agenda, findings = Agenda(), []
    pursuits = [agenda.pursue(climb(findings, "goal", range(1, 3))) for _ in range(3)]
    assert len(drive(agenda, lambda _: CUT)) == sum(pursuit.patterns for pursuit in pursuits) == 2
    assert [finding.closed for finding in findings] == [True] * 3


def test_small_bounds_of_all_goals_come_before_large_bounds_of_one():
    agenda = Agenda()
    for label in "ab":
        agenda.pursue(climb([], label, range(1, 4)))
    assert [asked.sessions for asked in drive(agenda, lambda _: CUT)] == [1, 1, 2, 2, 3, 3]


def test_a_cheap_attack_at_a_high_bound_is_not_held_up_by_an_endless_search_at_a_low_one():
    agenda, findings = Agenda(), []
    agenda.pursue(climb([], "endless", range(1, 6)))
    agenda.pursue(climb(findings, "cheap", range(1, 6)))

    def answer(asked):
        if asked.aim.label == "endless":
            return unfinished((0,))
        return FOUND if asked.sessions == 5 else CUT

    drive(agenda, answer, turns=6)
    assert findings[0].run is FOUND.run


def test_under_a_time_out_no_extra_search_runs_while_a_verdict_needs_the_time():
    agenda = Agenda(extras_last=True)
    agenda.pursue(climb([], "extra", range(1, 2), Budget(100)))
    agenda.pursue(climb([], "endless", range(5, 6)))
    assert {asked.aim.label for asked in drive(agenda, lambda _: unfinished((0,)), turns=20)} == {"endless"}
