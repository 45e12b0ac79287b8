from dataclasses import replace

import pytest
from support.scripted import OWN, model_of, one_by_one

from sayso.checker import check_attack, check_reach
from sayso.logic.prove import prove_attack, prove_run
from sayso.model.diagnostics import InternalError
from sayso.model.terms import Name

SPLICE = model_of("""
private const s, j, k, l
define same(a, b) = exists x, r, q. senc(x, r) = senc(s, a) and senc(x, q) = senc(s, b)
role Left(A) { send same(j, k) }
role Right(A) { send same(k, l) }
role Gate(A) { var n  recv n, same(j, l)  unreachable opened }
""")
LEAK = model_of("role R(A) { fresh n  secret late: n  send n }")


def test_each_part_of_each_receive_gets_a_proof_that_the_checker_accepts():
    run = prove_run(SPLICE, one_by_one(SPLICE, (0, {}), (1, {}), (2, {"n": OWN}), judged=2), "core")
    check_reach(SPLICE, "opened", run, "core")
    assert [len(move.proofs) for move in run.moves] == [0, 0, 2, 0]


def test_a_receive_may_use_only_what_was_sent_before_it():
    with pytest.raises(InternalError, match="derive s, which it cannot"):
        prove_run(SPLICE, one_by_one(SPLICE, (0, {}), (2, {"n": OWN}), (1, {}), judged=1), "core")


def test_a_secret_is_proved_from_the_whole_run_for_the_judged_session():
    attack = prove_attack(LEAK, "late", one_by_one(LEAK, (0, {}), (0, {}), judged=1), "core")
    check_attack(LEAK, attack)
    assert attack.proof.conclusion == Name("n", "nonce", "fresh", 2)


def test_a_secret_so_far_is_proved_from_what_was_sent_before_the_claim():
    (role,) = LEAK.roles
    claim, send = role.steps
    claim = replace(claim, asks=replace(claim.asks, so_far=True))
    before, after = (replace(LEAK, roles=(replace(role, steps=steps),)) for steps in ((send, claim), (claim, send)))
    check_attack(before, prove_attack(before, "late", one_by_one(before, (0, {}), judged=0), "core"))
    with pytest.raises(InternalError):
        prove_attack(after, "late", one_by_one(after, (0, {}), judged=0), "core")


def test_a_secret_outside_every_role_needs_no_session():
    model = model_of("private const s, k  intruder knows senc(s, k), k  secret lost: s")
    attack = prove_attack(model, "lost", one_by_one(model), "core")
    check_attack(model, attack)
    assert attack.proof.rule == "destruct"
