"""Attacks that a pruning rule would lose if it were a little too eager, and goals that a sloppy rule would break."""

import pytest
from support.differential import read_model, smallest

CASES = {
    "an opaque term gains arguments from deep inside the value of a variable": (
        2,
        """private const s, k
        function h/2
        role Own(A) { send hash(s), exists w, r. h((hash(w), A), r) = h((hash(s), A), k) }
        role Certify(B) { var x recv x send exists r. h(x, r) = h(x, k) }
        secret g: exists w. hash(w) = hash(s)""",
    ),
    "an eigenvariable signs for the public key that it is known to open": (
        1,
        """private const k
        role R(A) { send exists y. pk(y) = pk(k) }
        secret g: exists u. u = pk(k) and u says 0 = 0""",
    ),
    "knowing that a key exists does not sign for it by name": (
        None,
        """private const k
        role R(A) { send exists y. pk(y) = pk(k) }
        secret g: pk(k) says 0 = 0""",
    ),
    "a received variable cannot hold a hidden witness": (
        None,
        """private const s
        agent a
        role R(a) { send exists x. hash(x) = hash(s) and a says x = x }
        role Gate(B) { var v recv a says v = v unreachable g }""",
    ),
    "a witness bound by quoting must be derivable": (
        None,
        """private const s
        agent a
        role R(a) { send a says hash(s) = hash(s) }
        secret g: exists x. a says hash(x) = hash(s)""",
    ),
    "a later check does not constrain a session that stops before it": (
        1,
        """private const s
        role R(A) { var p recv p send aenc(s, p) assert p = 0 }
        secret g: s""",
    ),
    "a key is locked under the hash of what it encrypts": (
        1,
        """private const s, k
        role R(A) { send senc(s, k), senc(k, hash(senc(s, k))) }
        secret g: s""",
    ),
    "a ciphertext is replayed before its key is released": (
        2,
        """private const k
        role Maker(A) { send senc(A, k) }
        role R(B, A) { recv senc(A, k) send k recv senc(0, k) unreachable g }""",
    ),
    "a name sent in the clear on one path leaks another way on the other": (
        2,
        """private const k
        role R(A) {
            fresh n
            choose c in [0, 1]
            if c = 0 { send n } else { send senc(n, k) secret g: n }
        }
        role Open(B) { var x: nonce recv senc(x, k) send x }""",
    ),
    "a name leaks through a table before it is sent": (
        2,
        """predicate p/1
        role R(A) { fresh n insert p(n) recv n send n unreachable g }
        role Read(B) { var x assert p(x) send x }""",
    ),
    "a variable that is looked up and received later leaks from the lookup": (
        2,
        """private const s, k
        predicate p/1
        role W(A) { insert p(s) }
        role Read(B) { var x assert p(x) send x recv senc(x, k) send hash(x), senc(x, x) }
        secret g: s""",
    ),
    "a private member of a list is not the intruder's to pick": (
        None,
        """private const a, b
        role R(A) { var x recv x assert x in [a, b] unreachable g }""",
    ),
    "three values from a list of two cannot all differ": (
        None,
        """role R(A) {
            choose u in [0, 1] choose v in [0, 1] choose w in [0, 1]
            deny u = v deny v = w deny u = w
            unreachable g
        }""",
    ),
    "a chosen value escapes the events of the other members only by being picked": (
        1,
        "role R(A) { choose v in [0, 1, 2] event e(0) event e(2) require g: e(v) }",
    ),
    "every member of a list has its event": (
        None,
        "role R(A) { choose v in [0, 1] event e(0) event e(1) require g: e(v) }",
    ),
    "two sessions of one role give different certificates": (
        2,
        """private const k
        role R(A) {
            choose c in [0, 1]
            if c = 0 { send exists x, r. senc(x, r) = senc(0, k) and x in [0, 1] }
            else { send exists x, r. senc(x, r) = senc(0, k) and x in [0, 2] }
        }
        secret g: exists x, r. senc(x, r) = senc(0, k) and x = 0""",
    ),
    "a re-encrypting oracle is used twice in a row": (
        3,
        """private const s, k1, k2, k3
        role Start(A) { send senc(s, k1) }
        role First(A) {
            var m
            recv senc(m, k1)
            send exists x, r, q. senc(x, r) = senc(m, k1) and senc(x, q) = senc(m, k2)
        }
        role Second(A) {
            var m
            recv senc(m, k2)
            send exists x, r, q. senc(x, r) = senc(m, k2) and senc(x, q) = senc(m, k3)
        }
        secret g: exists x, r, q. senc(x, r) = senc(s, k1) and senc(x, q) = senc(s, k3)""",
    ),
    "a function of three arguments is transparent only when all are known": (
        None,
        """private const s
        function f/3
        role R(A) { send f(0, 1, s) }
        secret g: exists x, y, z. f(x, y, z) = f(0, 1, s)""",
    ),
    "a dishonest agent shares a key with anything": (
        1,
        "const server private const s role R(A, B) { knows psk(B, server) send senc(s, psk(B, server)) } secret g: s",
    ),
}


@pytest.mark.parametrize("name", CASES)
def test_the_smallest_attack_is_found(name):
    size, text = CASES[name]
    assert smallest(read_model(f"protocol p {text}"), "g", sessions=4) == size
