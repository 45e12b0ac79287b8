"""The reference engine on goals with losses."""

import pytest
from support.differential import check_run, read_model

from sayso.model.runs import Lose
from sayso.reference.verify import find_run
from sayso.syntax.load import load

SIGNED = "role R(A, B) { fresh n var m: nonce recv sign(m, sk(B)) send senc(n, m) secret goal: n despite %s }"
SMALLEST = {
    "a key from the start": (1, SIGNED % "sk(B)"),
    "a later key comes after the claim": (None, SIGNED % "later sk(B)"),
    "one's own key is not lost where it is the peer's": (None, SIGNED % "sk(A)"),
    "a later key is lost even then": (
        1,
        "role R(A, B) { fresh n send aenc(n, pk(B)) secret goal: n despite later sk(A) }",
    ),
    "a peer that no step mentions still differs": (
        1,
        "role R(A, B) { fresh n send aenc(n, pk(A)) secret goal: n despite sk(A) }",
    ),
    "a parameter that only the loss mentions": (
        1,
        "role R(A, B, C) { deny A = B fresh n send senc(n, psk(A, B)) secret goal: n despite psk(A, C) }",
    ),
    "a loss between two receives": (
        1,
        "role R(A) { fresh n var m recv m recv hash(m, n) unreachable goal despite hash(m, n) }",
    ),
    "a value is not lost before it is received": (
        None,
        "role R(A) { fresh n var m recv m, hash(m, n) unreachable goal despite hash(m, n) }",
    ),
    "only the judged session loses its value": (
        None,
        "role R(A, B) { deny A = B fresh n send senc(n, psk(B, A)) secret goal: n despite psk(A, B) }",
    ),
    "a session that does nothing but lose": (
        2,
        "role R(A, B) { fresh n send senc(n, psk(A, B)) secret goal: n despite S.k } "
        "role S(B, A) { let k = psk(A, B) }",
    ),
    "a session that receives and never sends": (
        2,
        "role R(A, B) { fresh n send aenc(n, pk(B)) secret goal: n despite S.m } "
        "role S(B) { var m recv aenc(m, pk(B)) }",
    ),
    "a loss makes a value worth guessing": (
        1,
        "role R(A) { fresh n var m recv m secret goal: hash((1, 2), n) despite hash(m, n) }",
    ),
}


@pytest.mark.parametrize(("size", "roles"), SMALLEST.values(), ids=SMALLEST)
def test_a_loss_happens_as_early_as_it_may_and_no_earlier(size, roles):
    model = read_model(f"protocol p {roles}")
    run = find_run(model, "goal", 2, "core")
    assert (run and len(run.sessions)) == size
    if run is not None:
        check_run(model, "goal", run, "core")


def test_a_goal_can_be_reached_by_its_own_losses_alone():
    model = read_model(
        "protocol p role R(A) { fresh n recv n secret goal: n despite n secret late: n despite later n }"
    )
    check_run(model, "goal", find_run(model, "goal", 1, "core", reach=True), "core", reach=True)
    assert find_run(model, "late", 2, "core", reach=True) is None


@pytest.mark.parametrize(("key", "compromise"), [("pk(B)", "later"), ("pk(A)", "actor")])
def test_a_loss_of_many_keys_is_written_as_those_that_the_run_mentions(tmp_path, key, compromise):
    path = tmp_path / "p.sayso"
    path.write_text(f"protocol p role R(A, B) {{ fresh n send senc(aenc(n, {key}), psk(B, A)) secret goal: n }}")
    model = load(str(path), compromise=[compromise])
    run = find_run(model, "goal", 1, "core")
    assert {move.term.fn for move in run.moves if isinstance(move, Lose)} == {"sk", "psk"}
    check_run(model, "goal", run, "core")
