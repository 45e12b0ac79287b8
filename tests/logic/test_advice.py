import re
from pathlib import Path

import pytest

import sayso
from sayso.logic.caveats import goal_caveats
from sayso.logic.slips import slips
from sayso.syntax.load import load
from sayso.syntax.native import parse_model
from sayso.syntax.source import Source

HEAD = "protocol p agent alice, bob dishonest agent eve predicate msg/1 predicate member/1 function f/2\n"


def warnings(text):
    return slips(parse_model(Source("p.sayso", HEAD + text)))


def receiver(steps):
    return f"role R(A, B) {{ var m, k {steps} }}"


@pytest.mark.parametrize(
    "text",
    [
        receiver("recv m, exists U. U in [alice, eve] and U says msg(m)"),
        receiver("recv m, exists U. U says (m = m and exists x. msg(f(m, x)))"),
        receiver("recv B says msg(m)"),
        receiver("recv eve says msg(m)"),
        receiver("recv k, k says msg(m)"),
        receiver("recv pk(k) says msg(m)"),
        receiver("recv alice says B says msg(m)"),
        receiver("recv B says msg(m) send B says msg(m)"),
        "fact member(eve) " + receiver("recv B says msg(m) assert member(B)"),
        "intruder knows sk(bob) " + receiver("recv bob says msg(m)"),
        "role S(A) { fresh n insert msg(n) send msg(n) } " + receiver("recv B says msg(m)"),
    ],
)
def test_a_predicate_expected_from_a_speaker_who_may_be_dishonest_is_warned_of(text):
    (warning,) = warnings(text)
    assert "dishonest speaker can never say `msg(" in warning.message
    assert "s says m" in warning.hint


@pytest.mark.parametrize(
    "text",
    [
        receiver("recv m, exists U. U in [alice, bob] and U says msg(m)"),
        receiver("recv m, exists U. U in [alice, eve] and U says m = m"),
        receiver("recv alice says msg(m), A says msg(m)"),
        receiver("recv B says alice says msg(m)"),
        receiver("recv B says msg(m) assert B = alice"),
        "private const c " + receiver("recv pk(c) says msg(m)"),
        "fact member(bob) " + receiver("recv B says msg(m) assert member(B)"),
        "predicate _true/1 " + receiver("recv B says _true(m)"),
        "role Lie(A) { var x recv x insert msg(x) send msg(x) } " + receiver("recv B says msg(m)"),
    ],
)
def test_honest_speakers_and_predicates_that_the_intruder_can_get_are_left_alone(text):
    assert warnings(text) == []


@pytest.mark.parametrize(
    ("rule", "corrected"),
    [
        ("rule f(m, pk(A)), sk(A) -> m", "rule f(m, pk(k)), k -> m"),
        ("rule f(k, (r, pk(A))), r, hash(sk(A)) -> k", "rule f(k, (r, pk(k2))), r, hash(k2) -> k"),
        ("rule f(m, (pk(A), B)), psk(A, B) -> m", "rule f(m, (pk(sk(A)), B)), psk(A, B) -> m"),
    ],
)
def test_a_rule_that_takes_a_variable_for_an_agent_is_shown_corrected(rule, corrected):
    (warning,) = warnings(f"rule f(m, 0) -> m  # a rule\n  {rule}")
    assert "never opens what is encrypted for an agent" in warning.message
    assert f"`{corrected}`" in warning.hint
    assert (warning.span.line, warning.span.column) == (3, 3)
    assert warnings(corrected) == []


def test_the_corrected_rule_finds_the_attack_that_the_slip_hid(tmp_path):
    path, rule = tmp_path / "p.sayso", "rule f(m, pk(A)), sk(A) -> m"
    text = "protocol p dishonest agent eve function f/2 RULE role S(A) { fresh s send f(s, pk(eve)) secret g: s }"
    path.write_text(text.replace("RULE", rule))
    (warning,) = sayso.verify(path).warnings
    assert sayso.lint(path) == (warning,)
    path.write_text(text.replace("RULE", re.search("`(rule.*?)`", warning.hint)[1]))
    assert sayso.verify(path).goals[0].verdict == "attack"


