import pytest
from support.reading import read

from sayso.model.formulas import And, Eq, Exists, Member, Pred, Says
from sayso.model.protocol import Abbreviation
from sayso.model.show import show
from sayso.model.terms import PAIR, Bound, Name, Var, app

A, B = Var("A", "agent"), Var("B", "agent")
DECLARATIONS = "const c, d agent alice predicate p/1 list l = [c, d]"


def sent(text, declarations="", before=""):
    (part,) = read(f"{before} send {text}", f"{DECLARATIONS} {declarations}").roles[0].steps[-1].message
    return part


def p(term):
    return Pred("p", (term,))


def test_tuples_and_conjunctions_nest_to_the_right():
    assert sent("(A, B, A)") == app(PAIR, A, app(PAIR, B, A))
    assert sent("p(A) and p(B) and p(A)") == And(p(A), And(p(B), p(A)))


def test_says_binds_tighter_than_and():
    assert sent("A says B says p(A) and p(B)") == And(Says(A, Says(B, p(A))), p(B))


def test_exists_reaches_as_far_right_as_it_can():
    x = Bound("x")
    assert sent("p(A) and A says exists x. p(x) and x = B") == And(p(A), Says(A, Exists(x, And(p(x), Eq(x, B)))))


def test_a_list_is_a_set():
    assert sent("A in [d, c, d]") == sent("A in l") == Member(A, frozenset({Name("c"), Name("d")}))


@pytest.mark.parametrize(
    ("short", "long"),
    [
        ("hash(A, B, c)", "hash((A, (B, c)))"),
        ("((A))", "A"),
        ("pk(A)", "pk(sk(A))"),
        ("pk(alice)", "pk(sk(alice))"),
        ("pk(A) says p(c)", "A says p(c)"),
        ("pk(sk(alice)) says p(c)", "alice says p(c)"),
        ("∃x.x∈l∧x⋈c", "exists x. x in l and x = c"),
        ("exists x’. p(x′)", "exists x'. p(x')"),
        ("exists x, y. x = y", "exists x. exists y. x = y"),
    ],
)
def test_a_short_form_means_its_long_form(short, long):
    assert sent(short) == sent(long)


def test_only_an_agent_has_the_short_public_key():
    assert sent("pk(A)") == app("pk", app("sk", A))
    assert sent("pk(c)") == app("pk", Name("c"))
    assert sent("pk(c) says p(c)").speaker == app("pk", Name("c"))


def test_an_agent_stays_an_agent_through_abbreviations():
    assert sent("key(X)", "define key(a) = pk(a)", "let X = A") == sent("pk(A)")


@pytest.mark.parametrize("name", ["ключ", "鍵", "कुंजी", "n₁", "2fa", "key", "nonce", "core", "extended", "sender"])
def test_names_may_be_in_any_script_and_may_look_like_keywords(name):
    assert sent(name, f"const {name}") == Name(name)


@pytest.mark.parametrize(
    ("text", "before", "expected"),
    [
        ("exists x. differs(x)", "", "exists x, x2. hash(x2) = x"),
        ("differs(x)", "fresh x", "exists x2. hash(x2) = x"),
        ("differs(x2)", "fresh x, x2", "exists x3. hash(x3) = x2"),
        ("differs(A) and differs(B)", "", "(exists x. hash(x) = A) and exists x2. hash(x2) = B"),
        ("exists c. constant(c)", "", "exists c2. c2 = c"),
        ("exists n1. p(n1)", "fresh n1", "exists n1_2. p(n1_2)"),
        ("exists x. exists x. p(x)", "", "exists x, x2. p(x2)"),
        ("exists n. n = m", "fresh n let m = n", "exists n2. n2 = n"),
    ],
)
def test_expansion_captures_nothing(text, before, expected):
    defines = "define differs(t) = exists x. hash(x) = t  define constant(t) = t = c"
    assert show(sent(text, defines, before)) == expected


def test_a_define_can_take_a_list_or_its_members():
    defines = "define among(t, values) = t in values  define either(t, a, b) = among(t, l) and t in [a, b]"
    assert sent("among(A, l)", defines) == sent("A in l")
    assert sent("either(A, 0, c)", defines) == sent("A in l and A in [0, c]")


def test_lets_and_defines_are_kept_as_abbreviations():
    model = read("let both = (A, B) if A = B { send twice(both) }", "define twice(t) = (t, t)")
    assert model.abbreviations == (
        Abbreviation("twice", (Var("t"),), app(PAIR, Var("t"), Var("t"))),
        Abbreviation("both", (), app(PAIR, A, B), "R"),
    )
