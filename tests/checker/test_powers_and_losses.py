import json
from dataclasses import replace

import pytest
from support.scripted import ALICE, OWN, model_of, one_by_one

from sayso.checker import Rejection, check_attack, check_reach
from sayso.checker.proofs import Context, check_proof
from sayso.logic.prove import prove_attack, prove_run
from sayso.logic.shrink import shrink
from sayso.model.diagnostics import ModelError
from sayso.model.formulas import Eq, Exists
from sayso.model.proofs import Proof
from sayso.model.runs import Attack, Lose, Move
from sayso.model.terms import AGENT, EXP, GENERATOR, App, Bound, Name, Var, app, power
from sayso.model.theory import BUILT_IN
from sayso.storage import dump_attack, load_attack, save_attack

G, BOB = GENERATOR, Name("bob", AGENT, "public", 2)
A, B, C = (Name(text) for text in "abc")
N = Name("n", "nonce", "fresh", 1)
SHARE = model_of("use dh\nrole R(A) { fresh n  var Y  send exp(g, n)  recv Y  secret s: exp(Y, n) }")


def judge(proof, theory=SHARE.theory, given=()):
    context = Context(theory, "core", lambda term: isinstance(term, Name))
    context.learn(given)
    check_proof(context, proof, proof.conclusion)


def known(*terms):
    return tuple(Proof("known", term) for term in terms)


def same(term):
    return Proof("eq", Eq(term, term), known(term))


GA, GAB = power(G, [A]), power(G, [A, B])


@pytest.mark.parametrize(
    ("proof", "reason"),
    [
        (Proof("compose", GAB, known(G, A, B)), "3 premises"),
        (Proof("compose", GAB, known(GA, C)), "is not .* raised to"),
        (Proof("compose", App(EXP, (GA, B)), known(GA, B)), "is not .* raised to"),
        (Proof("compose", App(EXP, (G, B, A)), known(GA, B)), "is not .* raised to"),
        (Proof("compose", App(EXP, ()), known(GA, B)), "is not .* raised to"),
        (Proof("compose", GA, (same(G), *known(A))), "not a term"),
        (Proof("destruct", A, known(GA, G)), "no rule"),
        (Proof("destruct", G, known(GAB, A)), "no rule"),
        (Proof("cons", Eq(GA, GA), (same(G), same(A))), "opaque"),
        (Proof("proj", Eq(A, A), (same(GA), *known(G, A, G, A))), "opaque"),
        (
            Proof("exists-i", Exists(Bound("x"), Eq(power(G, [Bound("x")]), GA)), (same(GA), *known(A, G, GA)), A),
            "opaque",
        ),
    ],
)
def test_a_wrong_step_on_a_power_is_rejected(proof, reason):
    with pytest.raises(Rejection, match=reason):
        judge(proof, given=[GA, GAB])


def test_a_power_is_composed_only_where_the_model_has_powers():
    proof = Proof("compose", GA, known(G, A))
    judge(proof)
    with pytest.raises(Rejection, match="no powers"):
        judge(proof, BUILT_IN)


def shared(value):
    return prove_attack(SHARE, "s", one_by_one(SHARE, (0, {"Y": value}), judged=0), "core")


@pytest.mark.parametrize("args", [(), (G,), (power(G, [OWN]), OWN), (G, *reversed(power(G, [OWN, ALICE]).args[1:]))])
def test_a_value_that_is_not_in_normal_form_is_rejected(args):
    run = one_by_one(SHARE, (0, {"Y": App(EXP, args)}), judged=0)
    with pytest.raises(Rejection, match="not in normal form"):
        check_attack(SHARE, replace(shared(G), run=run))


def test_shrinking_drops_the_exponents_that_the_intruder_need_not_add():
    small = shrink(SHARE, shared(power(G, [OWN, ALICE, app("hash", OWN)])))
    check_attack(SHARE, small)
    assert small.run.sessions[0].values[Var("Y")] == G


def sealed(losses):
    return model_of(f"role R(A, B) {{ fresh n  send senc(n, sk(A))  secret s: n despite {losses} }}")


def run_of(model, *moves, peer=BOB, sessions=1):
    return replace(one_by_one(model, *[(0, {"B": peer})] * sessions, judged=0), moves=moves)


SEND, CLAIM, KEY = Move(0, 0), Move(0, 1), Lose(0, app("sk", ALICE))


@pytest.mark.parametrize(
    ("losses", "moves", "peer"),
    [
        ("sk(A)", (KEY, SEND, CLAIM), BOB),
        ("sk(A)", (SEND, CLAIM, KEY), BOB),
        ("later sk(A)", (SEND, CLAIM, KEY), BOB),
        ("later sk(A)", (SEND, CLAIM, KEY), ALICE),
        ("R.n", (Lose(0, N), SEND, CLAIM), BOB),
    ],
)
def test_a_loss_of_the_goal_is_accepted_from_its_moment_on(losses, moves, peer):
    model = sealed(losses)
    attack = prove_attack(model, "s", run_of(model, *moves, peer=peer), "core")
    check_attack(model, attack)
    assert attack.run.moves == moves


