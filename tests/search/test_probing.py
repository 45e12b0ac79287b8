"""One hopeless need ends a pattern, however many others stand beside it, and wherever it stands among them."""

import pytest
from support.differential import read_model, smallest

from sayso.search.query import Break, Query
from sayso.search.searcher import Searcher

NAMES = [f"v{index}" for index in range(9)]


def batch(wanted, signalled="m3"):
    return read_model(f"""protocol batch
        role Signer(A) {{
            var m1, m2, m3: nonce
            recv m1, m2, m3
            event signed(A, m1) event signed(A, m2) event signed(A, {signalled})
            send sign(m1, sk(A)), sign(m2, sk(A)), sign(m3, sk(A))
        }}
        role Check(V, A) {{
            var {", ".join(NAMES)}: nonce
            recv {", ".join(f"sign({name}, sk(A))" for name in NAMES)}
            require g: signed(A, {wanted})
        }}""")


def exchange(rounds, last=""):
    keyed = [(f"senc(({i}, m), psk(A, B))", f"senc(({i}, m, m), psk(A, B))") for i in range(rounds)]
    return read_model(f"""protocol exchange
        role I(A, B) {{ fresh m {" ".join(f"send {out} recv {back}" for out, back in keyed)} secret g: m }}
        role R(B, A) {{ var m: nonce {" ".join(f"recv {out} send {back}" for out, back in keyed)} {last} }}""")


def closes_for_every_bound(model):
    outcome = Searcher(model).explore(Query(Break("g"), 8, "core", effort=500), (), 600)
    return (outcome.run, outcome.rest, outcome.cut) == (None, (), False)


@pytest.mark.parametrize("wanted", NAMES[::4])
def test_it_does_not_matter_which_of_many_signatures_a_goal_names(wanted):
    assert closes_for_every_bound(batch(wanted))
    assert smallest(batch(wanted, signalled="m2"), "g") == 2


def test_the_rounds_of_a_long_exchange_do_not_multiply():
    assert closes_for_every_bound(exchange(14))
    assert smallest(exchange(14, last="send m"), "g") == 2
