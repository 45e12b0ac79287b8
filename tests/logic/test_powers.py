import random
from itertools import combinations_with_replacement

import pytest
from support.scripted import ALICE, model_of

from sayso.checker.proofs import Context, check_proof
from sayso.logic.consistency import contradiction
from sayso.logic.derive import derive
from sayso.logic.knowledge import intruder_knowledge
from sayso.model.formulas import And, Eq, Exists, Member, Pred, Says
from sayso.model.matching import Wildcard, matches
from sayso.model.proofs import Proof
from sayso.model.terms import EXP, GENERATOR, PAIR, App, Bound, Name, Var, app, distinct_subterms, power, split_power
from sayso.model.wildcards import as_exists, match_row

DH = model_of("use dh\nrole R(A) { fresh n  send n }")
G = GENERATOR
A, B, C, K, M = (Name(text, None, "private") for text in "abckm")
X, Y, HIDDEN, ANY = Var("X"), Var("Y"), Bound("x"), Wildcard()
SK = app("sk", ALICE)


def exp(base, *exponents):
    return power(base, exponents)


def follows(given, goal, logic="core"):
    """Whether the goal is derivable. The checker must accept the proof."""
    answer = derive(DH.theory, given, goal, logic, DH.knowledge)
    if answer.proof is not None:
        context = Context(DH.theory, logic, lambda term: term in (G, ALICE, exp(G, SK)))
        context.learn(given)
        check_proof(context, answer.proof, goal)
    return answer.proof is not None


@pytest.mark.parametrize(
    ("given", "goal", "expected"),
    [
        ([exp(G, A), B], exp(G, B, A), True),
        ([exp(G, A), exp(G, B)], exp(G, A, B), False),
        ([exp(G, A)], A, False),
        ([exp(M, A, B), B, C], exp(M, A, C), True),
        ([exp(M, A, A), B], exp(M, A, B), False),
        ([exp(M, A, A), A], M, True),
        ([A], exp(G, SK, A), True),
        ([exp(G, A)], exp(G, SK, A), False),
        ([app("senc", M, exp(G, A, B)), exp(G, A, C), B, C], M, True),
        ([exp(app("senc", M, K), A), K, A], M, True),
        ([exp(M, exp(G, A, B)), exp(G, A), B], M, True),
        ([Y, A], exp(Y, A), True),
        ([exp(Y, A), A], Y, True),
        ([exp(Y, A), X], exp(Y, X), False),
    ],
)
def test_known_exponents_and_no_others_are_added_and_removed_whatever_the_order(given, goal, expected):
    assert follows(given, goal) == follows(given[::-1], goal) == expected


def saturated(given, universe):
    """Every rule applied blindly, within a set of terms that holds each part of each of its powers."""
    known = {G, *given}
    while True:
        new = {out for term in known for keys, out in DH.theory.openings(term) if known.issuperset(keys)}
        for term in universe:
            if isinstance(term, App) and term.fn == EXP:
                ways = [(*keys, rest) for keys, rest in DH.theory.openings(term)]
            else:
                ways = [term.args] if isinstance(term, App) else []
            new.update(term for way in ways if known.issuperset(way))
        if new <= known:
            return known
        known |= new


@pytest.mark.parametrize("seed", range(4))
def test_derivability_agrees_with_blind_saturation(seed):
    rng = random.Random(seed)
    for _ in range(50):
        terms = [G, A, B, C, K, M]
        for fn in rng.choices([EXP, EXP, EXP, "senc", PAIR], k=10):
            one, other = rng.choice(terms), rng.choice(terms)
            terms.append(exp(one, other) if fn == EXP else app(fn, one, other))
        universe = set(distinct_subterms(terms, set()))
        for base, exponents in map(split_power, list(universe)):
            for size in range(len(exponents)):
                universe.update(power(base, some) for some in combinations_with_replacement(exponents, size))
        given, knowledge = rng.sample(terms, 6), intruder_knowledge(DH.theory)
        for count, term in enumerate(given, 1):
            knowledge.learn(term)
            if count % 3 == 0:
                assert set(filter(knowledge.derives, universe)) == saturated(given[:count], universe) & universe


def test_a_power_is_not_stripped_in_every_order():
    exponents = [Name(f"e{i}", None, "private") for i in range(20)]
    knowledge = intruder_knowledge(DH.theory)
    for term in (power(M, exponents), *exponents):
        knowledge.learn(term)
    assert knowledge.derives(M)
    assert len(knowledge.held) == 2 * len(exponents) + 1


def test_the_exponent_that_is_blamed_is_the_one_that_would_do():
    assert derive(DH.theory, [exp(G, A)], exp(G, A, B), "core").missing == B
    assert derive(DH.theory, [exp(G, B)], exp(G, A, B), "core").missing == A


@pytest.mark.parametrize("logic", ["core", "extended"])
def test_neither_cons_nor_proj_applies_to_a_power(logic):
    assert not follows([Eq(exp(X, A), exp(Y, B)), X, Y, A, B], Eq(A, B), logic)
    assert not follows([Eq(X, Y), A], Eq(exp(X, A), exp(Y, A)), logic)
    assert follows([Eq(X, Y), A], Eq(app(PAIR, X, exp(G, A)), app(PAIR, Y, exp(G, A))), logic)


def test_a_whole_power_can_be_certified_and_hidden():
    key = exp(G, A, B)
    sealed = Exists(HIDDEN, Eq(app("senc", M, HIDDEN), app("senc", M, key)))
    assert follows([exp(G, A), B, M], sealed)
    assert not follows([exp(G, A), M, app("senc", M, key)], sealed)
    assert follows([exp(G, A), B, K], Says(app("pk", K), And(Eq(key, key), Eq(B, B))))


@pytest.mark.parametrize(
    ("atoms", "possible"),
    [
        ([Eq(exp(X, A), exp(Y, B))], True),
        ([Eq(exp(X, A), exp(G, A, B))], True),
        ([Eq(exp(G, X, Y), exp(G, A, B)), Eq(X, B)], True),
        ([Eq(exp(G, A), exp(G, B))], False),
        ([Eq(exp(X, A), app("hash", Y))], False),
        ([Eq(exp(X, A), B)], False),
        ([Member(exp(X, A), frozenset([B, C]))], False),
    ],
)
def test_only_false_assumptions_about_powers_are_contradictory(atoms, possible):
    assert (contradiction([(atom, Proof("ax", atom)) for atom in atoms]) is None) == possible


def test_a_pattern_matches_a_power_in_every_way():
    found = matches([(exp(X, Y), exp(G, A, B))], {})
    assert {(values[X], values[Y]) for values in found} == {(exp(G, A), B), (exp(G, B), A)}
    assert list(matches([(app(PAIR, exp(X, Y), Y), app(PAIR, exp(G, A, B), B))], {})) == [{X: exp(G, A), Y: B}]


@pytest.mark.parametrize(
    ("pattern", "expected"),
    [
        (exp(ANY, A), True),
        (exp(ANY, B), True),
        (exp(G, ANY, A), True),
        (exp(G, ANY), False),
        (exp(ANY, C), False),
        (exp(ANY, A, A), False),
        (exp(ANY, ANY, ANY, ANY), False),
    ],
)
def test_wildcards_match_up_to_the_equations(pattern, expected):
    assert match_row(Pred("p", (pattern,)), Pred("p", (exp(G, A, B),)), {}) == expected


def test_a_lookup_puts_no_bound_variable_below_a_power():
    shown = as_exists(Pred("p", (exp(ANY, A),)))
    assert shown.body == Pred("p", (shown.var,))