@pytest.mark.parametrize(
    ("losses", "moves", "peer", "reason"),
    [
        ("later sk(A)", (SEND, KEY, CLAIM), BOB, "at this moment"),
        ("sk(B)", (KEY, SEND, CLAIM), BOB, "no loss of the goal gives"),
        ("sk(A)", (KEY, SEND, CLAIM), ALICE, "same agent"),
        ("sk(A)", (replace(KEY, session=1), SEND, CLAIM), BOB, "lose nothing"),
        ("sk(A)", (replace(KEY, session=2), SEND, CLAIM), BOB, "no such session"),
        ("R.n", (Lose(1, N), SEND, CLAIM), BOB, "no loss of the goal gives"),
    ],
)
def test_a_loss_that_the_goal_does_not_allow_is_rejected(losses, moves, peer, reason):
    model = sealed(losses)
    run = run_of(model, *moves, peer=peer, sessions=2)
    with pytest.raises(Rejection, match=reason):
        check_attack(model, prove_attack(model, "s", run, "core"))
    with pytest.raises(Rejection, match=reason):
        check_reach(model, "s", run, "core")


def test_a_loss_with_free_variables_gives_each_instance_and_nothing_else():
    model = sealed("later sk(A)")
    (goal,) = model.goals
    anyone = Var("Z", AGENT)
    loss = replace(goal.losses[0], term=app("sk", anyone), free=(anyone,))
    model = replace(model, goals=(replace(goal, losses=(loss,)),))
    check_reach(model, "s", run_of(model, SEND, CLAIM, KEY, Lose(0, app("sk", BOB))), "core")
    for term in (app("sk", OWN), app("sk", anyone), N):
        with pytest.raises(Rejection):
            check_reach(model, "s", run_of(model, SEND, CLAIM, Lose(0, term)), "core")


FORGED = model_of("""role R(A, B) {
  recv sign(B, sk(A))
  require kci: ran(B) despite sk(A), sk(B)
  require plain: ran(B)
  event ran(A)
}""")
FORGERY = run_of(FORGED, Lose(0, app("sk", BOB)), KEY, KEY, Move(0, 0), Move(0, 1))


def test_losses_that_a_run_does_not_need_are_dropped():
    for run in (prove_run(FORGED, FORGERY, "core"), prove_attack(FORGED, "kci", FORGERY, "core").run):
        assert [move for move in run.moves if isinstance(move, Lose)] == [KEY]
        check_attack(FORGED, shrink(FORGED, Attack("kci", "core", run)))


def test_a_loss_serves_only_its_own_goal_and_only_what_comes_after_it():
    run = prove_run(FORGED, FORGERY, "core")
    loss, receive, claim = run.moves
    for label, moves, reason in [
        ("plain", (loss, receive, claim, Move(0, 2)), "lose nothing"),
        ("kci", (receive, loss, claim), "not in the context"),
        ("kci", (loss, receive, claim, loss), "must end with the claim"),
    ]:
        with pytest.raises(Rejection, match=reason):
            check_attack(FORGED, Attack(label, "core", replace(run, moves=moves)))


SAVED = [(SHARE, shared(power(G, [OWN, ALICE]))), (FORGED, prove_attack(FORGED, "kci", FORGERY, "core"))]


def loaded(model, document, tmp_path):
    (tmp_path / "a.json").write_text(json.dumps(document))
    return load_attack(model, tmp_path / "a.json")


@pytest.mark.parametrize(("model", "attack"), SAVED)
def test_powers_and_losses_are_saved_in_format_2_and_read_in_no_other(model, attack, tmp_path):
    save_attack(model, attack, tmp_path / "a.json")
    again = load_attack(model, tmp_path / "a.json")
    check_attack(model, again)
    document = dump_attack(model, again)
    assert document == dump_attack(model, attack)
    assert document["format"] == 2
    with pytest.raises(ModelError, match="malformed attack"):
        loaded(model, document | {"format": 1}, tmp_path)


def test_an_attack_without_powers_or_losses_is_saved_in_format_1_whatever_the_model():
    model = model_of("use dh\nrole R(A) { fresh n  send n  secret s: n despite sk(A) }")
    assert dump_attack(model, prove_attack(model, "s", run_of(model, KEY, SEND, CLAIM), "core"))["format"] == 1


def test_saved_exponents_may_stand_in_any_order(tmp_path):
    document = dump_attack(*SAVED[0])
    for row in document["parts"]:
        if row["kind"] == "power":
            row["args"][1:] = row["args"][:0:-1]
    assert dump_attack(SHARE, loaded(SHARE, document, tmp_path)) == dump_attack(*SAVED[0])


def test_a_malformed_power_or_loss_is_refused_with_its_place(tmp_path):
    document = dump_attack(*SAVED[0])
    a_power = next(index for index, row in enumerate(document["parts"]) if row["kind"] == "power")
    for row, complaint in [
        ({"kind": "power", "args": [0]}, "wrong number of `args`"),
        ({"kind": "power", "args": [a_power, 0]}, r"args\[0\]` must not be a power"),
        ({"kind": "apply", "name": EXP, "args": [0, 0]}, "name` is not the name of a function"),
    ]:
        with pytest.raises(ModelError, match=complaint):
            loaded(SHARE, document | {"parts": [*document["parts"], row]}, tmp_path)
    document["run"]["moves"][0]["loses"] = 0
    with pytest.raises(ModelError, match=r"moves\[0\]` must have `step` or `loses`"):
        loaded(SHARE, document, tmp_path)
