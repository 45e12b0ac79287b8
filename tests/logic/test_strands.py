"""Goals with one `exists` around conjuncts that share no witness."""

import pytest

from sayso.checker import check_answer
from sayso.logic.derive import answer
from sayso.syntax.native import parse_question


def ballots(n, *, more="", hidden=""):
    given = [f"(exists x, r. senc(x, r) = senc(v{i}, k{i}) and (x = 0 or x = 1))" for i in range(n)]
    claims = [f"senc(x{i}, r{i}) = senc(v{i}, k{i})" for i in range(n)] + [f"x{i} in [0, 1]" for i in range(n)]
    names = ", ".join(f"x{i}, r{i}" for i in range(n))
    return parse_question(", ".join([*given, "p(a)"]), f"exists {names}{hidden}. {' and '.join(claims)}{more}")


def checked_steps(question):
    proof = answer(question, "core").proof
    check_answer(question, proof, "core")
    return len(list(proof.steps()))


def test_the_cases_of_independent_ballots_add_up():
    assert checked_steps(ballots(12)) < 5 * checked_steps(ballots(6))


@pytest.mark.parametrize(
    ("more", "hidden"),
    [(" and p(a)", ""), ("", ", unused"), (" and p(y)", ", y"), (" and (exists z. p(z)) and x0 = x0", "")],
)
def test_any_kind_of_conjunct_can_be_a_strand(more, hidden):
    assert checked_steps(ballots(5, more=more, hidden=hidden))


@pytest.mark.parametrize("more", [" and x0 = x1", " and x4 = 0", " and p(0)"])
def test_a_goal_fails_with_any_of_its_strands(more):
    assert not answer(ballots(5, more=more), "core").derivable
