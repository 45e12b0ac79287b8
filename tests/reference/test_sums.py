"""The reference engine with `use xor`: deduction and matching against their definitions, and the values it guesses."""

from itertools import combinations, product

import pytest
from support.differential import check_run, read_model

from sayso.model.formulas import Eq
from sayso.model.terms import ZERO, Eigen, Name, Var, app, substitute, total, variables
from sayso.reference.deduction import Deduction
from sayso.reference.equalities import Consequences
from sayso.reference.matching import matches
from sayso.reference.verify import find_run

THEORY = read_model("protocol p use xor role R(A) { fresh n secret s: xor(A, n) }").theory
A, B = (Name(text, origin="private") for text in "ab")
X, Y = Var("X"), Var("Y")


def sums(terms):
    return [total(pick) for size in range(len(terms) + 1) for pick in combinations(terms, size)]


def test_it_derives_what_adding_hashing_and_decrypting_give():
    hashed, sealed = app("hash", total([A, B])), app("senc", A, B)
    universe = sums([A, B, hashed, sealed])
    for given in combinations(universe, 3):
        known, size = {ZERO, *given}, 0
        while size < len(known):
            size = len(known)
            known |= {total(pair) for pair in combinations(known, 2)}
            known |= {term for term in (hashed, sealed) if {*term.args} <= known}
            known |= {A} if {sealed, B} <= known else set()
        assert {*filter(Deduction(THEORY).learn(given).derives, universe)} == known, given


def test_it_finds_a_match_whenever_there_is_one_and_only_true_ones():
    universe = sums([A, app("hash", A), app("hash", ZERO)])
    for pattern in sums([A, X, Y, app("hash", X), app("hash", total([X, Y]))]):
        ways = (dict(zip((X, Y), values, strict=True)) for values in product(universe, repeat=2))
        possible = {substitute(pattern, way) for way in ways}
        for term in universe:
            found = list(matches(pattern, term, {}))
            assert found or term not in possible, (pattern, term)
            assert all(substitute(pattern, way) == term and not any(map(variables, way.values())) for way in found)


def test_the_logic_does_not_look_into_a_sum():
    hidden, deduction = Eigen("x", 1), Deduction(THEORY).learn([A, B])
    left, right = total([hidden, B]), total([A, B])
    assert not Consequences(deduction, [Eq(hidden, A)], "core").equal(left, right)
    assert not Consequences(deduction, [Eq(left, right)], "core").equal(hidden, A)


SEALER = "role S(A) { var Z recv Z send senc(xor(Z, c), k) }"
SMALLEST = {
    "a value that cancels a constant": (
        1,
        "role R(A) { var X recv X send hash(xor(X, c), k) } secret goal: hash(d, k)",
    ),
    "a mask that cannot be cancelled": (None, "role R(A) { var X recv X send hash(xor(X, k)) } secret goal: hash(j)"),
    "a value that the intruder never learns": (
        1,
        "role R(A) { var X recv xor(X, k) send xor(X, j) } secret goal: xor(j, k)",
    ),
    "a name that only a known sum gives": (
        1,
        "role R(A) { fresh n var m: nonce send xor(n, k) recv xor(m, k) unreachable goal }",
    ),
    "a name that no sum gives": (None, "role R(A) { var m: nonce recv xor(m, k) unreachable goal }"),
    "two factors that cancel each other": (
        1,
        "role R(A) { var X, Y recv X, Y, xor(hash(X, k), hash(xor(Y, c), k)) unreachable goal }",
    ),
    "a factor that cancels one of another send": (
        1,
        "role R(A) { fresh n var X send xor(n, hash(c, k)) recv X send xor(hash(X, k), d) secret goal: n }",
    ),
    "a sum that collapses into a pair": (
        2,
        SEALER + "role R(A) { var X recv senc((X, d), k) unreachable goal }",
    ),
    "a sum that collapses into a name": (2, SEALER + "role R(A) { var n: nonce recv senc(n, k) unreachable goal }"),
    "a sum that collapses into a public key": (
        1,
        "role Q(A) { var X recv X send aenc(j, xor(X, c)) } secret goal: j",
    ),
    "two values with a given difference, neither zero": (
        1,
        "role R(A) { var X, Y recv X recv Y deny X = zero deny Y = zero assert xor(X, Y) = c unreachable goal }",
    ),
    "a variable that cancels inside its own value": (
        1,
        "role R(A) { var X, Y recv X, Y assert X = hash(xor(X, Y)) unreachable goal }",
    ),
    "a variable that cancels when two agents are one": (
        1,
        "role R(A, B) { var X recv xor(hash(X, A, k), hash(X, B, k)) unreachable goal }",
    ),
    "a wildcard that takes in any difference": (
        None,
        "role R(A) { fresh n event did(n) require goal: did(xor(_, c)) }",
    ),
    "a wildcard that must cancel a factor": (
        None,
        "predicate seen/1 role R(A) { insert seen(zero) deny seen(xor(hash(_, c), hash(d, c))) unreachable goal }",
    ),
    "a lost mask": (1, "role R(A, B) { fresh n send xor(n, psk(A, B)) secret goal: n despite psk(A, B) }"),
    "a sum that collapses into a power": (
        1,
        "use dh role R(A) { fresh x, y var X send exp(g, x) recv X send exp(xor(X, c), y) "
        "secret goal: exp(exp(g, x), y) }",
    ),
    "a sum of powers that are never seen alone": (
        1,
        "use dh role R(A) { fresh n, x, y var X send exp(g, x), xor(n, exp(exp(g, x), y)) "
        "recv X send xor(exp(X, y), c) secret goal: n }",
    ),
    "a sum as an exponent": (
        1,
        "use dh role R(A) { var X recv X send hash(exp(k, xor(X, c))) } secret goal: hash(exp(k, d))",
    ),
}


@pytest.mark.parametrize(("size", "roles"), SMALLEST.values(), ids=SMALLEST)
def test_it_guesses_the_value_that_an_attack_needs(size, roles):
    model = read_model(f"protocol p use xor const c, d private const j, k {roles}")
    run = find_run(model, "goal", 2, "core")
    assert (run and len(run.sessions)) == size
    if run is not None:
        check_run(model, "goal", run, "core")
