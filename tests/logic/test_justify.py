from pathlib import Path

import pytest

from sayso.logic.justify import MOST_CASES, justify
from sayso.model.diagnostics import ModelError
from sayso.syntax.load import load
from sayso.syntax.native import parse_model
from sayso.syntax.source import Source

HEADER = """protocol p
agent alice, bob
dishonest agent eve
private const shared
private function mac/1
predicate ok/1
define hidden(c) = exists x, r. senc(x, r) = c
"""


def errors(steps, logic="core"):
    model = parse_model(Source("p.sayso", f"{HEADER}role R(A, B) {{\n{steps.replace('; ', chr(10))}\n}}"))
    try:
        justify(model, logic)
    except ModelError as error:
        return error.diagnostics
    return ()


@pytest.mark.parametrize("path", sorted((Path(__file__).parents[1] / "cases").glob("*.sayso")), ids=lambda p: p.stem)
def test_every_shipped_model_is_justified(path):
    assert justify(load(path), "core") is None


JUSTIFIED = {
    "what a session starts with": "send A, B, alice, shared, 7, pk(B), sk(A), psk(A, B), psk(hash(B), A)",
    "what it makes and chooses": "fresh n; choose v in [0, 1]; send senc(v, n), v in [0, 1]",
    "what it opens later": "var x, k; recv senc(x, k); recv k; send x",
    "what it cannot open, whole": "var x; recv aenc(x, pk(B)); send hash(aenc(x, pk(B)))",
    "what it knows": "var n; recv n; knows sk(B), mac(n); send mac(n), B says n = n",
    "what a lookup binds": "var x; assert ok(hash(x)); send x, A says ok(hash(x))",
    "what it inserted": "fresh n; insert ok(n); send ok(n)",
    "a certificate passed on": "var c; recv B says hidden(c); send A says B says hidden(c)",
    "an asserted equality": "var x, y; recv x, B says ok(y); assert x = y; send B says ok(x)",
    "an equality that takes a term apart": "var c, x; recv c, x; assert c = senc(x, shared); send hidden(c)",
    "an equality that fixes the actor": "assert A = alice; send sk(alice)",
    "a wider list, case by case": "choose v in [0, 1]; send v in [0, 1, 2]",
    "an asserted list": "var v; recv v; assert v in [0, 1]; knows mac(0), mac(1); send mac(v)",
    "a received list": "var v; recv exists x. x = v and x in [0, 1]; send v in [0, 1, 2]",
    "a list that someone vouched for": "var v; recv B says v in [0, 1]; send v in [0, 1]",
    "the one case that a deny leaves": "choose v in [0, 1]; if v = 0 { send v = 0 } else { send v = 1 }",
    "two lists at once": "choose v in [0, 1]; choose w in [0, 1]; deny v = w; deny w = 0; send v = 0",
    "anything after a false assert": "fresh n, m; assert n = m; send sk(B)",
    "anything after a check of the wrong sort": "var n: nonce; recv n; assert n = hash(A); send sk(B)",
    "anything after a true deny": "deny A = A; send sk(B)",
    "anything after lists that do not meet": "choose v in [0, 1]; assert v in [2, 3]; send sk(B)",
    "an assert that follows": "var c; recv hidden(c) and ok(c); assert exists y. ok(y)",
}


@pytest.mark.parametrize("steps", JUSTIFIED.values(), ids=JUSTIFIED)
def test_a_role_may_use(steps):
    assert not errors(steps)


REFUSED = {
    "another's key": ("send sign(A, sk(B))", "cannot send this: it does not know `sk(B)`"),
    "a dishonest agent's key": ("send sk(eve)", "it does not know `sk(eve)`"),
    "others' shared key": ("send psk(B, alice)", "it does not know `psk(B, alice)`"),
    "a private function": ("send mac(A)", "it does not know `mac(A)`"),
    "what is under a hash": ("var x; recv hash(x); send x", "it does not know `x`"),
    "a key that comes too late": ("var x, k; recv senc(x, k); send x; recv k", "it does not know `x`"),
    "a hidden value, though it is in a list": (
        "var v, k; recv exists x, r. senc(x, r) = senc(v, k) and x in [0, 1]; send v",
        "it does not know `v`",
    ),
    "another's word": ("send B says A = A", "`B says A = A` does not follow"),
    "a signature for any value": ("var s; recv s, sk(s); send s says A = A", "`s says A = A` does not follow"),
    "a row not looked up": ("send ok(A)", "`ok(A)` does not follow"),
    "a row denied": ("deny ok(A); send ok(A)", "`ok(A)` does not follow"),
    "what holds in only some cases": ("choose v in [0, 1, 2]; send v in [0, 1]", "when v = 2"),
    "a certificate about any term": ("var c; recv c; send hidden(c)", "`exists x, r. senc(x, r) = c` does not follow"),
    "an assert that does not follow": ("assert exists y. ok(y)", "cannot assert this"),
    "a comparison of the unknown": ("var x; recv hash(x); assert x = A", "cannot make this comparison"),
    "a denial of the unknown": ("var x; recv hash(x); deny x in [0, 1]", "cannot make this comparison"),
    "a lookup of the unknown": ("var x; recv hash(x); assert ok(x)", "cannot look this row up"),
    "an insert of the unknown": ("var x; recv hash(x); insert ok(x)", "cannot insert this row"),
    "a delete of the unknown": ("var x; recv hash(x); delete ok(x)", "cannot delete this row"),
    "knows as a way in": ("var x; recv hash(x); knows x; send x", "`knows`: it does not know `x`"),
    "the branch where the test failed": ("var x; recv x; if x = A { } else { send x = A }", "`x = A` does not follow"),
}


@pytest.mark.parametrize(("steps", "message"), REFUSED.values(), ids=REFUSED)
def test_a_role_may_not_use(steps, message):
    (error,) = errors(steps)
    assert message in error.message
    assert error.hint


def test_the_logic_decides_what_a_role_may_conclude():
    steps = "var c; recv B says hidden(c); send hidden(c)"
    (error,) = errors(steps, "core")
    assert "`logic extended`" in error.hint
    assert not errors(steps, "extended")


def test_all_errors_come_at_once_in_file_order_and_once_each():
    found = errors("send sk(B); if A = bob { send mac(0) } else { send mac(1) }; send mac(2), mac(3)")
    assert [error.message.split("`")[1] for error in found] == ["sk(B)", "mac(0)", "mac(1)", "mac(2)", "mac(3)"]
    assert [error.span.line for error in found] == [9, 10, 10, 11, 11]


def test_a_step_that_fails_on_two_paths_is_reported_once():
    assert len(errors("var x; recv x; if x = A { } else { }; send mac(x)")) == 1


def test_too_many_cases_are_refused_rather_than_trusted():
    names = [f"v{i}" for i in range(MOST_CASES.bit_length())]
    steps = [f"choose {name} in [0, 1]" for name in names]
    (error,) = errors("; ".join([*steps, "send " + " and ".join(f"{name} in [0, 1, 2]" for name in names)]))
    assert "cases" in error.message


def test_equalities_that_double_a_value_do_not_blow_up():
    steps = ["var " + ", ".join(f"x{i}" for i in range(41)), "recv " + ", ".join(f"x{i}" for i in range(41))]
    steps += [f"assert x{i + 1} = (x{i}, x{i})" for i in range(40)]
    assert not errors("; ".join([*steps, "send x40"]))
