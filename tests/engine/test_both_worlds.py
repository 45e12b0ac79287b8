"""The other goals of a model with a privacy goal, and the check that its roles can finish."""

import pytest
from support.privacy_models import BARRIER, DEADLOCK
from support.verifying import ENDLESS, FAR_TOO_MANY, write

import sayso

HEAD = "protocol p private const k, j const open privacy alike\n"


@pytest.fixture(params=[0, 1], ids=["left", "right"])
def side(request):
    return request.param


@pytest.fixture
def either(side):
    """`either`, with its first argument in the world under test."""
    return lambda here, there: f"either({there}, {here})" if side else f"either({here}, {there})"


@pytest.fixture
def decide(tmp_path):
    return lambda text, sessions=3, **more: sayso.verify(write(tmp_path, text), sessions, goal="s", **more).goals[0]


def keyed(key):
    return f"{HEAD} role R(A, B) {{ fresh n send senc(n, {key}) secret s: n }}\n"


@pytest.mark.parametrize("engine", ["search", "reference"])
def test_an_attack_in_one_world_breaks_the_goal(decide, either, side, engine):
    result = decide(keyed(either("open", "k")), 1, engine=engine)
    assert (result.verdict, result.attack.run.world, result.notes) == ("attack", side, ())


def test_the_attack_is_the_smallest_of_both_worlds(decide, either, side):
    result = decide(keyed(either("open", "k")) + "role Leak(A) { send k }")
    assert (result.attack.sessions, result.attack.run.world) == (1, side)


def test_a_goal_outside_every_role_falls_to_the_empty_run_of_either_world(decide, either, side):
    result = decide(f"{HEAD} intruder knows {either('k', 'j')} secret s: k role Leak(A) {{ send k }}")
    assert (result.attack.sessions, result.attack.run.world) == (0, side)


def test_an_endless_search_in_one_world_does_not_hold_up_an_attack_in_the_other(decide, either):
    text = ENDLESS.replace("hard: senc(n, k)", f"s: {either('m', 'senc(n, k)')}") + "privacy alike"
    assert decide(text, FAR_TOO_MANY).attack.sessions == 1


def test_a_goal_proved_in_one_world_is_unknown_while_the_other_is_open(decide, either):
    text = ENDLESS.replace("hard: senc(n, k)", f"s: {either('n', 'senc(n, k)')}") + "privacy alike"
    result = decide(text, FAR_TOO_MANY, timeout=0.5)
    assert result.verdict == "unknown"
    assert result.cleared < FAR_TOO_MANY


def test_a_goal_is_proved_only_if_it_is_in_both_worlds(decide, either, side):
    assert decide(keyed(either("j", "k"))).verdict == "proved"
    result = decide(keyed(either("j", "k")) + "role Leak(A) { send j }", 1)
    assert (result.verdict, result.attack_past_bound.run.world) == ("safe", side)
    assert result.notes[0].message.startswith(f"in the {['left', 'right'][side]} world")


def test_a_goal_that_one_world_reaches_is_safe_with_a_caveat(decide, either, side):
    result = decide(f"{HEAD} role R(A) {{ fresh n recv {either('k', 'open')} secret s: n }}")
    assert (result.verdict, result.reached_by.world) == ("safe", 1 - side)
    assert result.notes[0].message == f"in the {['left', 'right'][side]} world, no run gets to this goal"


def test_a_goal_that_no_world_reaches_is_unreached(decide):
    assert decide(f"{HEAD} role R(A) {{ fresh n recv either(k, j) secret s: n }}").verdict == "unreached"


def test_keys_are_lost_in_both_worlds(decide, either, side):
    text = keyed(either("psk(A, B)", "k"))
    assert decide(text).verdict == "proved"
    assert decide(text, compromise="later").attack.run.world == side


def test_a_warning_says_that_the_privacy_goal_gets_no_losses(tmp_path):
    report = sayso.verify(write(tmp_path, BARRIER), 1, compromise="actor")
    assert sum("does not apply to `votes`" in warning.message for warning in report.warnings) == 1


def test_a_role_is_dead_only_if_it_finishes_in_neither_world(tmp_path, either):
    def is_dead(text):
        return any("can never finish" in warning.message for warning in sayso.lint(write(tmp_path, text)))

    assert not is_dead(f"{HEAD} role R(A) {{ recv {either('k', 'open')} send A }}")
    assert is_dead(f"{HEAD} role R(A) {{ recv {either('k', 'j')} send A }}")


def test_lint_finds_a_barrier_that_deadlocks(tmp_path):
    assert sayso.lint(write(tmp_path, BARRIER)) == ()
    assert any("role Voter can" in warning.message for warning in sayso.lint(write(tmp_path, DEADLOCK)))


def test_a_barrier_that_deadlocks_is_not_blamed_on_the_bound(tmp_path):
    warnings = sayso.verify(write(tmp_path, DEADLOCK), 3).warnings
    assert any("if they are a barrier" in warning.hint for warning in warnings)
    assert not any("held the search back" in found.message or "--unbounded" in found.hint for found in warnings)
