from dataclasses import replace

import pytest
from support.verifying import CASES, ENDLESS, PROBES, by_label, summary, write

import sayso
from sayso.checker import check_attack, check_reach
from sayso.engine.deciding import extended
from sayso.search.query import Break, Reach
from sayso.search.searcher import Searcher
from sayso.syntax.load import load


@pytest.fixture
def searches(monkeypatch):
    """Lets a test see the queries, and tamper with the outcomes."""

    class Spy:
        queries = []  # noqa: RUF012

        def __init__(self, model):
            self.searcher = Searcher(model)

        def explore(self, query, path, seconds):
            self.queries.append(query)
            return self.tamper(query, self.searcher.explore(query, path, seconds))

        @staticmethod
        def tamper(query, outcome):
            return outcome

    monkeypatch.setattr("sayso.search.searcher.Searcher", Spy)
    return Spy


def test_a_goal_is_proved_only_when_the_bound_cut_nothing(tmp_path):
    goals = by_label(sayso.verify(write(tmp_path, ENDLESS), 3))
    assert (goals["hidden"].verdict, goals["hard"].verdict) == ("proved", "safe")
    assert goals["hard"].cleared == 3


def test_a_goal_that_holds_comes_with_a_checked_run_to_it():
    report = sayso.verify(CASES / "nsl.sayso")
    for goal in report.goals:
        assert goal.verdict == "proved"
        check_reach(report.model, goal.label, goal.reached_by, "core")


def test_an_attack_may_need_no_session(tmp_path):
    (goal,) = sayso.verify(write(tmp_path, "protocol p private const s intruder knows s secret leak: s")).goals
    assert (goal.verdict, goal.attack.sessions) == ("attack", 0)


def test_goals_that_need_no_reaching_are_never_unreached(tmp_path):
    text = "protocol p private const s secret top: s role R(A) { recv s unreachable dead }"
    assert [goal.verdict for goal in sayso.verify(write(tmp_path, text)).goals] == ["proved", "proved"]


def test_goals_at_one_point_share_the_search_for_a_run_to_it(tmp_path, searches):
    sayso.verify(write(tmp_path, ENDLESS), 2)
    points = {query.aim.places for query in searches.queries if isinstance(query.aim, Reach)}
    assert [places for places in points if places[0][0] == 0] == [((0, 1),)]


def test_a_goal_behind_a_receive_is_not_reached_by_the_run_to_an_earlier_one(tmp_path):
    text = "protocol p role R(A) { fresh n secret before: n recv n secret after: n }"
    assert [goal.verdict for goal in sayso.verify(write(tmp_path, text)).goals] == ["proved", "unreached"]


def test_a_goal_after_a_branch_is_reached_by_either_path(tmp_path):
    text = """protocol p private const s const a
        role R(A) { fresh n var x recv x if x = a { secret inside: n recv s } else { send x } secret joined: n }"""
    assert [goal.verdict for goal in sayso.verify(write(tmp_path, text)).goals] == ["proved", "proved"]


def test_no_attack_is_sought_on_a_goal_that_nothing_reaches(searches):
    assert sayso.verify(CASES / "dead_end.sayso").goals[0].verdict == "unreached"
    assert {type(query.aim) for query in searches.queries} == {Reach}


@pytest.mark.parametrize("aim", [Break, Reach])
def test_a_run_that_the_checker_rejects_is_an_internal_error(searches, aim):
    def drop_first_move(query, outcome):
        if outcome.run is None or not isinstance(query.aim, aim):
            return outcome
        return replace(outcome, run=replace(outcome.run, moves=outcome.run.moves[1:]))

    searches.tamper = staticmethod(drop_first_move)
    with pytest.raises(sayso.InternalError):
        sayso.verify(CASES / "nspk.sayso")


