"""What roles may do, and what they are warned of, with sums and with rules that peel."""

import pytest
from support.reading import read

from sayso.logic.caveats import goal_caveats
from sayso.logic.justify import justify
from sayso.logic.lint import role_warnings
from sayso.logic.slips import slips
from sayso.model.diagnostics import ModelError

THEORY = """
use xor use dh predicate p/1 predicate q/2
function blind/2 rule sign(blind(m, b), k), b -> sign(m, k)
function wrap/2 private function tag/1 rule wrap(tag(m), k), k -> m
function open/2 function box/2 rule open(box(m, k), k) -> m
"""


def role(steps, declarations=""):
    return read(f"fresh a, b, k var X, Y, Z var n: nonce {steps}", f"{THEORY} {declarations}")


@pytest.mark.parametrize(
    "steps",
    [
        "recv xor(X, k) send X",
        "recv xor(X, Y), xor(Y, k) send X",
        "recv xor(senc(X, a), k) send X",
        "recv xor(X, hash(Y)), Y send X",
        "knows xor(sk(B), psk(B, B)) recv xor(X, sk(B), psk(B, B)) send X",
        "assert p(xor(X, k)) send X",
        "assert p(xor(X, Y)) send xor(X, Y)",
        "recv X, Y assert xor(X, k) = xor(Y, k) send X = Y",
        "recv X, Y assert xor(hash(X), a) = xor(hash(Y), a) send X = Y",
        "recv X, Y, n assert xor(hash(X), a) = xor(hash(Y), n) send X = Y, n = a",
        "recv X assert xor(hash(X), a) = b send sk(B)",
        "recv X assert X = hash(X, xor(X, a)) send sk(B)",
        "recv sign(blind(a, b), sk(B)) send sign(a, sk(B))",
        "recv wrap(tag(X), k) send X",
        "recv box(X, k) send X",
    ],
)
def test_a_role_may_cancel_and_peel(steps):
    justify(model := role(steps), "core")
    assert role_warnings(model) == []


@pytest.mark.parametrize(
    "steps",
    [
        "recv xor(X, Y) send X",
        "recv xor(X, Y) insert p(Y)",
        "recv xor(X, Y) assert X = a",
        "recv xor(X, sk(B)) send X",
        "recv xor(X, hash(X)) send X",
        "assert p(xor(X, Y)) send X",
        "assert p(hash(xor(hash(X), hash(Y)))) send X",
        "assert p(xor(X, sk(B)))",
        "assert q(xor(X, sk(B)), X)",
        "recv X, Y assert xor(X, a) = xor(Y, b) send X = Y",
        "recv sign(blind(a, X), sk(B)) send sign(a, sk(B))",
        "recv box(X, sk(B)) send X",
    ],
)
def test_a_role_gets_no_more_than_it_can_work_out(steps):
    with pytest.raises(ModelError, match="role R cannot"):
        justify(role(steps), "core")


@pytest.mark.parametrize(
    "check",
    [
        "xor(X, a) = hash(b)",
        "xor(X, Y) = zero",
        "xor(X, n) = A",
        "xor(n, a) = zero",
        "X = hash(xor(X, Y))",
        "xor(X, hash(X)) = hash(zero)",
        "xor(hash(X), hash(Y)) = xor(hash(a), hash(b)) and X = a",
        "xor(hash(X), hash(Y)) = xor(hash(a), hash(b)) and X = b",
        "exp(xor(X, a), b) = exp(exp(g, k), b)",
        "exp(xor(X, hash(Y)), a) = exp(exp(g, a), b)",
        "exp(xor(Y, k), a) = exp(xor(X, k), b)",
        "xor(X, Y) = (a, b) and xor(X, Y) = (a, n)",
        "xor(X, Y) in [0, 1]",
    ],
)
def test_a_check_that_can_pass_excuses_no_send_and_is_no_false_secret(check):
    with pytest.raises(ModelError, match="cannot send this"):
        justify(role(f"recv X, Y, n assert {check} send sk(B)"), "core")
    assert slips(role(f"recv X, Y, n secret s: {check}")) == []


def test_a_lookup_binds_nothing_beside_a_wildcard_in_a_sum():
    with pytest.raises(ModelError, match="does not tell the value of `X`"):
        justify(role("assert p(xor(X, hash(_)))"), "core")


def test_a_sum_may_be_any_row():
    assert slips(role("recv X secret s: p(xor(X, a))", "fact p(hash(0))")) == []


def test_a_sum_may_be_the_dishonest_owner_of_a_shared_key():
    with pytest.raises(ModelError, match="may be a dishonest agent's key"):
        justify(role("recv X, senc(a, psk(xor(X, a), Y))"), "core")


@pytest.mark.parametrize(
    ("message", "term"),
    [
        ("xor(X, Y)", "xor(X, Y)"),
        ("xor(X, sk(B))", "xor(X, sk(B))"),
        ("xor(hash(X), k)", "hash(X)"),
        ("wrap(tag(hash(X)), k)", "hash(X)"),
        ("box(hash(X), k)", "hash(X)"),
    ],
)
def test_a_match_that_no_implementation_can_make_is_warned_of(message, term):
    (warning,) = role_warnings(role(f"recv {message}"))
    assert f"looks inside `{term}`" in warning.message


def test_only_an_imitation_of_xor_gets_a_caveat():
    steps = "fresh a, b send xor(a, b) secret s: a"
    assert goal_caveats(read(steps, "use xor"), "s") == ()
    (caveat,) = goal_caveats(read(steps, "function xor/2"), "s")
    assert "`use xor`" in caveat.hint


def test_a_rule_that_peels_is_warned_of_at_its_own_line():
    rules = "function f/2\nrule f(m, k), k -> m\nrule f((l, m), pk(A)), sk(A) -> m\nrule f(m, 0) -> m\n"
    (warning,) = slips(read("send A", rules))
    assert "pk(A)" in warning.span.text
    assert "`rule f((l, m), pk(k)), k -> m`" in warning.hint
