"""Each branching rule is needed: here is an attack that the search finds with it, and misses without."""

import pytest
from support.differential import read_model, smallest

from sayso.search.query import Break, Query
from sayso.search.rules import Branch
from sayso.search.searcher import Searcher

BLIND = "function blind/2 rule blind(m, b), b -> m rule sign(blind(m, b), k), b -> sign(m, k) "

CASES = (
    "const a, b predicate ok/1 fact ok(a) role R(A) {{ var X assert ok(a) send ok(a) or ok(b) recv {} unreachable g }}"
)

NEEDS = {
    Branch.COMPOSE: (1, "role R(A) { fresh n send n recv hash(n) unreachable g }"),
    Branch.INITIAL: (
        1,
        "private const s role R(A, B) { send senc(s, psk(A, B)) } secret g: s",
    ),
    Branch.UNWRAP: (0, "private const s const k intruder knows senc(s, k) secret g: s"),
    Branch.OLD_SESSION: (1, "role R(A) { fresh n send n secret g: n }"),
    Branch.NEW_SESSION: (1, "private const s role R(A) { send s } secret g: s"),
    Branch.SHAPE_KEY: (1, "role R(A) { fresh n var p recv p send aenc(n, p) secret g: n }"),
    Branch.FOLLOW: (
        2,
        """private const s, k
        role Source(A) { send senc((A, s), k) }
        role Open(A) { var x recv senc(x, k) send x }
        secret g: s""",
    ),
    Branch.LOSS: (1, "role R(A) { fresh n secret g: n despite n }"),
    Branch.RAISE: (1, "use dh role R(A) { fresh x send x secret s: exp(g, x) }"),
    Branch.FROM_POWER: (1, "use dh role R(A) { fresh x send exp(g, x) secret s: exp(g, x) }"),
    Branch.OPEN_POWER: (1, "use dh role R(A) { fresh n, x send exp(n, x), x secret s: n }"),
    Branch.STRIP_EXPONENT: (1, "use dh role R(A) { fresh x, y send exp(exp(g, x), y), y secret s: exp(g, x) }"),
    Branch.KEEP_EXPONENT: (1, "use dh role R(A, B) { var Y recv Y secret s: exp(Y, sk(B)) }"),
    Branch.ABSORB_EXPONENT: (
        1,
        "use dh role R(A) { fresh x, y var Z send exp(g, x) recv Z send exp(Z, y) secret s: exp(exp(g, x), y) }",
    ),
    Branch.HIDDEN_BASE: (
        1,
        """use dh role R(A) {
            fresh n, r, y var Z
            send exp(n, r) recv Z send exp(Z, y), r
            secret s: exp(n, y)
        }""",
    ),
    Branch.INTO_BASE: (1, "use dh role R(A) { fresh n, r var Z send exp(n, r) recv exp(Z, r) send Z secret s: n }"),
    Branch.COUNT_EXPONENTS: (
        1,
        """use dh predicate p/1
        role R(A) { fresh x var Y send exp(g, x) recv Y, exp(Y, x) insert p(Y) deny p(exp(_, _)) unreachable s }""",
    ),
    Branch.SOLVE: (
        1,
        """use dh role R(A) {
            var X, Y, a, b
            recv X, Y, a, b
            assert exp(X, a) = exp(Y, b)
            deny a = b
            unreachable s
        }""",
    ),
    Branch.UNMASK: (1, "use xor role R(A) { fresh n, k send xor((n, A), k), k secret s: n }"),
    Branch.FACTOR_ALONE: (1, "use xor role R(A) { fresh n, k send n, k secret s: xor(n, k) }"),
    Branch.CANCEL: (1, "use xor role R(A) { fresh k var x recv x secret s: xor(hash(x, k), hash(A, k)) }"),
    Branch.ADD_SUM: (1, "use xor role R(A) { fresh m, n, k send xor(m, k), xor(n, k) secret s: xor(m, n) }"),
    Branch.SHIFT_VARIABLE: (
        1,
        "use xor role R(A) { fresh k var x, y recv xor(x, y) recv xor(y, k) unreachable s }",
    ),
    Branch.PEEL: (1, BLIND + "role R(A) { fresh n, b send sign(blind(n, b), sk(A)), b secret s: sign(n, sk(A)) }"),
    Branch.ADD_LAYER: (
        1,
        BLIND + "role R(A) { var x recv x deny x = A send sign(x, sk(A)) secret s: sign(A, sk(A)) }",
    ),
    Branch.BUILD_FIRST: (
        1,
        "function box/1 rule hash(box(m)) -> hash(m) role R(A) { fresh n send box(n) secret s: hash(n) }",
    ),
    Branch.QUOTE: (1, "agent a role R(a) { send a says a = a } secret g: a says a = a"),
    Branch.SIGN_AS_KEY: (1, "role R(A) { fresh k: key send k secret g: pk(k) says A = A }"),
    Branch.SIGN_AS_NAME: (0, "dishonest agent e secret g: e says e = e"),
    Branch.TRANSPARENT: (
        2,
        """private const s
        role Commit(A) { send hash(s) recv exists x. hash(x) = hash(s) unreachable g }
        role Tell(A) { recv hash(s) send s }""",
    ),
    Branch.IDENTIFY: (
        2,
        """private const k
        predicate ok/1
        role Issue(A) {
            var m: nonce
            recv m
            insert ok(k)
            send exists x, r. ok(r) and senc(x, r) = senc(m, k)
        }
        role Gate(B) {
            var c
            fresh n
            send n, senc(n, k)
            recv exists r, x, y, s. ok(r) and senc(x, r) = c and senc(y, s) = senc(n, k)
            unreachable g
        }""",
    ),
    Branch.ADOPT: (
        1,
        """private const s
        intruder knows hash(s)
        role R(A) { send exists x. hash(x) = hash(s) }
        secret g: exists y. hash(y) = hash(s)""",
    ),
    Branch.GOAL_SIDE: (1, "role R(A) { var x recv x = 0 or x = 1 unreachable g }"),
    Branch.TRUE_SIDE: (
        1,
        """role R(A) {
            fresh k var X
            send exists x, r. senc(x, r) = senc(0, k) and (x = 0 or x = 1)
            recv exists x, r. senc(x, r) = senc(0, k) and (x = 0 or x = 1 and X = 2)
            unreachable g
        }""",
    ),
    Branch.ARGUE: (1, CASES.format("ok(a) or ok(X)")),
    Branch.EQUATE: (1, CASES.format("ok(a) or ok(b) and X = 0")),
    Branch.RESHAPE: (1, CASES.format("ok(a) or ok(b) and exists y. hash(y) = X")),
    Branch.CONFINE: (1, CASES.format("ok(a) or ok(b) and X in [0, 1]")),
    Branch.REFUTE: (1, "role R(A) { fresh k send k, A says 0 or exists x. pk(x) = hash(k) secret g: A says 0 }"),
    Branch.COLLIDE: (
        1,
        """role R(A) {
            fresh k: key var X
            recv X
            send A says 0 or exists x, y, r, s. senc(x, r) = senc(0, k) and senc(y, s) = senc(X, k) and x = 0 and y = 1
            secret g: A says 0
        }""",
    ),
    Branch.NEST: (
        1,
        """role R(A) {
            fresh k, m var X
            send hash(k) recv X
            send A says m or exists r. senc(X, r) = hash(k)
            secret g: A says m
        }""",
    ),
    Branch.FACT: (1, "agent a predicate p/1 fact p(a) role R(A) { assert p(A) unreachable g }"),
    Branch.INSERTED: (2, "predicate p/1 role W(A) { insert p(A) } role R(A) { assert p(A) unreachable g }"),
    Branch.NEVER_THERE: (1, "predicate p/1 role R(A) { deny p(A) unreachable g }"),
    Branch.DELETED: (
        2,
        "agent a predicate p/1 fact p(a) role W(A) { delete p(A) } role R(a) { deny p(a) unreachable g }",
    ),
    Branch.UNDONE_BEFORE: (
        2,
        """predicate p/1
        role W(A) { insert p(A) }
        role R(A) { delete p(A) send A assert p(A) unreachable g }""",
    ),
    Branch.UNDONE_AFTER: (
        2,
        """private const s agent a predicate p/1 fact p(a)
        role W(a) { delete p(a) send s }
        role R(a) { assert p(a) recv s unreachable g }""",
    ),
    Branch.MEMBER: (1, "role R(A) { choose u in [0, 1] choose v in [0, 1] deny u = v unreachable g }"),
    Branch.ANOTHER_CLAIM: (
        3,
        """role Ask(A) { event asked(A) send sign(A, sk(A)) }
        role Serve(B, A) { recv sign(A, sk(A)) require unique g: asked(A) }""",
    ),
    Branch.SPLIT_ITEM: (
        2,
        """protocol p(A, B) {
            role A { claim(A, Running, B, A, A); send_1(A, B, {A, B}sk(A)); }
            role B { var t: Ticket; recv_1(A, B, {A, B}sk(A)); recv_!2(A, B, t); claim_g(B, Commit, A, A, t); }
        }""",
    ),
    Branch.EARLY_RECEIVE: (
        2,
        """protocol p(A, B) {
            role A { send_1(A, B, A); send_2(A, B, {A, B}sk(A)); }
            role B { recv_1(A, B, A); recv_2(A, B, {A, B}sk(A)); claim_g(B, Nisynch); }
        }""",
    ),
}


@pytest.mark.parametrize("branch", Branch)
def test_disabling_a_branching_rule_loses_an_attack(branch):
    size, text = NEEDS[branch]
    model = read_model(text if text.startswith("protocol") else f"protocol p {text}")
    label = model.goals[-1].label
    assert smallest(model, label) == size
    outcome = Searcher(model, without=frozenset([branch])).explore(Query(Break(label), size, model.logic), seconds=600)
    assert outcome.run is None
    assert not outcome.rest
