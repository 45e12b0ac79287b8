import pytest
from support.differential import read_model

import sayso
from sayso import ModelError

HEADER = (
    "protocol p\nconst server\nprivate const s\ndishonest agent e\npredicate t/1\nrole R(A, B) {\nvar x, y fresh n\n"
)


@pytest.mark.parametrize(
    "steps",
    [
        "assert t(x) recv psk(B, hash(x)) send x",
        "recv psk(B, x) insert t(psk(A, x)) assert t(psk(A, y)) send y",
        "recv psk(x, e)",
        "recv senc(0, psk(x, y))",
        "var m: nonce recv psk(m, B)",
    ],
)
def test_a_dishonest_key_cannot_carry_an_unknown_value_into_a_variable(steps):
    with pytest.raises(ModelError, match="dishonest agent's key") as raised:
        read_model(f"{HEADER}{steps} }}")
    assert raised.value.diagnostics[0].span.line == 8


def test_other_shared_keys_are_accepted():
    steps = "var C: agent recv x, C, psk(B, server), psk(B, n), psk(B, C) send psk(A, x), psk(x, A) secret g: psk(B, x)"
    assert len(read_model(f"{HEADER}{steps} }}").goals) == 1


@pytest.mark.parametrize("option", ["actor", "later"])
def test_a_lost_key_cannot_carry_an_unknown_value_into_a_variable(option, tmp_path):
    path = tmp_path / "p.sayso"
    steps = "recv psk(A, x) insert t(psk(A, x)) secret g: s"
    path.write_text(f"{HEADER}{steps} }}")
    assert sayso.verify(path, sessions=1, compromise=[option]).goals[0].verdict in ("safe", "proved")
    path.write_text(f"{HEADER}{steps} assert t(psk(A, y)) send y }}")
    with pytest.raises(ModelError, match="a key that may be lost"):
        sayso.verify(path, sessions=1, compromise=[option])
