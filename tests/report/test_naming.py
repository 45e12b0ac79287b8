import pytest

from sayso.model.runs import Run, Session
from sayso.model.terms import Name, Var, app, tuple_of
from sayso.report.naming import Namer
from sayso.syntax.native import parse_model
from sayso.syntax.source import Source

NO_RUN = Run((), ())
A = Name("a")
LONG = app("senc", Name("a_rather_long_plaintext"), Name("and_its_key"))


def model_of(text):
    return parse_model(Source("m.sayso", f"protocol m\nconst a, b\n{text}"))


def shown(define, formula):
    model = model_of(f"define {define}\nsecret s: {formula}")
    return Namer(model, NO_RUN, []).show(model.goals[0].secret)


@pytest.mark.parametrize(
    ("define", "formula", "text"),
    [
        ("d(c) = senc(c, c)", "hash(senc(a, a))", "hash(d(a))"),
        ("d(c) = exists x. hash(x) = c", "exists y. hash(y) = hash(a)", "d(hash(a))"),
        ("d(c) = exists x. hash(x) = c", "exists x. d(senc(x, a))", "exists x. d(senc(x, a))"),
    ],
)
def test_a_define_is_recognised_whatever_its_bound_variables_are_called(define, formula, text):
    assert shown(define, formula) == text


@pytest.mark.parametrize(
    ("define", "formula"),
    [
        ("d(c) = senc(c, c)", "senc(a, b)"),
        ("d(c) = exists x. hash(x) = c", "exists x. hash(x) = senc(x, a)"),
        ("d(c) = exists x, y. senc(x, y) = c", "exists x, y. senc(y, x) = a"),
        ("d(c) = exists x, y. senc(x, y) = c", "exists x, y. senc(y, y) = a"),
        ("d(c) = c in [a]", "a in [a, b]"),
        ("d(c, unused) = hash(c)", "hash(a)"),
    ],
)
def test_a_define_never_stands_for_what_it_does_not_expand_to(define, formula):
    assert "d(" not in shown(define, formula)


@pytest.mark.parametrize(
    ("define", "call"),
    [("d(p) = hash(pk(p))", "d(c)"), ("d(p) = hash(p, pk(p))", "d(c)"), ("d(p) = sign(pk(p), p)", "d(sk(c))")],
)
def test_a_define_shows_a_private_key_only_if_its_owner_would_not_do(define, call):
    assert shown(f"{define}\nagent c", call) == call


def test_a_let_carries_the_number_of_its_session():
    model = model_of("role R(X) { fresh n  let boxed = hash(n)  send boxed }")
    nonces = [Name("n", "nonce", "fresh", number) for number in (1, 2)]
    namer = Namer(model, Run(tuple(Session(0, {Var("n", "nonce"): n}) for n in nonces), ()), [])
    assert namer.show(app("pk", app("hash", nonces[1]))) == "pk(boxed#2)"
    assert list(map(str, namer.legend())) == ["boxed#2 is hash(n#2)"]


def test_a_long_term_is_named_only_when_it_is_repeated():
    once, twice = [app("hash", LONG)] * 2, [app("hash", LONG), app("pk", LONG)]
    assert "T1" not in Namer(model_of(""), NO_RUN, once).show_all(once)
    namer = Namer(model_of(""), NO_RUN, twice)
    assert namer.show_all(twice) == "hash(T1), pk(T1)"
    assert list(map(str, namer.legend())) == ["T1 is senc(a_rather_long_plaintext, and_its_key)"]


def test_generated_names_avoid_the_models_own():
    parts = [app("hash", LONG), app("pk", LONG)]
    assert Namer(model_of("const T1"), NO_RUN, parts).show(LONG) == "T2"


def test_different_names_never_look_alike():
    names = [Name("n", "nonce", "fresh", 1), Name("n", "nonce", "intruder", 1), Name("n1"), A]
    namer = Namer(model_of(""), NO_RUN, names)
    assert [namer.show(name) for name in names] == ["n#1", "n1", "n1'", "a"]


@pytest.mark.parametrize("grow", [lambda t: app("senc", t, t), lambda t: tuple_of([t, t]), lambda t: app("pk", t)])
def test_text_grows_with_the_distinct_subterms_and_not_with_the_tree(grow):
    term = A
    for _ in range(100):
        term = grow(term)
    namer = Namer(model_of(""), NO_RUN, [term])
    assert len(namer.show(term)) + sum(len(str(entry)) for entry in namer.legend()) < 50_000


@pytest.mark.parametrize(
    ("define", "formula", "text"),
    [
        ("d(c, l) = exists x. hash(x) = c and x in l\nlist both = [a, b]", "d(a, both)", "d(a, both)"),
        ("d(c, l) = hash(c) in l\nlist both = [a, b]", "hash(a) in [a]", "hash(a) in [a]"),
        ("d(l) = a in l and b in l\nlist both = [a, b]", "a in both and b in [b]", "a in [a, b] and b in [b]"),
        ("d(c, m) = hash(c) in [a, m]", "d(a, b)", "d(a, b)"),
        ("d(m) = hash(m) in [a, m]", "hash(a) in [a, b]", "hash(a) in [a, b]"),
        ("e(c, l) = c in l\ndefine d(k) = e(a, k) and a = a\nlist both = [a, b]", "d(both)", "d(both)"),
    ],
)
def test_a_define_is_folded_back_with_the_arguments_of_its_lists(define, formula, text):
    assert shown(define, formula) == text


def test_the_legend_explains_a_list_argument():
    model = model_of("list both = [a, b]\ndefine d(c, l) = hash(c) in l\nsecret s: d(a, both)")
    namer = Namer(model, NO_RUN, [])
    namer.show(model.goals[0].secret)
    assert list(map(str, namer.legend())) == ["d(c, l) is hash(c) in l", "both is [a, b]"]
