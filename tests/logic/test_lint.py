from pathlib import Path

import pytest

from sayso.logic.lint import role_warnings
from sayso.syntax.load import load
from sayso.syntax.native import parse_model
from sayso.syntax.source import Source

HEADER = """protocol p
function commit/2
rule commit(m, r), r -> m
function seal/2
rule seal(m, k), pk(k) -> m
private function token/1
"""


def warnings(steps):
    text = f"{HEADER}role R(A, B) {{\nvar x, y, k\n{steps}\n}}"
    return role_warnings(parse_model(Source("p.sayso", text)))


@pytest.mark.parametrize(
    "steps",
    [
        "recv x, (y, k)",
        "recv aenc(senc(x, psk(A, B)), pk(A))",
        "recv sign(x, sk(B))",
        "recv sign(x, k), pk(k)",
        "recv hash(x, A), x",
        "fresh n recv aenc((n, x), pk(B)), x",
        "recv senc(x, k), aenc(k, pk(A))",
        "recv commit(x, k), k",
        "recv seal(x, sk(B))",
        "recv token(B)",
        "recv x, B says exists m, r. senc(m, r) = x",
        "recv x, y assert x = hash(y) recv hash(y)",
    ],
)
def test_a_receive_that_can_be_opened_or_checked_draws_no_warning(steps):
    assert not warnings(steps)


@pytest.mark.parametrize(
    ("steps", "term", "lacking"),
    [
        ("recv hash(x)", "hash(x)", "x"),
        ("recv aenc(x, pk(B))", "aenc(x, pk(B))", "sk(B)"),
        ("recv senc(k, k)", "senc(k, k)", "k"),
        ("recv senc(x, k) recv k", "senc(x, k)", "k"),
        ("recv aenc((A, commit(x, k)), pk(A))", "commit(x, k)", "k"),
        ("recv sign(x, k)", "sign(x, k)", "pk(k)"),
        ("recv exists m, r. senc(m, r) = senc(x, k)", "senc(x, k)", "k"),
        ("recv hash(x), hash(x) recv hash(x)", "hash(x)", "x"),
        ("recv y if y = A { } else { } recv hash(x, y)", "hash(x, y)", "x"),
    ],
)
def test_a_receive_that_looks_inside_is_warned_of_once(steps, term, lacking):
    (warning,) = warnings(steps)
    assert warning.message.split("`")[1::2] == [term, lacking]
    assert (warning.severity, warning.span.line) == ("warning", 9)


def test_no_shipped_model_draws_a_warning():
    paths = sorted((Path(__file__).parents[1] / "cases").glob("*.sayso"))
    assert paths
    assert not [warning for path in paths for warning in role_warnings(load(path))]
