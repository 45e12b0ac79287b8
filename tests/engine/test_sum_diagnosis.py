"""Why a step never fires, in a model with sums or a rule that peels."""

import pytest

import sayso

HEAD = """protocol p
use xor
private const k, j
function blind/2
rule sign(blind(m, b), s), b -> sign(m, s)
"""


def notes(folder, sender, receiver):
    path = folder / "p.sayso"
    path.write_text(f"{HEAD}role S(A) {{ {sender} }}\nrole R(B) {{ {receiver}  secret s: j }}\n", encoding="utf-8")
    (goal,) = sayso.verify(path, sessions=2).goals
    assert goal.verdict == "unreached"
    return " ".join(f"{note.message} {note.hint}" for note in goal.notes)


@pytest.mark.parametrize(
    ("sender", "receiver", "false"),
    [
        ("send A", "fresh n  var x  recv xor(x, n), senc(B, k)", "has not been sent"),
        ("send A", "fresh n  var x  recv x  assert xor(x, n) = hash(k)", "is never equal"),
        ("fresh n  send senc(xor(n, A), k)", "var x  recv senc(xor(x, j), k)  assert x = j", "nearest send"),
        ("fresh b  send sign(blind(hash(A), b), k)", "var x  recv sign(hash(x), k)", "where the receive expects"),
    ],
)
def test_what_may_cancel_or_be_peeled_is_not_blamed_for_its_form(tmp_path, sender, receiver, false):
    assert false not in notes(tmp_path, sender, receiver)


def test_sums_that_cannot_be_equal_are_named(tmp_path):
    told = notes(tmp_path, "send senc(xor(hash(A), k), k)", "recv senc(xor(hash(B), k, j), k)")
    assert "a sum equals only a sum of the same terms" in told
