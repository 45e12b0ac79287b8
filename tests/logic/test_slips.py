import pytest

from sayso.logic.slips import slips
from sayso.syntax.native import parse_model
from sayso.syntax.source import Source


def warnings(steps):
    return slips(
        parse_model(Source("p.sayso", f"protocol p\nprivate const a, b\nrole R(A, B) {{\nfresh n\n{steps}\n}}"))
    )


@pytest.mark.parametrize(
    ("steps", "effect", "fix"),
    [
        ("send aenc(n, B)", "nobody can open it", "pk(B)"),
        ("recv hash(senc(n, B))", "anyone can open it", "psk(B, ...)"),
        ("send sign(n, A)", "anyone can make it", "sk(A)"),
        ("choose v in [0, 1] secret s: v", "never secret", "x = v"),
    ],
)
def test_a_slip_is_named_with_its_line_and_its_fix(steps, effect, fix):
    (warning,) = warnings(steps)
    assert warning.message.endswith(effect)
    assert fix in warning.hint
    assert warning.span.line == 5


def test_real_keys_and_private_choices_are_left_alone():
    assert warnings("send aenc(n, pk(B)), senc(A, n), sign(B, sk(A)) choose v in [a, b] secret s: v") == []
