"""The reference engine with `or`: which cases are absurd, and which values make them so."""

import pytest
from support.differential import check_run, read_model

from sayso.model.diagnostics import ModelError
from sayso.reference.derive import derivable
from sayso.reference.verify import find_run
from sayso.syntax.native import parse_question


def follows(given, goal, logic="core"):
    return derivable(parse_question(given, goal), logic)


@pytest.mark.parametrize(
    ("side", "absurd"),
    [
        ("hash(m) = hash(n)", True),
        ("exists x. x = m and x = n", True),
        ("exists x. hash(x) = m", True),
        ("exists x, y. hash(x) = pk(y)", True),
        ("exists x. hash(x) = senc(m, k)", False),
        ("m = m and k = k and exists x. hash(x) = senc(m, k)", True),
        ("exists x, y. hash(x) = senc(m, k) and pk(y) = senc(m, k)", True),
        ("exists x. senc(x, x) = senc(m, k)", False),
        ("exists x, y. hash(x) = senc(m, k) and x = (y, y) and y = n", True),
        ("exists x, y. hash(x) = senc(m, k) and x = (y, n)", False),
        ("exists x, y. x = hash(y) and y = (x, m)", True),
        ("exists x. hash(x) = hash(m) and x = hash(m)", True),
        ("exists x. hash(x) = hash(m) and pk(x) = pk(n)", False),
        ("exists x. x in [0, 1] and x in [1, 2] and x in [0, 2]", True),
        ("exists x. x in [0, 1] and x = senc(m, k)", True),
        ("exists x. hash(x) in [0, 1]", True),
        ("exists x. hash(x) = hash(m) and x in [0, 1]", False),
        ("exists x. hash(x) = hash(m) and x in [0, 1] and x in [0, 2]", True),
    ],
)
def test_a_side_drops_out_just_when_it_is_visibly_false(side, absurd):
    assert follows(f"ok(a) or ({side})", "ok(a)") == absurd


@pytest.mark.parametrize(
    ("given", "goal", "expected"),
    [
        ("ok(a) or ok(b)", "exists x. ok(x)", True),
        ("ok(a), b", "ok(b) or ok(a)", True),
        ("ok(a)", "ok(b) or ok(a)", False),
        ("ok(a) or a = b", "ok(a) and c = c", False),
        ("(exists x. p(x)) or ok(a), (exists x. q(x)) or ok(a)", "ok(a) or exists x. p(x) and q(x)", False),
        (
            "ok(a) or exists x. p(x) and hash(x) = senc(m, k), ok(a) or exists y. q(y) and hash(y) = senc(m, k)",
            "ok(a) or exists x, y. p(x) and q(y) and x = y",
            True,
        ),
    ],
)
def test_a_goal_must_show_only_known_terms_and_follow_in_every_case(given, goal, expected):
    assert follows(given, goal) == expected


def test_only_the_extended_logic_splits_inside_says():
    assert [follows("s says (ok(a) or a = b)", "ok(a)", logic) for logic in ("core", "extended")] == [False, True]


def test_assumptions_with_no_true_case_are_refused():
    with pytest.raises(ModelError, match="contradict"):
        follows("exists x. (x = 0 or x = 1) and (x = 2 or x = 3)", "0")


OWNS = "(exists w. hash(w) = hash(k))"
FALSE = f"send {OWNS} or exists z. hash(z) = senc(j, k) and pk(z) = pk(j) recv X secret goal: {OWNS} or exists z. "
SMALLEST = {
    "two spare names that differ": (1, f"recv X, Y send {OWNS} or X = Y secret goal: {OWNS}"),
    "two names that a test makes equal": (None, f"recv X, Y assert X = Y send {OWNS} or X = Y secret goal: {OWNS}"),
    "two agents that differ": (1, f"send {OWNS} or A = B secret goal: {OWNS}"),
    "a value outside a list": (1, f"recv X send {OWNS} or X in [c, d] secret goal: {OWNS}"),
    "a value that is always in it": (None, f"choose X in [c, d] send {OWNS} or X in [c, d] secret goal: {OWNS}"),
    "a sum that comes into view": (
        1,
        f"send senc(j, k) recv X send {OWNS} or exists z. hash(z) = xor(X, senc(j, k)) secret goal: {OWNS}",
    ),
    "a value that makes the left side of a receive true": (1, f"recv X = hash(c) or {OWNS} unreachable goal"),
    "a value that makes the right side true": (1, f"recv {OWNS} or X = hash(c) unreachable goal"),
    "a value that makes both sides alike": (
        1,
        "send pk(k) recv X send exists x. hash(x) = hash(k) and (pk(x) = pk(k) or pk(x) = X) "
        "secret goal: exists x. hash(x) = hash(k) and pk(x) = X",
    ),
    "a term that is a hash only in a false case": (1, FALSE + "hash(z) = X and pk(z) = pk(j)"),
    "such a term inside a value": (1, FALSE + "(c, hash(z)) = X and pk(z) = pk(j)"),
}


@pytest.mark.parametrize("name", SMALLEST)
def test_it_guesses_each_value_that_a_side_calls_for(name):
    size, steps = SMALLEST[name]
    head = "protocol p use xor " if "xor" in steps else "protocol p "
    head += "const c, d private const j, k intruder knows hash(k) "
    model = read_model(head + f"role R(A, B) {{ var X, Y {steps} }}")
    run = find_run(model, "goal", 1, "core")
    assert (run and len(run.sessions)) == size
    if run is not None:
        check_run(model, "goal", run, "core")
