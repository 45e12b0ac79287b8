"""The reference for privacy goals, on small models whose answers are known."""

import pytest
from support.differential import read_model
from support.worlds.sizes import by_reference

HEAD = "protocol p agent alice, bob private const k, j, s privacy alike "
VOTERS = "predicate v/2 predicate r/1 fact v(alice, either(0, 1)), v(bob, either(1, 0)) role V(A) {{ var x "
VOTERS += "assert v(A, x) delete v(A, x) insert r(A) let y = x assert r(alice) and r(bob) {} y }}"
FRAMES = {
    "a name": ("either(0, 1)", True),
    "two secrets": ("either(k, j)", False),
    "a secret and its hash": ("either(k, hash(k))", False),
    "a repeat": ("k, either(k, j)", True),
    "a guess": ("hash(either(0, 1))", True),
    "a salted guess": ("hash(either(0, 1), k)", False),
    "a late salt": ("hash(either(0, 1), k), senc(k, j), j", True),
    "a key that fits": ("senc(s, either(k, j)), k", True),
    "a hidden recipient": ("aenc(s, pk(either(alice, bob)))", False),
    "a signer": ("sign(s, sk(either(alice, bob)))", True),
    "a signer without a public key": ("sign(s, either(k, j))", False),
    "a private key": ("either(sk(alice), k)", True),
    "a rule around a held term": ("either(tag(k), s), hash(k)", True),
    "that rule without its key": ("either(tag(k), s), hash(j)", False),
}
ROLES = {
    "a sort": (2, "role P(alice) { fresh n send either(n, hash(n)) } role Q(bob) { var x: nonce recv x send 0 }"),
    "equal inputs": (1, "role P(alice) { var x, y recv x, y send senc(x, k), senc(y, either(k, j)) }"),
    "a built input": (1, "role P(alice) { var x, y recv x if x = senc(y, 0) { send either(0, 1) } }"),
    "an else": (1, "role P(alice) { var x recv x if x = s { send 0 } else { send either(0, 1) } }"),
    "a session that takes no more": (1, "role P(alice) { var x assert either(0, 1) = 0 recv x }"),
    "a choice that covers": (
        None,
        "role P(alice) { choose c in [0, 1] if c = either(0, 1) { send 0 } else { send 1 } }",
    ),
    "a dishonest peer": (1, "role P(alice, B) { fresh n send aenc((either(0, 1), n), pk(B)) }"),
    "open votes": (2, VOTERS.format("send")),
    "anonymous votes": (None, VOTERS.format("anonymous send")),
    "an assertion that cannot be made": (
        None,
        "role P(alice) { recv bob says 0 send either(0, 1) } role Q(bob) { send bob says 1 }",
    ),
    "an assertion that an absurd side gives": (
        2,
        "role P(alice) { recv bob says 0 send either(0, 1) } role Q(bob) { send 0 = 1 or bob says 0 }",
    ),
}


@pytest.mark.parametrize(("terms", "differ"), FRAMES.values(), ids=FRAMES)
def test_frames_differ_exactly_when_a_test_tells_them_apart(terms, differ):
    rule = "function lock/2 function tag/1 rule lock(tag(x), y), hash(x) -> y"
    model = read_model(f"{HEAD} {rule} intruder knows {terms} role P(alice) {{ send 0 }}")
    assert by_reference(model, 0) == ((0, -1) if differ else (None, 0))


@pytest.mark.parametrize(("size", "roles"), ROLES.values(), ids=ROLES)
def test_the_smallest_attack_is_found_and_no_false_one(size, roles):
    assert by_reference(read_model(HEAD + roles), 2) == (size, 2 if size is None else size - 1)
