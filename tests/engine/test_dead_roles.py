"""`verify` reports a role that cannot finish, since goals may hold only for that reason."""

import pytest
from support.verifying import CASES, write

import sayso
from sayso.engine.running.job import Job
from sayso.engine.settings import Settings
from sayso.search.query import Reach

MISLEADING = CASES / "misleading"


def messages(report):
    return [warning.message for warning in report.warnings]


@pytest.mark.parametrize("name", ["dead_role_tag", "dead_role_table"])
def test_verify_gives_the_warnings_of_lint(name):
    report = sayso.verify(MISLEADING / f"{name}.sayso")
    assert "can never finish" in messages(report)[0]
    assert report.warnings == sayso.lint(MISLEADING / f"{name}.sayso")


def test_a_role_that_the_bound_keeps_out_is_named_and_its_values_are_not_blamed():
    said = messages(sayso.verify(MISLEADING / "tally_past_bound.sayso", goal="vote"))
    assert said[0] == "role Tally cannot finish within 5 sessions"
    assert "bound" in said[-1]
    assert not any("values" in message for message in said)


def test_the_bound_on_a_role_matters_only_to_a_verdict_that_rests_on_it(tmp_path):
    text = """protocol p private const k
        role First(A) { fresh n send senc(n, k) secret s: %s }
        role Second(A) { var x: nonce recv senc(x, k) send x }"""
    assert messages(sayso.verify(write(tmp_path, text % "n"), 1))[0] == "role Second cannot finish within 1 session"
    assert messages(sayso.verify(write(tmp_path, text % "k"), 1)) == []


def test_a_role_that_dies_after_its_last_goal_is_reported(tmp_path):
    report = sayso.verify(write(tmp_path, "protocol p role R(A) { fresh n secret s: n recv n }"))
    assert (report.goals[0].verdict, messages(report)[0]) == ("proved", "role R can never finish")


def test_the_mark_that_the_warning_suggests_silences_it(tmp_path):
    text = "protocol p role R(A) { fresh n secret s: n recv n %s }"
    assert "`unreachable LABEL`" in sayso.verify(write(tmp_path, text % "")).warnings[0].hint
    assert sayso.verify(write(tmp_path, text % "unreachable meant")).warnings == ()


def test_the_notes_on_an_unreached_goal_are_not_repeated_as_warnings():
    report = sayso.verify(CASES / "dead_end.sayso")
    assert report.warnings
    assert set(report.warnings).isdisjoint(report.goals[0].notes)


def test_roles_whose_goals_were_reached_at_their_end_cost_no_search():
    job = Job(str(CASES / "nsl.sayso"), Settings())
    job.open()
    while (inquiry := job.next_inquiry()) is not None:
        assert not (isinstance(inquiry.ask.query.aim, Reach) and inquiry.ask.budget)
        job.search_here(inquiry)
    assert job.result.warnings == ()


def test_stopping_before_the_roles_are_checked_keeps_the_verdicts_and_says_so():
    job = Job(str(MISLEADING / "dead_role_tag.sayso"), Settings())
    job.open()
    while not job.settled:
        job.search_here(job.next_inquiry())
    job.stop("interrupted")
    assert job.result.goals[0].verdict == "proved"
    assert messages(job.result) == ["interrupted before it was checked that each role can finish"]


def test_a_cause_that_the_spdl_reader_has_named_is_not_diagnosed_again(tmp_path):
    text = """protocol p(I,R) {
        role I { fresh n: Nonce; send_1(I,R, {n}k(I,R)); claim(I,Secret,n); }
        role R { fresh n: Nonce; recv_1(I,R, {n}k(I,R)); } }"""
    cause, *rest = messages(sayso.verify(write(tmp_path, text, "p.spdl")))
    assert cause.startswith("in an honest run")
    assert rest == ["role R can never finish with honest peers"]
