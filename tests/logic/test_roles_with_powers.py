import pytest
from support.reading import read

from sayso.logic.caveats import goal_caveats
from sayso.logic.justify import justify
from sayso.logic.lint import role_warnings
from sayso.logic.slips import slips
from sayso.model.diagnostics import ModelError


def role(steps, declarations=""):
    return read(f"fresh a, b, n var X, Y, y {steps}", f"use dh {declarations}")


@pytest.mark.parametrize(
    "steps",
    [
        "send exp(g, a), exp(g, sk(B)), exp(exp(g, a), sk(B)), exp(exp(g, sk(A)), sk(B))",
        "recv exp(X, a) send X",
        "recv exp(exp(X, a), b) send exp(X, b)",
        "recv X, senc(y, exp(exp(X, b), a)) send y",
        "recv X, senc(y, exp(exp(g, sk(B)), b)) assert exp(X, a) = exp(exp(g, a), b) send y, X = exp(g, b)",
        "recv X assert exp(X, n) = exp(exp(X, a), sk(A)) send X",
        "recv X assert exp(X, a) = hash(n) send sk(B)",
    ],
)
def test_a_role_may_reorder_exponents_and_take_off_its_own(steps):
    model = role(steps)
    justify(model, "core")
    assert role_warnings(model) == []


@pytest.mark.parametrize(
    "steps",
    [
        "recv exp(g, y) send y",
        "recv exp(X, sk(B)) send X",
        "recv X send exp(X, sk(B))",
        "recv X, Y assert exp(X, a) = exp(Y, b) send X = Y",
        "recv X, Y assert exp(X, a) = exp(Y, b) send sk(B)",
        "recv X assert exp(X, a) = exp(exp(g, b), a) send sk(B)",
        "recv X, Y assert exp(exp(g, X), Y) = exp(exp(g, a), b) assert X = b send sk(B)",
        "recv X, Y assert exp(exp(g, X), Y) = exp(exp(g, a), b) assert X = a send sk(B)",
        "recv X, Y, exp(X, a) = exp(Y, b) send sk(B)",
    ],
)
def test_powers_that_may_be_equal_excuse_no_send(steps):
    with pytest.raises(ModelError, match="cannot send this"):
        justify(role(steps), "core")


@pytest.mark.parametrize(
    ("steps", "lacking"),
    [
        ("recv exp(g, y)", ["y"]),
        ("recv exp(exp(g, y), a)", ["y"]),
        ("recv exp(X, sk(B))", ["sk(B)"]),
        ("recv exp(hash(y), a)", ["y"]),
        ("recv y, exp(X, y)", []),
        ("recv y, exp(exp(g, sk(B)), y)", []),
    ],
)
def test_a_receive_may_match_only_on_exponents_that_the_role_has(steps, lacking):
    assert [warning.message.split("`")[-2] for warning in role_warnings(role(steps))] == lacking


@pytest.mark.parametrize("secret", ["exp(X, a) = exp(Y, b)", "p(exp(X, a))"])
def test_a_secret_that_the_equations_can_make_true_is_not_called_false(secret):
    assert slips(role(f"recv X, Y insert p(exp(exp(g, b), a)) secret s: {secret}", "predicate p/1")) == []


def test_only_a_stand_in_gets_a_caveat_and_it_points_to_use_dh():
    assert goal_caveats(role("recv exp(exp(g, X), Y) send exp(exp(g, Y), X) secret s: n"), "s") == ()
    (caveat,) = goal_caveats(read("fresh n send exp(A, n) secret s: n", "function exp/2"), "s")
    assert "`use dh`" in caveat.hint


@pytest.mark.parametrize(("losses", "warnings"), [("", 0), ("despite n", 0), ("despite sk(A)", 1)])
def test_a_speaker_whose_key_is_lost_still_cannot_make_up_a_predicate(losses, warnings):
    assert len(slips(role(f"recv X, A says p(X) unreachable s {losses}", "predicate p/1"))) == warnings
