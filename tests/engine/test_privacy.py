"""The verdict of a privacy goal, and the notes beside it."""

import pytest
from support.privacy_models import BARRIER, DEADLOCK, NO_BARRIER, OPENED, RELAYS
from support.verifying import FAR_TOO_MANY, OnProgress, by_label, write

import sayso
from sayso.checker import Rejection
from sayso.engine.deciding.inquiry import Inquiry
from sayso.engine.deciding.plans import Ask
from sayso.engine.deciding.tasks import Task
from sayso.engine.running.coordinator import verify_files
from sayso.engine.settings import Settings
from sayso.search.query import Coverage, Distinguish, Outcome, Query

LIMIT = "three widgets"
TELLER = "protocol p privacy vote role Voter(V, T) { fresh r send aenc((either(0, 1), r), pk(T)) }"
CERTIFIED = """protocol p agent alice, bob predicate good/1 fact good(alice) privacy vote
role Issuer(alice) { assert good(alice) send alice says good(alice) }
role Teller(bob) { recv good(alice) send either(0, 1) }
role Voter(bob) { fresh r send hash((either(0, 1), r)) }"""


@pytest.fixture
def decide(tmp_path):
    return lambda text, sessions=2, **options: sayso.verify(write(tmp_path, text), sessions, **options).goals[0]


@pytest.fixture
def limit(monkeypatch):
    def at(is_limited, perform=Task.perform):
        def give_up(task, explorer):
            if isinstance(task.query.aim, Distinguish) and is_limited(task.query):
                return Outcome(None, (), cut=True, patterns=1, limit=LIMIT)
            return perform(task, explorer)

        monkeypatch.setattr(Task, "perform", give_up)

    return at


def messages(result):
    return "\n".join(note.message for note in result.notes)


def test_an_attack_has_the_fewest_sessions(decide):
    result = decide(OPENED, 4)
    assert (result.verdict, result.attack.sessions, result.cleared, result.notes) == ("attack", 2, 1, ())


def test_the_empty_cast_counts(decide):
    assert decide("protocol p privacy g intruder knows hash(either(0, 1))").attack.sessions == 0


def test_what_the_intruder_starts_with_reaches_the_goal(decide):
    assert decide("protocol p private const a, b privacy g intruder knows hash(either(a, b))").verdict == "safe"


def test_a_barrier_that_works_is_safe_without_a_caveat_and_never_proved(decide):
    result = decide(BARRIER)
    assert (result.verdict, result.cleared, result.notes) == ("safe", 2, ())
    assert decide(NO_BARRIER).verdict == "attack"


def test_a_barrier_that_deadlocks_names_the_send_behind_it_and_the_cause(decide):
    result = decide(DEADLOCK)
    assert result.verdict == "safe"
    assert [note.span.text.strip() for note in result.notes] == ["anonymous send v, q"]
    assert "one transaction" in result.notes[0].hint


def test_a_barrier_that_the_bound_keeps_shut_is_named_too(decide):
    (note,) = decide(BARRIER, 1).notes
    assert note.span.text.strip() == "anonymous send v, q"
    assert "--sessions" in note.hint


def test_a_send_is_made_if_any_path_makes_it(decide):
    text = """protocol p private const k privacy g
    role R(A) { fresh r var x recv x
        if x = k { send k }
        send hash((either(0, 1), r)) }"""
    assert [note.span.line for note in decide(text, 1).notes] == [3]


def test_a_goal_whose_either_no_run_gets_to_is_unreached(decide):
    result = decide("protocol p private const k privacy g role R(A) { send A recv k send either(0, 1) }")
    assert result.verdict == "unreached"
    assert "`either`" in messages(result) and "makes this send" in messages(result)


def test_an_attack_that_needs_a_dishonest_parameter_says_so(decide):
    assert "rests on a dishonest parameter, here `T` of Voter" in messages(decide(TELLER))


def test_an_attack_among_honest_agents_is_preferred(decide):
    result = decide(TELLER + " role Talker(A, B) { send either(0, 1) }")
    assert [agent.origin for player in result.attack.trace.cast for agent in player.agents] == ["public"] * 2
    assert result.notes == ()


def test_a_dishonest_parameter_is_not_blamed_unless_the_honest_search_closed(decide, limit):
    limit(lambda query: query.aim.honest)
    result = decide(TELLER)
    assert result.verdict == "attack"
    assert "not settled" in messages(result) and "rests on" not in messages(result)


def test_a_larger_cast_does_not_make_up_for_a_limit(decide, limit):
    limit(lambda query: query.sessions == 1)
    result = decide(BARRIER)
    assert (result.verdict, result.cleared) == ("unknown", 0)
    assert LIMIT in messages(result)


def test_an_attack_above_a_limit_is_not_called_the_smallest(decide, limit):
    limit(lambda query: query.sessions == 1)
    result = decide(OPENED)
    assert (result.attack.sessions, result.cleared) == (2, 0)
    assert "fewer sessions" in messages(result)


def test_the_coverage_of_every_slice_is_kept():
    class Explorer:
        def explore(self, query, path, seconds):
            rest = () if path else ((1,), (2,))
            return Outcome(None, rest, True, 1, coverage=Coverage(frozenset([(0, sum(path))]), path == (1,)))

    inquiry = Inquiry(Ask(Query(Distinguish(), 1, "core")))
    while inquiry.has_work:
        inquiry.record(inquiry.take(1, 60).perform(Explorer()), 0)
    assert inquiry.finding.coverage == Coverage(frozenset([(0, 0), (0, 1), (0, 2)]), True)


def test_an_attack_that_the_checker_rejects_is_no_verdict(decide, monkeypatch):
    def reject(model, attack):
        raise Rejection("no")

    monkeypatch.setattr("sayso.engine.deciding.privacy.check_attack", reject)
    with pytest.raises(sayso.InternalError):
        decide(OPENED)


def test_a_goal_that_falls_only_in_the_extended_logic_has_a_caveat(decide):
    result = decide(CERTIFIED)
    assert (result.verdict, result.extended_attack.sessions) == ("safe", 2)
    assert decide(CERTIFIED, logic="extended").verdict == "attack"


def test_a_time_out_leaves_the_goal_unknown_after_telling_of_its_progress(tmp_path):
    seen = []
    settings = Settings(FAR_TOO_MANY, timeout=1.5, goals=("vote",))
    (report,) = verify_files([write(tmp_path, RELAYS)], settings, OnProgress(seen.append))
    assert (report.goals[0].verdict, messages(report.goals[0])) == ("unknown", "time ran out")
    assert {progress.goal for progress in seen} == {"vote"}


def test_without_a_bound_only_an_attack_ends_the_search(decide, tmp_path):
    assert decide(OPENED, 1, unbounded=True).attack.sessions == 2
    goals = by_label(sayso.verify(write(tmp_path, RELAYS), 1, timeout=2, unbounded=True))
    assert (goals["vote"].verdict, goals["seed"].verdict) == ("unknown", "proved")
    assert "never proved" in messages(goals["vote"])


def test_the_reference_engine_finds_attacks_but_rules_none_out(decide):
    assert decide(OPENED, engine="reference").attack.sessions == 2
    result = decide(OPENED, 1, engine="reference")
    assert result.verdict == "unknown"
    assert "only some inputs" in messages(result)
