import pytest
from support.reading import parse, read

from sayso.model.diagnostics import ModelError
from sayso.model.show import show
from sayso.syntax.printer import print_model

DEFINES = "use xor predicate p/1 define mask(u, v) = xor(u, v)"


def sent(term):
    return read(f"fresh a, b, c send {term}", DEFINES).roles[0].steps[0].message[0]


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("xor(a, xor(c, b))", "xor(b, a, c)"),
        ("xor(a, a)", "zero"),
        ("hash(xor((a, b), zero))", "hash(a, b)"),
        ("mask(mask(a, b), b)", "a"),
        ("pk(xor(B, a, a))", "pk(B)"),
        ("xor(pk(A), zero) says a = xor(a, b, b)", "A says a = a"),
    ],
)
def test_equal_sums_read_alike(one, other):
    assert sent(one) == sent(other)


def test_a_sum_is_shown_flat():
    assert show(sent("xor(c, xor(b, a))")) == "xor(a, b, c)"


@pytest.mark.parametrize(
    "steps",
    [
        "recv xor(x, x)",
        "recv mask(x, x)",
        "let m = xor(x, A) recv hash(xor(m, x))",
        "assert p(xor(x, A, x))",
        "assert p(xor(x, _))",
    ],
)
def test_a_variable_that_cancels_out_gets_no_value(steps):
    with pytest.raises(ModelError, match="`x` is used before it has a value"):
        read(f"var x {steps} send x", DEFINES)


@pytest.mark.parametrize("term", ["xor(x, A)", "xor(x, x)", "xor(hash(x), A)", "mask(x, x)", "hash(mask(A, (x, A)))"])
def test_no_hidden_variable_stands_below_a_sum(term):
    with pytest.raises(ModelError, match="`x` stands under `xor`"):
        read(f"recv exists x. {term} = A", DEFINES)


@pytest.mark.parametrize(
    ("steps", "declarations", "message"),
    [
        ("send xor(A)", "use xor", "two or more arguments"),
        ("send xor(A, B)", "", "add the line `use xor`"),
        ("send zero", "", "add the line `use xor`"),
        ("send A", "use xor function xor/2", "already declared by `use xor`"),
        ("deny p(xor(hash(_), hash(_)))", DEFINES, "only one argument"),
        ("deny p(twice(_))", f"{DEFINES} define twice(u) = xor(u, u)", "uses it more than once"),
    ],
)
def test_a_misuse_of_xor_is_named(steps, declarations, message):
    with pytest.raises(ModelError, match=message):
        read(steps, declarations)


def test_wildcards_do_not_cancel():
    assert read("deny p(xor(_, _))", DEFINES) == read("deny p(_)", DEFINES)


def test_a_models_own_xor_has_no_equations():
    assert show(read("send xor(A, A)", "function xor/2").roles[0].steps[0].message[0]) == "xor(A, A)"


@pytest.mark.parametrize("uses", ["use xor use dh", "use dh use xor"])
def test_a_model_with_sums_prints_back(uses):
    many = ", ".join(f"hash({number})" for number in range(250))
    steps = f"fresh n var x recv xor(x, exp(g, xor(n, A)), zero) deny p(xor(hash(_), n)) send xor({many})"
    model = read(f"{steps} secret s: n despite xor(x, n)", f"const c predicate p/1 {uses}")
    assert parse(print_model(model)) == model