@pytest.mark.parametrize("rule", ["f(m, A), sk(A)", "f(m, sk(A)), pk(A)", "f(m, pk(_A)), sk(_A)"])
def test_rules_that_work_or_are_marked_are_left_alone(rule):
    assert warnings(f"rule {rule} -> m") == []


def voter(steps):
    return f"role V(A) {{ choose v in [0, 1] fresh k: key let b = senc(v, k) send b {steps} }}"


@pytest.mark.parametrize(
    "text",
    [
        voter("secret s: exists x, r. aenc(x, r) = b and x = v"),
        voter("secret s: exists x, r. senc(r, x) = b and x = v"),
        voter("secret s: exists x, r. senc(x, r) = b and x = 2"),
        voter("secret s: exists x, r. senc(x, r) = b and x in [2, 3]"),
        voter("secret s: exists x. senc(x, x) = b"),
        voter("secret s: exists x. hash(x) = x"),
        voter("secret s: A says exists x. hash(x) = b"),
        voter("var n: nonce recv n secret s: exists x. hash(x) = n"),
        voter("insert member(k) secret s: A says msg(k)"),
        voter("insert msg(b) secret s: exists x. msg(hash(x))"),
        voter("if v = 0 { send 0 } secret s: exists x. hash(x) = b"),
        "private const c secret s: exists x. hash(x) = senc(0, c)",
    ],
)
def test_a_secret_that_no_values_make_true_is_warned_of(text):
    (warning,) = warnings(text)
    assert warning.message.startswith("no values make the secret `s` true")
    assert warning.span.line == 2
    assert warnings(text.replace("secret s", "secret _s")) == []


@pytest.mark.parametrize(
    "steps",
    [
        "secret s: exists x, r. senc(x, r) = b and x = v",
        "secret s: exists x, r. senc(x, r) = b and x = 0",
        "secret s: (exists x. x = 0) and exists x. x = k",
        "var c recv c secret s: exists x. hash(x) = c",
        "insert msg(b) secret s: exists x. A says msg(senc(v, x))",
        "if v = 0 { send 0 } secret s: exists r. senc(0, r) = b",
        "if v = 0 { send 0 } secret s: exists r. senc(1, r) = b",
        "assert v = 2 secret s: exists x, r. senc(x, r) = b",
    ],
)
def test_a_secret_that_is_not_at_fault_is_left_alone(steps):
    assert warnings(voter(steps)) == []


def server(steps):
    return f"private function g/2 private function _h/1 role S(A, B) {{ fresh n var x, y, _z var C: agent {steps} }}"


@pytest.mark.parametrize(
    "steps",
    [
        "recv x knows g(x, n), g(n, x)",
        "recv senc(x, psk(A, B)) let t = hash(g(pk(x), A)) knows t",
        "recv x insert msg(x) send 0 assert msg(y) knows g(y, A)",
        "recv x knows sk(x)",
    ],
)
def test_a_private_function_of_a_received_value_is_warned_of(steps):
    (warning,) = warnings(server(steps))
    assert re.match("role S applies the private function `(g|sk)` to `[xy]`", warning.message)


@pytest.mark.parametrize(
    "steps",
    [
        "recv x knows g(A, n) send f(x, g(A, n))",
        "recv C knows g(A, C), sk(B)",
        "recv x assert x in [0, 1] knows g(x, A)",
        "insert msg(n) assert msg(y) knows g(y, A)",
        "recv x, _z knows _h(x), sk(_z)",
    ],
)
def test_private_functions_of_agents_and_of_own_values_are_left_alone(steps):
    assert warnings(server(steps)) == []


def test_no_example_gets_a_slip_or_a_caveat():
    examples = Path(__file__).parents[2] / "examples"
    paths = [path for path in examples.iterdir() if path.suffix in (".sayso", ".spdl")]
    models = [load(str(path), xor=["XOR"] if path.name == "three_pass.spdl" else ()) for path in paths]
    assert models
    for model in models:
        assert slips(model) == []
        assert not any(goal_caveats(model, goal.label) for goal in model.goals)
