import random

import pytest
from support.scripted import OWN, model_of, one_by_one

from sayso.checker import check_attack
from sayso.logic.prove import prove_attack
from sayso.logic.shrink import shrink
from sayso.model.formulas import terms_of
from sayso.model.runs import Attack
from sayso.model.show import show
from sayso.model.terms import PAIR, App, Name, Var, app, distinct_subterms
from sayso.model.variables import step_parts

M = Name("m", "nonce", "fresh", 1)
ZERO = Name("0")


def junk(seed, size=12):
    """A term that anyone can build, with shared subterms."""
    rng = random.Random(seed)
    terms = [OWN, Name("own", None, "intruder", seed + 2)]
    for _ in range(size):
        fn = rng.choice([PAIR, "senc", "aenc", "sign", "hash", "pk"])
        terms.append(App(fn, (terms[-1],) if fn in ("hash", "pk") else (terms[-1], rng.choice(terms))))
    return app("hash", app(PAIR, terms[-1], terms[1]))


def shrunk(model, *sessions, judged):
    attack = prove_attack(model, "g", one_by_one(model, *sessions, judged=judged), "core")
    check_attack(model, attack)
    small = shrink(model, attack)
    check_attack(model, small)
    assert [(move.session, move.step) for move in small.run.moves] == [(m.session, m.step) for m in attack.run.moves]
    return small


def values(attack, session, *names):
    found = {var.name: value for var, value in attack.run.sessions[session].values.items()}
    return [show(found[name]) for name in names]


def size(terms):
    return len(list(distinct_subterms(terms, set())))


ECHO = model_of("""
role Initiator(A) { fresh m  send aenc(m, pk(A))  secret g: m }
role Responder(A) { var x, y  recv (x, aenc(y, pk(A)))  send aenc(y, x) }
""")
APART = model_of("role R(A) { var x, y, z  recv x, y, z  deny x = y  assert x = z  unreachable g }")
HIDDEN = model_of("""
role R(A) { var c  recv c, exists x, r. senc((x, hash(x)), r) = c and x in [0, 1]  unreachable g }
""")
SIGNED = model_of("role R(A) { var s, n  recv s, n, s says n = n  unreachable g }")
WRAPPED = model_of("""
private const k
role Wrapper(A) { var x  recv x  send senc(x, k) }
role Carrier(A) { var c  recv c  send sign(c, k) }
role Gate(A) { var y  recv sign(senc(y, k), k)  unreachable g }
""")
NESTED = model_of("""
function box/2
function lock/1
rule box(m, lock(hash(k))), k -> m
role R(A) { fresh m  var x  recv x  send box(m, x)  secret g: m }
""")
EVENTS = model_of("""
role Asker(A) { var x  recv x  event asked(x) }
role Server(A) { var y  recv y  require g: asked(y) }
""")


def inflated(seed):
    """Attacks full of junk, each with the values that it should shrink to."""
    one, two = junk(seed), junk(seed + 1)
    key = Name("k", None, "private")
    return [
        (ECHO, [(0, {}), (1, {"x": app("pk", one), "y": M})], 0, {"x": "pk(spare#2)", "y": "m#1"}),
        (APART, [(0, {"x": one, "y": two, "z": junk(seed)})], 0, {"x": "spare#2", "y": "spare#3", "z": "spare#2"}),
        (
            HIDDEN,
            [(0, {"c": app("senc", app(PAIR, ZERO, app("hash", ZERO)), one)})],
            0,
            {"c": "senc((0, hash(0)), spare#2)"},
        ),
        (SIGNED, [(0, {"s": app("pk", one), "n": two})], 0, {"s": "pk(spare#2)", "n": "spare#3"}),
        (WRAPPED, [(0, {"x": one}), (1, {"c": app("senc", one, key)}), (2, {"y": one})], 2, {"y": "spare#2"}),
        (NESTED, [(0, {"x": app("lock", app("hash", one))})], 0, {"x": "lock(hash(spare#2))"}),
        (EVENTS, [(0, {"x": one}), (1, {"y": two})], 1, {"y": "spare#3"}),
    ]


@pytest.mark.parametrize("seed", range(5))
def test_junk_becomes_spare_names_and_what_matters_stays(seed):
    for model, sessions, judged, expected in inflated(seed):
        assert values(shrunk(model, *sessions, judged=judged), -1, *expected) == list(expected.values())


@pytest.mark.parametrize("seed", range(5, 10))
def test_no_value_outgrows_the_text_of_the_sessions(seed):
    """The paper's size theorem, with one more name for each variable as the spare names are distinct."""
    for model, sessions, judged, _ in inflated(seed):
        small = shrunk(model, *sessions, judged=judged)
        steps = [model.roles[session.role].steps for session in small.run.sessions]
        bound = sum(size(t for step in role for part in step_parts(step) for t in terms_of(part)) for role in steps)
        assert all(size([value]) <= bound for session in small.run.sessions for value in session.values.values())


def test_a_small_attack_stays_as_it_is():
    for model, sessions, judged, _ in inflated(0):
        small = shrunk(model, *sessions, judged=judged)
        assert shrink(model, small).run.sessions == small.run.sessions


def test_terms_of_any_depth_and_with_any_sharing_are_shrunk():
    def tower(height):
        term = OWN
        for _ in range(height):
            term = app(PAIR, term, term)
        return term

    run = one_by_one(APART, (0, {"x": tower(21_000), "y": tower(20_999), "z": tower(21_000)}), judged=0)
    small = shrink(APART, Attack("g", "core", run))
    check_attack(APART, small)
    assert values(small, 0, "x", "y", "z") == ["spare#2", "spare#3", "spare#2"]


def test_a_spare_name_is_one_that_the_attack_does_not_use():
    taken = Name("spare", None, "intruder", 2)
    small = shrunk(APART, (0, {"x": junk(0), "y": taken, "z": junk(0)}), judged=0)
    assert values(small, 0, "x", "y") == ["spare#3", "spare#2"]


def test_a_sorted_variable_keeps_its_name():
    model = model_of("role R(A) { var n: nonce  var x  recv n, x  unreachable g }")
    nonce = Name("own", "nonce", "intruder", 1)
    small = shrunk(model, (0, {"n": nonce, "x": app("hash", nonce)}), judged=0)
    assert small.run.sessions[0].values[Var("n", "nonce")] == nonce
