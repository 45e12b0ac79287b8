import json
from dataclasses import replace

import pytest
from support.scripted import OWN, model_of, one_by_one

from sayso.checker import Rejection, check_attack
from sayso.checker.proofs import Context, check_proof
from sayso.logic.consistency import contradiction
from sayso.logic.context import Context as Prover
from sayso.logic.knowledge import intruder_knowledge
from sayso.logic.prove import prove_attack
from sayso.logic.shrink import shrink
from sayso.model.diagnostics import ModelError
from sayso.model.formulas import Eq, Exists, Member
from sayso.model.proofs import Proof
from sayso.model.terms import PAIR, XOR, ZERO, App, Bound, Name, Var, app, power, total
from sayso.model.theory import BUILT_IN
from sayso.storage import dump_attack, load_attack, save_attack

A, B, C = (Name(text) for text in "abc")
X, Y = Var("X"), Var("Y")
N = Name("n", "nonce", "fresh", 1)
PAD = model_of("use xor\nrole R(A) { fresh n, k  var Y  send xor(n, k)  recv Y  send xor(Y, k)  secret s: n }")
BLIND = model_of("""
function blind/2
rule sign(blind(m, b), k), b -> sign(m, k)
role R(A) { fresh n  var Y  send n  recv Y  deny Y = n  send sign(Y, sk(A))  secret s: sign(n, sk(A)) }
""")


def xor(*terms):
    return total(terms)


def known(*terms):
    return tuple(Proof("known", term) for term in terms)


def same(term):
    return Proof("eq", Eq(term, term), known(term))


def judge(proof, theory):
    check_proof(Context(theory, "core", lambda _: True), proof, proof.conclusion)


def attack(model, value):
    return prove_attack(model, "s", one_by_one(model, (0, {"Y": value}), judged=0), "core")


AB = xor(A, B)
TWICE = app("sign", app("blind", app("blind", A, B), B), C)


@pytest.mark.parametrize(
    ("model", "proof", "reason"),
    [
        (PAD, Proof("compose", AB, known(A, C)), "do not add up"),
        (PAD, Proof("compose", AB, known(A, B, C)), "do not add up"),
        (PAD, Proof("compose", App(XOR, (B, A)), known(B, A)), "do not add up"),
        (PAD, Proof("compose", App(XOR, (A, A)), known(A, A)), "do not add up"),
        (PAD, Proof("compose", AB, (same(A), *known(B))), "do not add up"),
        (PAD, Proof("compose", A, known(AB, C)), "does not give"),
        (PAD, Proof("destruct", A, known(AB, B)), "no rule"),
        (PAD, Proof("cons", Eq(AB, AB), (same(A), same(B))), "opaque"),
        (PAD, Proof("proj", Eq(A, A), (same(AB), *known(A, B, A, B))), "opaque"),
        (
            PAD,
            Proof("exists-i", Exists(Bound("x"), Eq(xor(Bound("x"), B), AB)), (same(AB), *known(A, B, AB)), A),
            "opaque",
        ),
        (BLIND, Proof("destruct", app("sign", A, C), known(TWICE, B)), "no rule"),
        (BLIND, Proof("destruct", app("sign", app("blind", A, B), C), known(TWICE, C)), "no rule"),
        (BLIND, Proof("destruct", app("sign", app("blind", A, B), A), known(TWICE, B)), "no rule"),
    ],
)
def test_a_wrong_addition_or_peel_is_rejected(model, proof, reason):
    with pytest.raises(Rejection, match=reason):
        judge(proof, model.theory)


@pytest.mark.parametrize("proof", [Proof("compose", AB, known(A, B)), Proof("compose", A, known(AB, B))])
def test_terms_are_added_only_where_the_model_has_sums(proof):
    judge(proof, PAD.theory)
    with pytest.raises(Rejection):
        judge(proof, BUILT_IN)


