"""Small models at the corners of the search for privacy. The checker accepts each attack."""

import pytest
from support.differential import OutOfPatterns, read_model
from support.worlds.sizes import by_search

HEAD = "protocol corner agent alice, bob private const k, s privacy alike\n"
LEAK = "send either(0, 1)"

TERMS = {
    "the start can differ": (0, "intruder knows hash(either(k, 0))"),
    "a sort is a test": (1, "role R(alice) { fresh n var x: nonce send either(n, hash(n)) recv x send 0 }"),
    "a sort is no test of the intruder": (None, "role R(alice) { fresh n send either(n, hash(n)) }"),
    "an input can be a constant of the sort": (
        1,
        f"const c: nonce role R(alice) {{ var x: nonce recv x assert x = c {LEAK} }}",
    ),
    "an input can make two ciphertexts equal": (
        1,
        "role R(alice) { var x recv x send senc(x, k), senc(either(0, s), k) }",
    ),
    "an input can make a key derivable": (
        1,
        "role R(alice) { var x recv x send hash(x, k), senc(either(0, 1), hash(bob, k)) }",
    ),
    "an input can be a public key": (1, "role R(alice) { fresh n var x recv x send aenc((n, either(0, 1)), x) }"),
    "an input cannot use what comes later": (
        None,
        f"role R(alice) {{ fresh n var x recv x send n assert x = n {LEAK} }}",
    ),
    "an agent's public key is no key that the intruder made": (
        1,
        f"role R(alice) {{ var x, y recv x, y if x = pk(y) {{ send 0 }} else {{ assert x = pk(bob) {LEAK} }} }}",
    ),
    "a leaked key shows its owner": (1, "role R(alice) { knows sk(bob) send sk(either(alice, bob)) }"),
    "the else branch needs inputs that differ": (
        1,
        f"role R(alice) {{ var x, y recv x, y if x = y {{ send 0 }} else {{ {LEAK} }} }}",
    ),
    "what failed once stays false": (
        None,
        f"role R(alice) {{ var x, y recv x deny x = (0, 1) send 0 recv y assert x = (y, 1) assert y = 0 {LEAK} }}",
    ),
    "an entry and the term rebuilt are one input": (
        None,
        "role R(alice) { fresh n var x, y, z send senc(0, n) recv z send n recv x, y deny x = y "
        f"assert x = senc(0, n) assert y = senc(0, n) {LEAK} }}",
    ),
    "runs that differ for a new name are alike for another input": (
        None,
        "role R(alice) { var x, y recv x choose c in [0, 1] if c = 0 { send x } else { send 0 } "
        "recv y assert x = 0 if c = either(0, 1) { send 1 } else { send 2 } }",
    ),
    "a nested rule tests the shape of a hash": (
        1,
        "function f/2 function h/1 rule f(h(x), y) -> y role R(alice) { fresh n send either(h(n), hash(n)) }",
    ),
    "a nested rule relates two terms": (
        1,
        "function f/2 function h/1 rule f(h(x), y), hash(x) -> y "
        "role R(alice) { fresh n, m send h(n), hash(either(n, m)) }",
    ),
    "a nested rule tells nothing of like terms": (
        None,
        "function f/2 function h/1 rule f(h(x), y) -> y role R(alice) { fresh n send h(either(n, (n, k))) }",
    ),
    "two parameters can be one agent": (1, f"role R(A, B) {{ assert A = B {LEAK} }}"),
    "the actor is honest": (None, "role R(A) { fresh n send aenc((n, either(0, 1)), pk(A)) }"),
    "a dishonest peer has the shared key": (1, "role R(A, B) { fresh n send senc((n, either(0, 1)), psk(A, B)) }"),
}

ORDERS = {
    "a hidden choice gives cover": (None, "role R(alice) { choose c in [0, 1] if c = either(0, 1) { send 0 } }"),
    "waiting for a message shows": (1, "role R(alice) { var x assert 0 = either(0, 1) recv x }"),
    "a later move shows the anonymous send": (
        2,
        "predicate p/1 role P(alice) { insert p(0) let u = 0 assert p(1) anonymous send either(0, 1) send 2 } "
        "role Q(bob) { insert p(1) let u = 0 assert p(0) anonymous send either(1, 0) }",
    ),
    "a send that enables a write is not made early": (
        2,
        "predicate p/1 role P(alice) { if 0 = either(0, 1) { insert p(0) send 0 } else { send 0 insert p(0) } } "
        "role Q(bob) { assert p(0) send 1 }",
    ),
    "a greater block may feed a lesser one": (
        2,
        "role P(alice) { var x recv senc(x, k) send x } role Q(bob) { var y recv y send senc(either(0, 1), k) }",
    ),
    "a block is kept while its input may need the one before": (
        3,
        "role P(alice) { var x recv x send senc(x, k) } role Q(bob) { var y recv y send hash(s) } "
        f"role Z(bob) {{ recv senc(hash(s), k) {LEAK} }}",
    ),
    "an input can delete a row": (
        2,
        f"predicate p/1 fact p(0) role P(alice) {{ var x recv x delete p(x) }} role Q(bob) {{ deny p(0) {LEAK} }}",
    ),
}

BALLOT = "define valid(c) = exists x, r. senc(x, r) = c and x in [0, 1] "
ASSERTIONS = {
    "skeletons differ": (1, "role R(alice) { if 0 = either(0, 1) { send 0 in [0, 1] } else { send 0 in [0, 2] } }"),
    "a speaker's spelling does not show": (None, "role R(alice) { send either(alice, pk(alice)) says 0 }"),
    "an honest says cannot be forged": (None, f"role R(alice) {{ var x recv bob says x {LEAK} }}"),
    "a dishonest agent can say anything true": (1, f"role R(alice) {{ var E: agent recv E says 0 {LEAK} }}"),
    "the intruder can certify its own ballot": (1, BALLOT + f"role R(alice) {{ var c recv valid(c) {LEAK} }}"),
    "a true assertion need not be derivable": (
        None,
        BALLOT + f"role R(alice) {{ send senc(0, k) recv valid(senc(0, k)) {LEAK} }}",
    ),
    "an earlier input can make a says fit": (
        2,
        f"role P(bob) {{ var x recv x send bob says x }} role R(alice) {{ recv bob says (0, 1) {LEAK} }}",
    ),
    "each side of an or needs its input": (
        2,
        "role P(bob) { send bob says 0 or alice says 1 } "
        f"role R(alice) {{ var x, y recv bob says x or alice says y {LEAK} }}",
    ),
    "an input can make a side absurd": (
        1,
        "role R(alice) { fresh n, m var x send hash(n) recv x "
        f"send exists e. hash(n) = (x, e) or alice says m recv alice says m {LEAK} }}",
    ),
}


@pytest.mark.parametrize("reduce", [True, False])
@pytest.mark.parametrize("name", [*TERMS, *ORDERS, *ASSERTIONS])
def test_the_smallest_attack_is_found_with_and_without_reductions(name, reduce):
    sessions, text = (TERMS | ORDERS | ASSERTIONS)[name]
    assert by_search(read_model(HEAD + text), sessions or 2, reduce=reduce) == sessions


def test_an_input_that_must_contain_a_term_in_some_way_is_never_called_safe():
    model = read_model(
        HEAD + "role R(alice) { fresh n, m var x send hash(n) recv x deny x = hash(n) "
        f"send exists e. hash(n) = (x, e) or alice says m recv alice says m {LEAK} }}"
    )
    with pytest.raises(OutOfPatterns, match="it is open"):
        by_search(model, 1)
