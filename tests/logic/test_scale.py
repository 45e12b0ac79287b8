"""Hundreds of assumptions, under a recursion limit far below their number."""

import inspect
import sys

import pytest

from sayso.checker import check_answer
from sayso.logic.derive import answer
from sayso.syntax.native import parse_question

SIZE = 500


def independent(n):
    given = [f"(exists x, r. senc(x, r) = senc(0, k{i}) and x in [0, 1] and ok(x, a{i}))" for i in range(n)]
    return given, f"exists x, r, a. ok(x, a) and x in [0, 1] and senc(x, r) = senc(0, k{n - 1})"


def spliced(n):
    link = "exists x, r, s. senc(x, r) = senc(m, k{}) and senc(x, s) = senc(m, k{})"
    return [f"({link.format(i, i + 1)})" for i in range(n)], link.format(0, n)


def locked(n):
    return [*(f"senc(k{i}, hash(k{i + 1}, a))" for i in range(n)), "a", f"k{n}"], "k0"


def certified(n):
    ballot = "exists x, r. senc(x, r) = senc(0, k)"
    return [f"({ballot} and x in [0, 1, {i + 2}])" for i in range(n)], f"{ballot} and x in [0, 1]"


def joined(n):
    given = [f"boss says p(hash(a{i}), a{i}), q(hash(a{i}, b))" for i in range(n)]
    return [*given, "b", f"r(a{n - 1}), r(c)"], "exists x, y. boss says p(y, x) and q(hash(x, b)) and r(x)"


@pytest.fixture
def shallow_stack():
    limit = sys.getrecursionlimit()
    sys.setrecursionlimit(len(inspect.stack(0)) + 150)
    yield
    sys.setrecursionlimit(limit)


@pytest.mark.usefixtures("shallow_stack")
@pytest.mark.parametrize("family", [independent, spliced, locked, certified, joined])
def test_no_recursion_grows_with_the_number_of_assumptions(family):
    given, goal = family(SIZE)
    question = parse_question(", ".join(given), goal)
    check_answer(question, answer(question, "core").proof, "core")


@pytest.mark.parametrize("family", [spliced, locked, certified])
def test_proofs_grow_no_faster_than_the_assumptions(family):
    def steps(n):
        given, goal = family(n)
        return len(list(answer(parse_question(", ".join(given), goal), "core").proof.steps()))

    assert steps(200) <= 4.2 * steps(50)


def test_a_witness_that_doubles_sixty_times_is_built_with_sharing():
    names = ", ".join(f"x{i}" for i in range(61))
    doubling = " and ".join(f"x{i + 1} = (x{i}, x{i})" for i in range(60))
    assert answer(parse_question("a", f"exists {names}. {doubling}"), "core").derivable


def test_a_hopeless_atom_is_not_retried_for_every_choice_of_the_others():
    choices = " and ".join(f"(exists y{i}. y{i} in [0, 1] and p(x, y{i}))" for i in range(40))
    question = parse_question("p(a, 0), p(a, 1), q(0), q(1)", f"exists x, z. {choices} and p(x, z) and q(hash(z))")
    assert not answer(question, "core").derivable