@pytest.mark.parametrize("args", [(), (OWN,), (OWN, OWN), (OWN, ZERO), xor(OWN, N).args[::-1], (ZERO, xor(OWN, N))])
def test_a_value_must_be_in_normal_form(args):
    run = one_by_one(PAD, (0, {"Y": App(XOR, args)}), judged=0)
    with pytest.raises(Rejection, match="normal form"):
        check_attack(PAD, replace(attack(PAD, OWN), run=run))


def test_a_term_that_comes_of_an_addition_is_not_taken_for_a_composed_one():
    pair, hidden = app(PAIR, *(Name(text, origin="private") for text in "mn")), Name("k", origin="private")
    given, goal = [xor(pair, hidden), hidden], Exists(Bound("x"), Eq(Bound("x"), pair))
    prover, context = Prover(intruder_knowledge(PAD.theory), "core"), Context(PAD.theory, "core", lambda _: False)
    for term in given:
        prover.learn(term)
    context.learn(given)
    check_proof(context, prover.prove(goal), goal)


@pytest.mark.parametrize(
    ("assumptions", "possible"),
    [
        ([Eq(xor(X, Y), AB), Eq(X, C)], True),
        ([Eq(xor(X, A), B), Eq(xor(X, A), xor(Y, A, B))], True),
        ([Eq(xor(X, A), power(A, [B]))], True),
        ([Eq(X, app("hash", xor(X, Y)))], True),
        ([Member(xor(X, A), frozenset([B, C]))], True),
        ([Eq(X, AB), Eq(X, xor(A, C))], False),
        ([Eq(AB, app("hash", X))], False),
        ([Member(AB, frozenset([A, B]))], False),
    ],
)
def test_only_false_assumptions_about_sums_are_called_contradictory(assumptions, possible):
    assert (contradiction([(each, Proof("ax", each)) for each in assumptions]) is None) == possible


def test_shrinking_drops_the_factors_that_the_intruder_need_not_add():
    model = model_of("use xor\nrole R(A) { fresh n  var Y  send n  recv Y  secret s: hash(Y) }")
    assert isinstance(shrink(model, attack(model, xor(N, OWN))).run.sessions[0].values[Y], Name)
    model = model_of("use xor\nrole R(A) { fresh n  var Y, Z  send n  recv (Y, xor(Y, n))  secret s: xor(Y, n) }")
    small = shrink(model, attack(model, xor(N, app("hash", OWN))))
    assert isinstance(small.run.sessions[0].values[Y], Name)


def test_shrinking_keeps_only_the_layers_that_the_attack_needs():
    value = N
    for _ in range(4):
        value = app("blind", value, app("hash", OWN))
    small = shrink(BLIND, attack(BLIND, value))
    check_attack(BLIND, small)
    inner, factor = small.run.sessions[0].values[Y].args
    assert inner == N
    assert isinstance(factor, Name)


@pytest.mark.parametrize(("model", "value", "version"), [(PAD, OWN, 2), (BLIND, app("blind", N, OWN), 1)])
def test_an_attack_is_saved_in_the_oldest_format_that_holds_it(model, value, version, tmp_path):
    save_attack(model, attack(model, value), tmp_path / "a.json")
    loaded = load_attack(model, tmp_path / "a.json")
    check_attack(model, loaded)
    assert dump_attack(model, loaded)["format"] == version


@pytest.mark.parametrize(
    ("damage", "reason"),
    [
        (lambda document, row: document.update(format=1), "unknown kind"),
        (lambda document, row: row["args"].pop(), "wrong number"),
        (lambda document, row: row["args"].append(row["args"][0]), "repeat"),
        (lambda document, row: row.update(kind="apply", name=XOR), "not the name of a function"),
    ],
)
def test_a_malformed_sum_is_refused(damage, reason, tmp_path):
    document = dump_attack(PAD, attack(PAD, OWN))
    damage(document, next(row for row in document["parts"] if row["kind"] == "sum"))
    (tmp_path / "a.json").write_text(json.dumps(document))
    with pytest.raises(ModelError, match=reason):
        load_attack(PAD, tmp_path / "a.json")
