"""Goals that turn on one case of an `or`: on what makes it absurd, and on what it takes to derive the goal in it."""

import pytest
from support.differential import read_model, smallest

from sayso.search.query import Break, Query
from sayso.search.searcher import Searcher


def unless(false_side, before="", after="", others=""):
    """The secret comes out exactly if the false side can be made absurd."""
    steps = f"fresh m, n, k {before} send A says m or ({false_side}) {after} secret g: A says m"
    return f"private const s, t {others} role R(A) {{ {steps} }}"


CASES = {
    "an opaque term hides its head": (None, unless("exists x. hash(x) = senc(n, k)")),
    "a key that is sent later shows the head": (1, unless("exists x. hash(x) = senc(n, k)", after="send k")),
    "a key from another session shows the head": (
        2,
        unless("exists x. hash(x) = senc(s, t)", others="role Tell(B) { send t }"),
    ),
    "a certificate from another session shows the head": (
        2,
        unless("exists x. hash(x) = senc(s, t)", others="role Tell(B) { send exists y, r. senc(y, r) = senc(s, t) }"),
    ),
    "a certificate with an open case of its own refutes nothing": (
        None,
        unless(
            "exists x. hash(x) = senc(s, t)",
            others="role Tell(B) { send B says 0 or exists y, r. senc(y, r) = senc(s, t) }",
        ),
    ),
    "a free variable differs from a constant": (1, unless("X = 0", before="var X recv X")),
    "a later check undoes an absurdity": (None, unless("X = 0", before="var X recv X", after="assert X = 0")),
    "a variable in a list takes the member that makes a side absurd": (
        1,
        unless("c in [0, 2]", before="choose c in [0, 1]"),
    ),
    "no member of the list makes the side absurd": (None, unless("c in [0, 1, 2]", before="choose c in [0, 1]")),
    "cons joins two opaque terms once two variables are equal": (
        1,
        unless("exists r. senc(X, r) = hash(n) and senc(Y, r) = hash(k)", before="var X, Y recv X, Y"),
    ),
    "a variable cannot hold a name that is made after it": (
        None,
        unless("exists r. senc(X, r) = hash(n)", before="var X recv X"),
    ),
    "a variable that a later receive binds closes a cycle": (
        1,
        unless("exists r. senc(X, r) = hash(n)", before="var X send hash(n) recv X", after="assert X = (0, hash(n))"),
    ),
    "a variable holds a term only once another session has sent it": (
        2,
        """private const k
        role R(A) { var v recv v deny v = 0 send exists x, r. senc(x, r) = senc(0, k) and (x = 0 or x = v) }
        secret g: exists x, r. senc(x, r) = senc(0, k) and x = 0""",
    ),
    "a power is never open to view": (None, "use dh " + unless("exists x. hash(x) = exp(g, 0)")),
    "two different powers are plain": (1, "use dh " + unless("exp(g, n) = exp(g, k)")),
    "powers that differ in order only are equal": (None, "use dh " + unless("exp(exp(g, n), k) = exp(exp(g, k), n)")),
    "a sum that has cancelled is a name": (
        1,
        "use xor " + unless("exists x. hash(x) = xor(X, 0)", before="var X recv X", after="assert X = 1 or X = 0"),
    ),
    "each case has its own witness": (
        1,
        "agent a, b role R(a) { fresh m send a says m or b says m secret g: exists U. U says m }",
    ),
    "one case is quoted and the other signed": (
        1,
        """agent a, b role R(a) {
            fresh m, k
            send a says m or b says m, k
            secret g: a says m or pk(k) says b says m
        }""",
    ),
    "a speaker that is bound inside what is said is quoted in a false case": (
        1,
        """agent a, b role R(a) {
            fresh m var X
            send a says m or b says exists U. U says m
            recv a says m or X = 0 and b says exists U. U says m
            unreachable g
        }""",
    ),
    "the side that is true depends on the run": (
        1,
        """role R(A) {
            fresh k choose v in [0, 1]
            send exists x, r. senc(x, r) = senc(v, k) and (x = 0 or x = 1)
            send exists x, r. senc(x, r) = senc(v, k) and (x = 1 or x = 2 or x = v)
            secret g: exists x, r. senc(x, r) = senc(v, k) and x = v
        }""",
    ),
    "a further certificate gives what the false case lacks": (
        2,
        """agent a, b private const m
        role Ring(a) { send a says m or b says m }
        role Tell(a) { send a says 0 }
        secret g: a says m or b says m and a says 0""",
    ),
    "core cannot split an or under says": (
        None,
        "role R(A) { fresh m send A says (A says m or 0 = 1) secret g: A says m }",
    ),
    "extended can split an or under says": (
        1,
        "logic extended role R(A) { fresh m send A says (A says m or 0 = 1) secret g: A says m }",
    ),
}


def explore(text, sessions):
    return Searcher(read_model(f"protocol p {text}")).explore(Query(Break("g"), sessions, "core"), seconds=600)


@pytest.mark.parametrize("name", CASES)
def test_smallest_attack(name):
    size, text = CASES[name]
    assert smallest(read_model(f"protocol p {text}"), "g") == size
    assert size is not None or explore(text, 3).limit is None


def test_a_cycle_that_needs_a_deeper_value_leaves_the_question_open():
    text = unless("exists r. senc(X, r) = hash(n)", before="var X send hash(n) recv X deny X = hash(n)")
    outcome = explore(text, 1)
    assert outcome.run is None
    assert outcome.limit is not None


def test_certificates_that_follow_in_an_open_case_let_the_search_close():
    text = """private const k, c function image/1
    role Wallet(A) { fresh d send exists x. image(x) = image(k) and (pk(x) = pk(k) or pk(x) = pk(c) or pk(x) = pk(d)) }
    secret g: exists x. image(x) = image(k) and pk(x) = pk(k)"""
    outcome = explore(text, 3)
    assert outcome.run is None
    assert not outcome.cut


def test_an_or_that_is_passed_on_whole_is_not_split():
    def patterns(count):
        names = [f"v{number}" for number in range(count)]
        ballots = " and ".join(f"(exists x, r. senc(x, r) = senc({v}, k) and (x = 0 or x = 1))" for v in names)
        votes = " ".join(f"choose {v} in [0, 1]" for v in names)
        outcome = explore(f"role R(A) {{ fresh k {votes} send {ballots} recv {ballots} secret g: k }}", 1)
        assert outcome.run is None
        return outcome.patterns

    assert patterns(8) <= 4 * patterns(2)
