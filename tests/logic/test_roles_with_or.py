import pytest
from support.reading import parse

from sayso.logic.justify import justify
from sayso.logic.slips import slips
from sayso.model.diagnostics import ModelError

HEAD = "protocol t agent alice, bob dishonest agent eve predicate ok/1 private function f/1 "


def model(steps):
    return parse(f"{HEAD} role R(A, B) {{ var x, y fresh n {steps} }}")


@pytest.mark.parametrize(
    "steps",
    [
        "send A says n or B says n",
        "send exists k. pk(k) = pk(A) or pk(k) = pk(B)",
        "recv x, ok(x) or x = 0 send x = 0 or ok(x)",
        "recv ok(x) or ok(y) send exists z. ok(z)",
        "recv x = 0 or x = 1 send x in [0, 1]",
        "recv ok(x) or 0 = 1 send ok(x)",
        "recv x, y assert x = 0 or y = 0 send y = 0 or x = 0",
        "recv x if x = 0 or x = 1 { send x in [0, 1] }",
        "choose v in [0, 1] send v = 0 or v = 1",
        "recv x = 0 or ok(x) deny 0 = x send ok(x)",
        "recv x deny x = 0 recv x = 0 or x = 1 send x = 1",
        "recv B says x assert x = 0 or B says x",
        "assert ok(x) or ok((x, _)) send x",
    ],
)
def test_a_role_states_what_follows_from_one_side_or_in_every_case(steps):
    justify(model(steps), "core")


@pytest.mark.parametrize(
    "steps",
    [
        "send alice says n or B says n",
        "send A says n or sk(B) = n",
        "recv x send x = 0 or x = 1",
        "recv x = 0 or x = 1 send x = 0",
        "recv ok(x) or x = y send ok(x)",
        "recv ok(x) or x = n send ok(x)",
        "recv ok(x) or A = B send ok(x)",
        "recv ok(x) or hash(x) = senc(y, n) send ok(y)",
        "recv ok(x) or exists z. hash(z) = x send ok(x)",
        "recv senc(y, sk(B)), x, x = senc(y, sk(B)) or ok(x) send y",
        "recv ok(x) or x = 0 deny ok(x) send x = 0",
        "recv x, y assert x = 0 or y = 0 send x = 0",
        "recv x assert x = 0 or B says x",
        "recv x assert x = 0 or x = sk(B)",
    ],
)
def test_a_role_cannot_state_what_fails_in_some_case(steps):
    with pytest.raises(ModelError, match="role R cannot"):
        justify(model(steps), "core")


@pytest.mark.parametrize(
    ("steps", "warned"),
    [
        ("secret s: n = 0 or n = n", False),
        ("secret s: exists z. z = n and (z = 0 or hash(z) = hash(n))", False),
        ("secret s: exists z. z = n and (z = 0 or z = 1)", True),
        ("recv x assert x = 0 or x = 1 secret s: x = 1", False),
        ("recv x = 0 or x = 1 secret s: x = 2", True),
        ("recv B says ok(x), B = alice or B = bob", False),
        ("recv B says ok(x), B = alice or x = 0", True),
        ("recv B says ok(x) assert B = alice or B = eve", True),
        ("recv x = 0 or x = 1 knows f(x)", False),
        ("recv x assert x = 0 or x = 1 knows f(x)", False),
        ("recv x in [0, 1] or x = y knows f(x)", True),
    ],
)
def test_advice_counts_on_an_or_only_for_what_both_sides_give(steps, warned):
    assert bool(slips(model(steps))) == warned
