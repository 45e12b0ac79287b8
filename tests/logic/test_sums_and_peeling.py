"""Derivability with sums and with rules that peel."""

import random
from itertools import combinations, product

import pytest

from sayso.checker.proofs import Context, check_proof
from sayso.logic.knowledge import intruder_knowledge
from sayso.model.peeling import Peel
from sayso.model.terms import (
    AGENT,
    EXP,
    PAIR,
    XOR,
    ZERO,
    App,
    Name,
    Var,
    app,
    distinct_subterms,
    factors,
    make,
    match,
    power,
    split_power,
    substitute,
    total,
    variables,
)
from sayso.model.theory import BUILT_IN, BUILT_IN_KNOWLEDGE, POWER, SUM, Function, Rule, Theory

a, b, c, d, s = (Name(text, origin="private") for text in "abcds")
p = Name("p")
M, K, B = Var("m"), Var("k"), Var("b")
UNBLIND = Peel(app("sign", app("blind", M, B), K), (B,), (0, 0), 1)
RESEAL = Peel(app("f", app("u", M), K), (), (0, 0), 1)
FEEDING = (
    Peel(app("u", app("u", app("v", M))), (), (0, 0, 0), 2),
    Peel(app("v", app("v", app("u", M))), (), (0, 0, 0), 2),
)


def xor(*terms):
    return total(terms)


def theory(*peels, rules=()):
    own = [POWER, SUM, Function("blind", 2), Function("f", 2), Function("u", 1), Function("v", 1)]
    own.append(Function("seal", 1, private=True))
    return Theory(BUILT_IN.functions | {f.name: f for f in own}, (*BUILT_IN.rules, *rules), peels)


def prover(laws, given):
    """Gives a checked proof of a term, or None."""
    knowledge = intruder_knowledge(laws, BUILT_IN_KNOWLEDGE)
    for term in given:
        knowledge.learn(term)

    def at_first(term):
        return (isinstance(term, Name) and term.is_public) or any(match(t, term, {}) for t in BUILT_IN_KNOWLEDGE)

    context = Context(laws, "core", at_first)
    context.learn(given)

    def prove(goal):
        proof = knowledge.proof(goal)
        if proof is not None:
            check_proof(context, proof, goal)
        return proof

    return prove


@pytest.mark.parametrize(
    ("given", "goal"),
    [
        ([xor(a, b), xor(b, c)], xor(a, c)),
        ([xor(s, app("hash", xor(a, c))), xor(a, b), xor(b, c)], s),
        ([app("senc", s, xor(a, c)), xor(a, b), xor(b, c)], s),
        ([xor(app(PAIR, s, b), a), a], s),
        ([xor(power(s, [xor(a, b)]), c), xor(c, a), xor(c, b), xor(c, p)], s),
        ([power(xor(s, a), [b]), xor(a, b), b], s),
        ([xor(s, power(p, [a, b])), power(p, [a]), b], s),
        ([xor(Var("X"), s), Var("X")], s),
    ],
)
def test_sums_give_what_cancels_out_and_need_every_message(given, goal):
    assert prover(theory(), given)(goal)
    assert prover(theory(), given[::-1])(goal)
    assert not prover(theory(), given[:-1])(goal)


def test_a_sum_is_one_step_without_needless_premises():
    proof = prover(theory(), [xor(a, b), xor(d, a), xor(b, c), xor(c, s), a])(s)
    assert proof.adds
    assert {premise.conclusion for premise in proof.premises} == {xor(a, b), xor(b, c), xor(c, s), a}


