import pytest
from support.reading import errors_in, marked, parse, read, text_of

from sayso.model.diagnostics import ModelError
from sayso.model.terms import EXP, GENERATOR, App
from sayso.model.theory import STATIC_SHARES
from sayso.syntax.printer import print_model


def test_use_dh_declares_powers_the_generator_and_the_static_shares():
    model = parse("protocol p role R(A) { send exp(g, A) } use dh")
    assert model.theory.has_powers
    assert GENERATOR in model.names
    assert STATIC_SHARES in model.knowledge
    assert model.warnings == ()


def test_the_order_of_exponents_makes_no_difference():
    steps = "fresh x, y let X = exp(g, x) send exp(X, y), up(exp(g, y), x), exp(X, y) = up(up(g, y), x)"
    one, other, equality = read(steps, "use dh define up(t, e) = exp(t, e)").roles[0].steps[0].message
    assert one == other == equality.left == equality.right
    assert one.fn == EXP


def test_without_use_dh_exp_and_g_are_ordinary_names():
    model = read("fresh g send exp(g, A)", "function exp/2")
    assert not model.theory.has_powers
    assert model.roles[0].steps[0].message == (App("exp", (*model.roles[0].fresh, model.roles[0].params[0])),)


@pytest.mark.parametrize(
    ("steps", "declarations", "place", "words"),
    [
        ("send exp(A, B)", "", "exp", "use dh"),
        ("send g", "", "g", "use dh"),
        ("", "use ecc", "ecc", "`use dh`"),
        ("", "use dh use dh", "dh", "twice"),
        ("", "const g use dh", "g", "already declared by `use dh`"),
        ("", "use dh function exp/2", "exp", "already declared by `use dh`"),
        ("fresh g", "use dh", "g", "already declared by `use dh`"),
        ("send exp(g, A, B)", "use dh", "exp(g, A, B)", "one exponent at a time"),
        ("", "use dh rule exp(b, x), b -> x", "exp(b, x)", "cannot mention `exp`"),
        ("", "use dh function f/2 rule f(m, k), exp(k, k) -> m", "exp(k, k)", "cannot mention `exp`"),
        ("send exists x. exp(g, hash(x)) = A", "use dh", "exists x. exp(g, hash(x)) = A", "`pk(x)`"),
        ("send exists x. exp(x, B) = A", "use dh", "exists x. exp(x, B) = A", "under `exp`"),
        ("use dh", "", "use", "belongs outside the roles"),
    ],
)
def test_a_misuse_is_refused_with_its_place_and_fix(steps, declarations, place, words):
    (error,) = errors_in(text_of(steps, declarations))
    assert marked(error) == place
    assert words in f"{error.message} {error.hint}"


def test_each_exponent_counts_as_a_level():
    lets = " ".join(f"let t{n + 1} = exp(t{n}, A)" for n in range(250))
    with pytest.raises(ModelError, match="levels deep"):
        read(f"let t0 = g {lets} send t250", "use dh")


def test_huge_exponents_are_refused_before_they_are_compared():
    huge = "d(" * 60 + "A" + ")" * 60
    with pytest.raises(ModelError, match="symbols"):
        read(f"send exp(exp(g, {huge}), {huge})", "use dh define d(x) = (x, x)")


@pytest.mark.parametrize(
    "steps",
    [
        "fresh x, y var Z recv exp(Z, x) send exp(exp(Z, y), x) deny p(exp(exp(_, x), _))",
        "fresh x if A = B { let k = exp(g, x) } else { let k = exp(exp(g, x), A) } secret s: hash(k)",
    ],
)
def test_a_model_with_powers_prints_back(steps):
    model = read(f"{steps} insert p(c)", "const c use dh predicate p/1 intruder knows exp(g, c)")
    assert parse(print_model(model)) == model