def test_a_goal_that_falls_only_in_the_extended_logic_says_so_and_names_the_rule():
    report = sayso.verify(CASES / "two_elections_signed.sayso", 3)
    (goal,) = report.goals
    assert goal.verdict in ("safe", "proved")
    assert (goal.extended_attack.logic, goal.extended_attack.sessions) == ("extended", 1)
    check_attack(report.model, goal.extended_attack)
    (note,) = goal.notes
    assert "`open`" in note.message
    assert "widen" not in note.message


def test_a_goal_that_holds_in_both_logics_has_no_caveat():
    goal = by_label(sayso.verify(CASES / "foo.sayso", 2))["vote"]
    assert (goal.notes, goal.extended_attack) == ((), None)


def test_running_out_of_budget_in_the_extended_logic_is_noted_and_costs_no_verdict(monkeypatch):
    in_full = sayso.verify(CASES / "two_elections_signed.sayso", 3)
    monkeypatch.setattr(extended, "PATTERNS", 0)
    cut_short = sayso.verify(CASES / "two_elections_signed.sayso", 3)
    assert summary(cut_short) == summary(in_full)
    assert "did not finish" in cut_short.goals[0].notes[0].message


@pytest.mark.parametrize(("case", "matters"), [("nspk", False), ("foo", True), ("two_elections_signed", True)])
def test_the_extended_logic_is_tried_only_where_its_rules_can_matter(case, matters):
    assert extended.can_matter(load(str(CASES / f"{case}.sayso"))) == matters


def test_the_reference_engine_agrees_but_never_proves():
    goals = by_label(sayso.verify(CASES / "guessable_ballot.sayso", 2, engine="reference"))
    assert (goals["plain"].attack.sessions, goals["seeded"].verdict) == (1, "safe")
    assert "small values" in goals["seeded"].notes[0].message


def test_the_reference_engine_tells_unreached_goals():
    assert sayso.verify(CASES / "dead_end.sayso", 2, engine="reference").goals[0].verdict == "unreached"


@pytest.mark.parametrize(
    ("wanted", "count"),
    [("odd-names,GW,SKR_g", 1), ("SKR_g", 1), ("g", 1), ("odd-names,g", 1), ("odd-names", 5), (["g", "Dev^11"], 2)],
)
def test_spdl_goals_answer_to_scythers_names(wanted, count):
    labels = [goal.label for goal in sayso.verify(PROBES / "odd_names.spdl", 1, goal=wanted).goals]
    assert "odd-names,GW,SKR_g" in labels
    assert len(labels) == count


def test_a_misspelt_goal_gets_a_suggestion():
    with pytest.raises(sayso.ModelError, match="did you mean `agreement`"):
        sayso.verify(CASES / "nspk.sayso", goal="agrement")


def test_a_model_without_goals_gets_a_warning(tmp_path):
    report = sayso.verify(write(tmp_path, "protocol p role R(A) { send A }"))
    assert report.goals == ()
    assert any("no goals" in warning.message for warning in report.warnings)


def actors_and_peers(tmp_path, text):
    report = sayso.verify(write(tmp_path, text))
    run = report.goals[0].attack.run
    return [[session.values[param] for param in report.model.roles[session.role].params] for session in run.sessions]


def test_an_attack_has_nobody_talk_to_itself_unless_it_must(tmp_path):
    echo = """protocol echo
    role Initiator(A, B) { fresh m send pk(A), aenc(m, pk(B)) recv aenc(m, pk(A)) secret nonce: m }
    role Responder(B) { var x, y recv x, aenc(y, pk(B)) send aenc(y, x) }"""
    (actor, peer), _ = sorted(actors_and_peers(tmp_path, echo), key=len, reverse=True)
    assert actor != peer
    mirror = "protocol mirror role R(A, B) { send senc(0, psk(A, B)) recv senc(0, psk(B, A)) unreachable done }"
    ((actor, peer),) = actors_and_peers(tmp_path, mirror)
    assert actor == peer
