"""An agent and its public key are one speaker, however either gets there. Both engines and the checker must agree."""

import pytest
from support.differential import read_model, search, smallest, smallest_by_reference

from sayso.model.diagnostics import ModelError
from sayso.search.query import Break
from sayso.search.searcher import Searcher

HEAD = "protocol p agent alice, bob private const s predicate ok/1 predicate holder/1"
SPOKEN = "role P(alice) { send alice says 0 = 0 }"

SPEAKING = {
    "the agent": "role P(alice) { send alice says 0 = 0 }",
    "the key": "role P(alice) { send pk(alice) says 0 = 0 }",
    "the key in a variable": "role P(alice) { var K recv K assert K = pk(alice) send K says 0 = 0 }",
    "the agent in a variable": "role P(alice) { var K recv K assert K = alice send K says 0 = 0 }",
    "the key of a private key": "role P(alice) { var k recv pk(k) assert pk(k) = pk(alice) send pk(k) says 0 = 0 }",
}
HEARING = {
    "the agent": "recv alice says 0 = 0",
    "the key in a variable": "var K recv K says 0 = 0 assert K = pk(alice)",
    "the agent in a variable": "var K recv K says 0 = 0 assert K = alice",
    "the key from a table": "var K assert holder(K) recv K says 0 = 0",
    "the key looked up afterwards": "var K recv K says 0 = 0 assert holder(K)",
    "the key of a private key": "var k recv pk(k) says 0 = 0 assert holder(pk(k))",
    "the key hidden": "recv exists U. U says 0 = 0 and U = pk(alice)",
    "the agent hidden": "recv exists U. U in [alice, bob] and U says 0 = 0",
}
CASES = {
    "a certified key": (
        3,
        """role CA(bob, A) { send sign((A, pk(A)), sk(bob)) }
        role P(A) { fresh n send pk(A) says n = n }
        role V(B, A) { var K var n: nonce fresh m recv sign((A, K), sk(bob)) recv K says n = n send m secret g: m }""",
    ),
    "a speaker inside what is said": (
        2,
        """role P(alice) { send alice says alice says 0 = 0 }
        role V(B) { var K, L recv K says L says 0 = 0 assert K = alice assert L = pk(alice) send s } secret g: s""",
    ),
    "one variable for two speakers": (
        2,
        """role P(alice) { send alice says alice says 0 = 0 }
        role V(B) { var K recv K says K says 0 = 0 assert K = pk(alice) send s } secret g: s""",
    ),
    "a key that a third party quotes": (
        2,
        f"""{SPOKEN} fact holder(pk(alice))
        role Q(bob) {{ var K assert holder(K) recv K says 0 = 0 send bob says K says 0 = 0 }}
        secret g: bob says alice says 0 = 0""",
    ),
    "a secret of a session": (
        2,
        f"{SPOKEN} fact holder(pk(alice)) role V(B) {{ var K assert holder(K) secret g: K says 0 = 0 }}",
    ),
    "a hidden speaker that is also spoken of": (
        1,
        """role P(alice) { insert ok(pk(alice)) send alice says ok(pk(alice)) }
        secret g: exists U. U in [alice] and U says ok(pk(alice)) and exists W. W says ok(W)""",
    ),
    "a hidden speaker inside what is said": (
        1,
        """role P(alice) { send alice says alice says 0 = 0 }
        secret g: exists U. U = pk(alice) and alice says U says 0 = 0""",
    ),
    "a hidden speaker among several": (
        3,
        f"""{SPOKEN} role Q(bob) {{ send bob says 0 = 0 }} role R(A) {{ insert ok(pk(bob)) send ok(pk(bob)) }}
        secret g: exists U. ok(U) and U says 0 = 0 and alice says 0 = 0""",
    ),
    "a hidden key whose private key has leaked": (
        1,
        """role P(alice) { insert ok(0) send sk(alice), alice says ok(0) }
        secret g: exists k, U. U = pk(k) and U says ok(0)""",
    ),
    "a hidden key whose private key has not": (
        None,
        "role P(alice) { insert ok(0) send alice says ok(0) } secret g: exists k, U. U = pk(k) and U says ok(0)",
    ),
    "what the extended logic opens": (
        2,
        """logic extended role P(alice) { send alice says alice says 0 = 0 }
        role V(B) { var K recv K says 0 = 0 assert K = pk(alice) send s } secret g: s""",
    ),
    "another agent's key is another speaker": (
        None,
        f"{SPOKEN} role V(B) {{ var K recv K says 0 = 0 assert K = pk(bob) send s }} secret g: s",
    ),
    "inside an atom the agent is not its key": (
        None,
        "role P(alice) { insert ok(alice) send alice says ok(alice) } secret g: alice says ok(pk(alice))",
    ),
    "a witness has one value in all its atoms": (
        None,
        """role P(alice) { insert ok(alice) send alice says ok(alice) }
        secret g: exists U. U = pk(alice) and U says ok(U)""",
    ),
    "a constant is not its key": (
        None,
        "const c role P(A) { knows sk(c) send c says 0 = 0, pk(sk(c)) } secret g: pk(sk(c)) says 0 = 0",
    ),
}


def sizes(text):
    model = read_model(f"{HEAD} {text}")
    return smallest(model, "g"), smallest_by_reference(model, "g", ticks=100_000)[0]


@pytest.mark.parametrize("hearing", HEARING)
@pytest.mark.parametrize("speaking", SPEAKING)
def test_every_spelling_of_a_speaker_is_heard_as_every_other(speaking, hearing):
    text = f"fact holder(pk(alice)) {SPEAKING[speaking]} role V(B) {{ {HEARING[hearing]} send s }} secret g: s"
    assert sizes(text) == (2, 2)


@pytest.mark.parametrize("name", CASES)
def test_both_engines_find_the_smallest_attack(name):
    size, text = CASES[name]
    assert sizes(text) == (size, size)


@pytest.mark.parametrize(
    "sent", ["A says ok(0)", "K says ok(0)", "exists U. U says ok(0) and U = A", "exists U. U says ok(0) and U = K"]
)
@pytest.mark.parametrize("received", ["A", "K"])
def test_a_role_can_pass_on_in_one_spelling_what_it_got_in_another(received, sent):
    role = f"role R(B, A) {{ var K recv K, {received} says ok(0) assert K = pk(A) send {sent} }}"
    assert smallest(read_model(f"{HEAD} {role} secret g: alice says ok(0)"), "g") is None


def test_a_role_cannot_take_an_unchecked_key_for_an_agent():
    with pytest.raises(ModelError, match="does not follow"):
        read_model(f"{HEAD} role R(B, A) {{ var K recv K says ok(0) send A says ok(0) }}")


def test_passing_on_in_another_spelling_is_no_source_so_the_search_closes():
    relay = "role R(B, A) { var K recv K says ok(0) assert K = pk(A) send A says ok(0) }"
    model = read_model(f"{HEAD} {relay} secret g: alice says ok(0)")
    assert search(Searcher(model), Break("g"), 1, "core") == (None, False)