@pytest.mark.parametrize(
    ("laws", "given", "goal"),
    [
        (theory(UNBLIND), [app("sign", app("blind", app("blind", s, a), b), c), a, b], app("sign", s, c)),
        (theory(UNBLIND), [app("blind", s, b), b], s),
        (theory(UNBLIND), [app("blind", xor(s, a), xor(b, c)), xor(b, a), xor(c, a), a], s),
        (theory(RESEAL), [app("u", app("u", s)), xor(a, b)], app("f", s, app("hash", xor(a, b)))),
        (theory(RESEAL), [app("senc", c, app("f", s, a)), app("u", s), a], c),
        (theory(RESEAL), [xor(c, app("f", s, a)), app("u", s), a], c),
        (theory(RESEAL, rules=[Rule(app("f", M, K), (app("seal", K),), 0)]), [app("u", s), a, app("seal", a)], s),
        (theory(RESEAL, rules=[Rule(app("f", M, K), (app("sk", K),), 0)]), [app("u", s)], s),
        (theory(RESEAL, rules=[Rule(app("f", M, app("pk", K)), (K,), 0)]), [app("u", s)], s),
        (
            theory(Peel(app("f", app("u", M), app("pk", K)), (), (0, 0), 1)),
            [app("u", s)],
            app("f", s, app("pk", app("sk", Name("A", AGENT)))),
        ),
        (theory(Peel(app("f", app(PAIR, p, M), K), (K,), (0, 1), 0)), [app("f", app(PAIR, p, s), a), a], s),
        (theory(*FEEDING), [app("u", s)], app("v", app("v", app("u", app("v", s))))),
    ],
)
def test_peeling_gives_what_the_rules_allow_and_needs_every_message(laws, given, goal):
    assert prover(laws, given)(goal)
    assert prover(laws, given[::-1])(goal)
    assert not prover(laws, given[:-1])(goal)


def test_rules_that_feed_each_other_come_to_an_end():
    assert not prover(theory(*FEEDING), [app("u", s)])(s)


def test_a_rule_that_feeds_its_own_needs_comes_to_an_end():
    prove = prover(theory(Peel(app("u", app("f", app("v", M), app("u", K))), (), (0, 0, 0), 2)), [app("v", s)])
    assert prove(app("u", app("f", s, app("u", app("f", s, app("u", p))))))
    assert not prove(s)


def blindly(laws, given, goals):
    """Apply every rule in every way, over the subterms of the problem and one layer of the rules around them."""
    universe = set(distinct_subterms([*given, *goals, p, ZERO], set()))
    for base, exponents in map(split_power, list(universe)):
        universe |= {power(base, some) for size in range(len(exponents)) for some in combinations(exponents, size)}
    instances = [
        substitute(peel.major, dict(zip(variables(peel.major), values, strict=True)))
        for peel in laws.peels
        for values in product(universe, repeat=len(variables(peel.major)))
    ]
    universe = set(distinct_subterms([*universe, *instances], set()))
    openings = [(term, keys, result) for term in universe for keys, result in laws.openings(term)]
    in_sums = {factor for term in universe if len(factors(term)) > 1 for factor in factors(term)}
    known, sums = {*given, p, ZERO}, {frozenset()}
    while True:
        before = len(known)
        for term in list(known):
            if in_sums.issuperset(vector := frozenset(factors(term))) and vector not in sums:
                sums |= {vector ^ other for other in sums}
        known |= {term for term in universe if frozenset(factors(term)) in sums}
        known |= {t for t in universe if isinstance(t, App) and laws.is_public(t.fn) and known.issuperset(t.args)}
        for term, keys, result in openings:
            if known.issuperset(keys):
                if term in known:
                    known.add(result)
                if term.fn == EXP and result in known:
                    known.add(term)
        if len(known) == before:
            return known


def random_term(rng, functions, depth):
    if depth == 0 or rng.random() < 0.25:
        return rng.choice([a, b, c, p])
    fn = rng.choice(functions)
    return make(fn, [random_term(rng, functions, depth - 1) for _ in range(1 if fn in ("hash", "u", "v") else 2)])


@pytest.mark.parametrize(
    ("laws", "functions", "cases"),
    [
        (theory(), [XOR, XOR, XOR, EXP, PAIR, "senc", "hash"], 150),
        (theory(UNBLIND), [XOR, "blind", "blind", "sign"], 8),
        (theory(RESEAL), [XOR, "f", "u", "senc"], 40),
        (theory(RESEAL, Peel(app("v", app("f", M, K)), (K,), (0, 0), 1)), ["f", "u", "v"], 30),
    ],
)
def test_whatever_blind_saturation_finds_has_a_checked_proof(laws, functions, cases):
    for seed in range(cases):
        rng = random.Random(seed)
        given = [random_term(rng, functions, 2 if laws.peels else 3) for _ in range(4)]
        goals = list(distinct_subterms([*given, *(random_term(rng, functions, 2) for _ in range(3))], set()))
        known, prove = blindly(laws, given, goals), prover(laws, given)
        assert [goal for goal in goals if not prove(goal) and goal in known] == [], seed
