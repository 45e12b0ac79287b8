import random

import pytest

from sayso.model.formulas import Pred
from sayso.model.matching import Wildcard, is_instance, matches
from sayso.model.protocol import Require
from sayso.model.terms import EXP, PAIR, XOR, ZERO, Name, Var, app, fits, make, power, substitute, total

A, B, N = Name("a"), Name("b"), Name("n", "nonce")
X, Y, V = Var("X"), Var("Y"), Var("V", "nonce")


def xor(*terms):
    return total(terms)


def h(term):
    return app("hash", term)


@pytest.mark.parametrize(
    ("pattern", "term", "expected"),
    [
        (xor(Wildcard(), A), B, True),
        (xor(h(Wildcard()), A), xor(h(B), A), True),
        (xor(h(Wildcard()), A), xor(h(B), B), False),
        (xor(h(X), h(Y)), ZERO, True),
        (xor(h(X), h(Y)), h(A), False),
        (xor(X, h(X)), ZERO, False),
        (xor(X, h(xor(X, Y))), ZERO, True),
        (xor(X, h(xor(X, h(A), A))), ZERO, True),
        (app(PAIR, xor(X, A), X), app(PAIR, B, B), False),
        (xor(V, A), xor(A, N), True),
        (xor(V, A), xor(A, B), False),
        (xor(power(X, [A]), power(Y, [B])), ZERO, True),
        (xor(power(X, [A]), power(X, [B])), ZERO, False),
    ],
)
def test_a_pattern_matches_up_to_the_equations_of_xor(pattern, term, expected):
    assert is_instance(pattern, term, {}) == expected


def random_term(rng, atoms, depth):
    if depth == 0 or rng.random() < 0.2:
        return rng.choice(atoms)
    fn = rng.choice([XOR, XOR, XOR, "hash", PAIR, EXP])
    return make(fn, [random_term(rng, atoms, depth - 1) for _ in range(1 if fn == "hash" else 2)])


def test_every_instance_is_matched_and_every_match_is_right():
    for seed in range(600):
        rng = random.Random(seed)
        pattern = random_term(rng, [A, N, X, X, Y, V], 3)
        instance = substitute(pattern, {V: N} | {var: random_term(rng, [A, B, N], 2) for var in (X, Y)})
        assert is_instance(pattern, instance, {}), seed
        for term in (instance, random_term(rng, [A, B, N], 2)):
            for values in matches([(pattern, term)], {}):
                assert substitute(pattern, values) == term, seed
                assert all(fits(value, var.sort) for var, value in values.items()), seed


def test_a_loose_commit_counts_the_items_of_a_sum_that_is_a_pair():
    asks = Require(Pred("running", (xor(X, A),)), loose=True)
    wanted = Pred("running", (substitute(xor(X, A), {X: xor(app(PAIR, B, N), A)}),))
    assert asks.accepts(wanted, Pred("running", (app(PAIR, N, B),)))
    assert not asks.accepts(wanted, Pred("running", (xor(app(PAIR, N, B), A),)))
