"""What is said about a receive that holds a power and never fires."""

import pytest
from support.scripted import model_of

from sayso.engine.diagnosis import mismatch
from sayso.model.protocol import Recv

PAIR = """use dh
const a, b
role Sender(A, B) {{ fresh x var Y recv Y send senc({sent}, psk(A, B)) }}
role Receiver(B, A) {{ fresh y var X, Z recv X send exp(g, y) recv {expected} }}
"""


def miss(sent, expected):
    model = model_of(PAIR.format(sent=sent, expected=expected))
    role = model.roles[1]
    recv = [step for step in role.steps if isinstance(step, Recv)][-1]
    return mismatch.nearest_miss(model, mismatch.nearest_offers(model, role, recv))


@pytest.mark.parametrize(
    ("sent", "expected"),
    [
        ("exp(Y, x)", "exp(X, y)"),
        ("exp(Y, x)", "exp(exp(g, y), Z)"),
        ("exp(exp(g, sk(B)), x)", "exp(X, sk(B))"),
        ("exp(exp(g, a), hash(b))", "exp(exp(g, hash(Z)), X)"),
    ],
)
def test_powers_that_can_be_equal_are_not_blamed(sent, expected):
    assert miss(sent, f"senc({expected}, psk(A, B))") is None


@pytest.mark.parametrize("expected", ["exp(Z, sk(B))", "exp(exp(g, sk(B)), a)", "exp(Z, y)"])
def test_a_power_that_the_intruder_can_make_is_not_blamed(expected):
    assert miss("a", expected) is None


@pytest.mark.parametrize(
    ("sent", "expected"),
    [("exp(g, x)", "exp(X, y)"), ("exp(g, a)", "exp(exp(g, a), b)"), ("hash(x)", "exp(X, y)")],
)
def test_powers_that_cannot_be_equal_are_told_apart_by_their_exponents(sent, expected):
    assert "the same exponents" in miss(sent, f"senc({expected}, psk(A, B))").hint
