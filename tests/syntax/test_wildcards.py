import pytest
from support.reading import errors_in, parse, read, text_of

from sayso.model.terms import Name, Var
from sayso.model.wildcards import Wildcard
from sayso.syntax.printer import print_model

TABLE = "predicate p/2"


@pytest.mark.parametrize(
    "steps",
    [
        "send _",
        "recv (A, _)",
        "insert p(A, _)",
        "delete p(A, _)",
        "event e(_)",
        "secret g: _",
        "knows _",
        "let x = hash(_)",
        "assert A = _",
        "deny _ in [0]",
        "if hash(_) = A { }",
        "assert p(A, A) and A says p(A, _)",
        "assert exists x. p(x, _)",
    ],
)
def test_a_wildcard_is_refused_outside_lookups_and_requires(steps):
    (error,) = errors_in(text_of(steps, TABLE))
    assert "matches anything only in" in error.message and error.span.line == 4


@pytest.mark.parametrize("declaration", ["fact p(0, _)", "define d(x) = p(x, _)", "intruder knows _", "list l = [_]"])
def test_a_wildcard_is_refused_in_declarations(declaration):
    assert "matches anything only in" in errors_in(text_of("", f"{TABLE} {declaration}"))[0].message


@pytest.mark.parametrize(
    ("steps", "declarations", "meaning"),
    [("", "", Wildcard()), ("", "const _", Name("_")), ("var _ recv _", "", Var("_")), ("let _ = 0", "", Name("0"))],
)
def test_only_an_undeclared_underscore_is_a_wildcard(steps, declarations, meaning):
    claim = read(f"{steps} require g: e(_)", declarations).roles[0].steps[-1]
    assert claim.asks.event.args == (meaning,)


def test_a_define_may_use_a_wildcard_once():
    defines = f"{TABLE} define once(x) = p(0, x) define twice(x) = p(x, x)"
    assert read("deny once(_)", defines).roles == read("deny p(0, _)", defines).roles
    assert "more than once" in errors_in(text_of("deny twice(_)", defines))[0].message


def test_wildcards_are_printed_as_they_were_written():
    model = read("if p(_, sk(_)) { let x = A } else { let x = B } require unique g: e(hash(x, _), _)", TABLE)
    assert parse(print_model(model)) == model
