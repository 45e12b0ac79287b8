"""The reference engine with `use dh`: deduction and matching against their definitions, and the values it guesses."""

from itertools import combinations, combinations_with_replacement, product

import pytest
from support.differential import check_run, read_model

from sayso.model.formulas import Eq
from sayso.model.terms import GENERATOR, Eigen, Name, Var, app, power, substitute, variables
from sayso.reference.deduction import Deduction
from sayso.reference.equalities import Consequences
from sayso.reference.kernel import consistent
from sayso.reference.matching import matches
from sayso.reference.verify import find_run

THEORY = read_model("protocol p use dh role R(A) { fresh n secret s: exp(g, n) }").theory
A, B, T = (Name(text, origin="private") for text in "abt")
X, W = Var("X"), Var("W")


def powers(bases, exponents, most):
    picks = [pick for size in range(most + 1) for pick in combinations_with_replacement(exponents, size)]
    return [power(base, pick) for base in bases for pick in picks]


def test_it_derives_what_raising_and_lowering_by_known_exponents_give():
    universe = [A, B, *powers([GENERATOR, T], [A, B], 3)]
    for given in combinations(universe, 3):
        known, size = {GENERATOR, *given}, 0
        while size < len(known):
            size = len(known)
            for term, exponent in product(universe, known & {A, B}):
                if {term, raised := power(term, [exponent])} & known:
                    known |= {term, raised} & {*universe}
        assert {*filter(Deduction(THEORY).learn(given).derives, universe)} == known, given


def test_it_finds_every_match_and_no_other():
    universe = powers([GENERATOR, A, B], [A, B], 3)
    for pattern in powers([GENERATOR, X], [A, X, W], 2):
        wanted = {term: set() for term in universe}
        for values in product(universe, repeat=len(variables(pattern))):
            way = dict(zip(variables(pattern), values, strict=True))
            wanted.get(substitute(pattern, way), set()).add(frozenset(way.items()))
        for term in universe:
            assert {frozenset(way.items()) for way in matches(pattern, term, {})} == wanted[term], (pattern, term)


@pytest.mark.parametrize("opaque", [False, True])
def test_equal_arguments_make_hashes_equal_but_not_powers(opaque):
    hidden = Eigen("x", 1)
    left, right = (power(GENERATOR, [term]) if opaque else app("hash", term) for term in (hidden, A))
    deduction = Deduction(THEORY).learn([A])
    assert Consequences(deduction, [Eq(hidden, A)], "core").equal(left, right) != opaque
    assert Consequences(deduction, [Eq(left, right)], "core").equal(hidden, A) != opaque


def test_powers_with_different_exponents_cannot_be_equal():
    assert not consistent([Eq(power(GENERATOR, [A]), power(GENERATOR, [A, B]))])


ORACLE = "role O(A) { fresh y var Z recv Z send exp(Z, y) %s }"
SEALED = "role S(A) { fresh y var Z recv Z send senc(exp(Z, c), psk(A, A)) }"
SMALLEST = {
    "another base": (1, ORACLE % "secret goal: exp(hash(c), y)"),
    "one base for each session": (None, ORACLE % "secret goal: (exp(hash(c), y), exp(hash(d), y))"),
    "an exponent that is added later": (1, ORACLE % "fresh r send r secret goal: exp(exp(c, r), y)"),
    "a base that is known too late": (None, ORACLE % "fresh r send r secret goal: exp(hash(r), y)"),
    "a static share as the value": (1, ORACLE % "secret goal: exp(exp(g, sk(A)), y)"),
    "a static share as the source": (1, "role R(A) { var Z recv Z, hash(exp(Z, sk(A))) unreachable goal }"),
    "a base that the intruder never learns": (
        1,
        "role R(A) { fresh n, r var Z send exp(n, r) recv exp(Z, r) send Z secret goal: n }",
    ),
    "known exponents that two variables need": (
        1,
        "role R(A) { var X, Y recv X recv Y assert exp(X, c) = exp(Y, d) unreachable goal }",
    ),
    "exponents that a chain of equations needs": (
        1,
        "role R(A) { fresh n var X, Y, Z send exp(g, n) recv X recv Y recv Z "
        "assert exp(X, c) = exp(Y, d) assert exp(Y, 1) = exp(Z, n) unreachable goal }",
    ),
    "an exponent that must go in before the power is sealed": (
        2,
        SEALED + "role R(A) { var X recv senc(X, psk(A, A)) assert X = exp(exp(hash(d), d), c) unreachable goal }",
    ),
    "the intruder's own exponent": (
        1,
        "role R(A) { fresh n var X send exp(g, n) recv X deny X = exp(g, n) "
        "var Y recv Y assert exp(Y, n) = X unreachable goal }",
    ),
    "a wildcard for a base": (
        1,
        "predicate seen/1 role R(A) { var X recv X insert seen(X) assert seen(exp(_, c)) unreachable goal }",
    ),
    "a wildcard that stands for a power": (
        None,
        "role R(A) { fresh n event did(exp(exp(g, n), c)) require goal: did(exp(_, c)) }",
    ),
}


@pytest.mark.parametrize(("size", "roles"), SMALLEST.values(), ids=SMALLEST)
def test_it_guesses_the_value_that_an_attack_needs(size, roles):
    model = read_model(f"protocol p use dh const c, d {roles}")
    run = find_run(model, "goal", 2, "core")
    assert (run and len(run.sessions)) == size
    if run is not None:
        check_run(model, "goal", run, "core")
