"""Verdicts for goals with `despite`."""

import pytest
from support.verifying import by_label, summary, write

import sayso
from sayso.model.runs import Lose

ENGINES = pytest.mark.parametrize("engine", ["search", "reference"])

# With the gate's own key lost, the intruder needs no porter to get past the receive.
GATE = """protocol p
const open
role Gate(A) {
    fresh n, m
    recv sign(open, sk(A))
    send aenc(n, pk(A))
    secret falls: n despite sk(A)
    secret stands: m despite sk(A)
    secret plain: n
}
"""
PORTER = "role Porter(A) { send sign(open, sk(A)) }"
SEALED = "protocol p role R(A, B) {{ {} fresh n send aenc(n, pk(B)) secret goal: n despite later sk({}) }}"


def has_losses(run):
    return any(isinstance(move, Lose) for move in run.moves)


@ENGINES
def test_an_attack_may_be_smaller_than_every_run_without_losses(tmp_path, engine):
    (goal,) = sayso.verify(write(tmp_path, GATE + PORTER), 2, goal="falls", engine=engine).goals
    assert (goal.verdict, goal.attack.sessions, goal.losses) == ("attack", 1, ("sk(A)",))


@ENGINES
def test_the_run_that_reaches_a_goal_has_no_losses_if_one_fits_the_bound(tmp_path, engine):
    (goal,) = sayso.verify(write(tmp_path, GATE + PORTER), 2, goal="stands", engine=engine).goals
    assert (len(goal.reached_by.sessions), has_losses(goal.reached_by)) == (2, False)
    assert not any("losses" in note.message for note in goal.notes)


@ENGINES
def test_losses_make_their_own_goal_reachable_and_no_other(tmp_path, engine):
    goals = by_label(sayso.verify(write(tmp_path, GATE), 1, engine=engine))
    assert (goals["falls"].verdict, goals["plain"].verdict) == ("attack", "unreached")
    assert has_losses(goals["stands"].reached_by)
    assert "only by a run that uses its losses" in goals["stands"].notes[-1].message


def test_a_role_that_finishes_only_by_a_loss_is_reported(tmp_path):
    report = sayso.verify(write(tmp_path, GATE), goal="stands")
    assert any("Gate can never finish" in warning.message for warning in report.warnings)


def test_the_step_blamed_for_an_unreached_goal_is_the_one_that_blocks_without_losses(tmp_path):
    text = GATE.replace("send aenc(n, pk(A))", "recv hash(m)")
    (goal,) = sayso.verify(write(tmp_path, text), 2, goal="falls").goals
    assert (goal.verdict, goal.notes[0].span.line) == ("unreached", 5)
    assert goal.notes[0].message.endswith("if nothing is lost")


def test_an_attack_past_the_bound_may_use_losses(tmp_path):
    text = """protocol p
    role Owner(A, B) { fresh n send senc(n, psk(A, B)) secret goal: n despite Opener.x }
    role Opener(B, A) { var x recv senc(x, psk(A, B)) }"""
    (goal,) = sayso.verify(write(tmp_path, text), 1).goals
    assert (goal.verdict, goal.attack_past_bound.sessions) == ("safe", 2)


def test_an_unbounded_search_gives_the_same_verdicts(tmp_path):
    path = write(tmp_path, GATE + PORTER)
    assert summary(sayso.verify(path, unbounded=True)) == summary(sayso.verify(path))


@pytest.mark.parametrize(
    ("guard", "lost", "verdict", "hints"),
    [("", "A", "attack", 1), ("", "B", "attack", 0), ("deny A = B", "A", "proved", 0)],
)
def test_an_attack_that_needs_a_session_to_talk_to_itself_points_to_deny(tmp_path, guard, lost, verdict, hints):
    (goal,) = sayso.verify(write(tmp_path, SEALED.format(guard, lost))).goals
    assert (goal.verdict, sum("deny A = B" in note.hint for note in goal.notes)) == (verdict, hints)


@pytest.mark.parametrize(("lost", "compromise"), [("A), later sk(B", None), ("A", "later")])
def test_talking_to_itself_is_not_blamed_if_the_key_of_the_peer_is_lost_anyway(tmp_path, lost, compromise):
    (goal,) = sayso.verify(write(tmp_path, SEALED.format("assert A = B", lost)), compromise=compromise).goals
    assert (goal.verdict, goal.notes) == ("attack", ())


def test_the_look_at_the_extended_logic_uses_the_losses(tmp_path):
    text = """protocol p predicate ok/1
    role R(A) {
        fresh n, m insert ok(m) send A says ok(m)
        secret kept: n = n and ok(m)
        secret lost: n = n and ok(m) despite later n
    }"""
    kept, lost = sayso.verify(write(tmp_path, text)).goals
    assert (kept.extended_attack, lost.verdict, has_losses(lost.extended_attack.run)) == (None, "proved", True)


def test_the_look_for_a_hidden_speaker_uses_the_losses(tmp_path):
    text = """protocol p agent alice list ring = [alice] predicate msg/1
    role Signer(S) {
        assert S in ring
        fresh m, n insert msg(m)
        send m, exists U. U in ring and U says msg(m)
        secret kept: n = n and S says msg(m)
        secret lost: n = n and S says msg(m) despite later n
    }"""
    kept, lost = sayso.verify(write(tmp_path, text), logic="extended").goals
    assert (kept.notes, ["gives the speaker away" in note.message for note in lost.notes]) == ((), [True])
