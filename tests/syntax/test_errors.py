import pytest
from support.reading import errors_in, marked, text_of

from sayso.syntax.limits import MAX_ERRORS

# Steps, declarations, the text pointed at, and words of the message or hint.
ILL_FORMED = [
    ("fresh nonce1 send nonce2", "", "nonce2", "did you mean `nonce1`?"),
    ("send sencc(A, B)", "", "sencc", "did you mean `senc`?"),
    ("var x: nonse", "", "nonse", "did you mean `nonce`?"),
    ("send A in vote", "list votes = [0]", "vote", "did you mean `votes`?"),
    ("", "logic extnded", "extnded", "did you mean `extended`?"),
    ("", "logic core logic extended", "extended", "twice"),
    ("send n fresh n", "", "n", "not declared at this point"),
    ("if A = B { fresh n } send n", "", "n", "another branch"),
    ("fresh k send f(A)", "define f(x) = senc(x, k)", "k", "not visible"),
    ("send l", "list l = [0]", "l", "the list `l` is not"),
    ("send c(A)", "const c", "c", "the constant `c` is not"),
    ("send senc(A)", "", "senc(A)", "takes 2 arguments, not 1"),
    ("send pk(A, B)", "", "pk(A, B)", "takes 1 argument, not 2"),
    ("send hash()", "", "hash()", "takes 1 argument, not 0"),
    ("send f(A, B)", "define f(x) = x", "f(A, B)", "takes 1 argument"),
    ("send f(A)", "function f/0", "0", "const f"),
    ("", "predicate p/n", "n", "number of arguments"),
    ("send hash(A = B)", "", "A = B", "expected a term"),
    ("assert A", "", "A", "expected a formula"),
    ("insert A = B", "", "A = B", "expected a predicate"),
    ("", "const c function c/1", "c", "declared twice"),
    ("", "sort s, s", "s", "declared twice"),
    ("", "role R(A) {}", "R", "declared twice"),
    ("", "role S(C, C) {}", "C", "declared twice"),
    ("", "define f(x, x) = x", "x", "declared twice"),
    ("", "const B", "B", "declared twice"),
    ("fresh n var n", "", "n", "declared twice"),
    ("fresh l", "list l = [0]", "l", "declared twice"),
    ("var v recv v choose v in [0]", "", "v", "declared twice"),
    ("send exists x, x. x = A", "", "x", "declared twice"),
    ("secret s: A", "secret s: 0", "s", "label `s` is declared twice"),
    ("if A = B { unreachable u } else { unreachable u }", "", "u", "declared twice"),
    ("", "function hash/1", "hash", "built-in"),
    ("", "sort key", "key", "built in"),
    ("", "private const 0", "0", "numeral"),
    ("send exists 0. 0 = A", "", "0", "numeral"),
    ("if A = B { var x: key } else { var x }", "", "x", "no sort here, but the sort `key`"),
    ("var v: key choose v in [0]", "", "v", "not every member"),
    ("var x send hash(x)", "", "x", "before it has a value"),
    ("var x deny x = A", "", "x", "before it has a value"),
    ("var x deny p(x)", "predicate p/1", "x", "before it has a value"),
    ("var x if p(x) {}", "predicate p/1", "x", "before it has a value"),
    ("var x assert A says p(x)", "predicate p/1", "x", "before it has a value"),
    ("var x insert p(x)", "predicate p/1", "x", "before it has a value"),
    ("var x event e(x)", "", "x", "before it has a value"),
    ("var x knows x", "", "x", "before it has a value"),
    ("var x let h = hash(x) secret s: h", "", "h", "`x` is used before"),
    ("var x if A = B { recv x } send x", "", "x", "before it has a value"),
    ("var x recv first(A, x) send x", "define first(a, b) = a", "x", "before it has a value"),
    ("send A in [B]", "", "B", "only constants"),
    ("send exists x. A in [x]", "", "x", "only constants"),
    ("send f(B)", "define f(a) = 0 in [a]", "a", "only constants"),
    ("send f(0)", "list l = [1] define f(l) = 0 in l", "l", "not for a list"),
    ("send f(l)", "list l = [1] define f(a) = hash(a)", "a", "is given a list"),
    ("", "list l = k list k = l", "l", "defined by itself"),
    ("", "define f(x) = hash(f(x))", "f(x)", "in terms of itself"),
    ("send exists x. sk(hash(x)) = A", "", "exists x. sk(hash(x)) = A", "private function `sk`"),
    ("send exists x. g(x) = A", "private function g/1", "exists x. g(x) = A", "private function `g`"),
    ("send exists k. pk(k) says A = A", "", "exists k. pk(k) says A = A", "inside a speaker"),
    ("send exists k. f(k)", "define f(k) = pk(k) says 0 = 0", "exists k. f(k)", "inside a speaker"),
    ("deny exists x. x = A", "", "exists x. x = A", "`deny` cannot test"),
    ("if A says A = B {}", "", "A says A = B", "`if` cannot test"),
    ("", "rule m -> m", "m", "bare name"),
    ("", "rule pk(k) -> k", "pk(k)", "cannot take `pk` apart"),
    ("", "rule senc(m, k) -> hash(m)", "hash(m)", "peeled in one place"),
    ("", "rule hash(m) -> (m, m)", "(m, m)", "make a term grow"),
    ("", "rule hash(m), k -> m", "k", "does not occur"),
    ("", "const c define f(m) = senc(m, c) rule f(m) -> m", "f(m)", "constant `c`"),
    ("fresh C: agent", "", "fresh C: agent", "cannot be fresh"),
    ("", "private const c: agent", "private const c: agent", "cannot be private"),
    ("", "dishonest agent A", "A", "dishonest"),
]
UNGRAMMATICAL = [
    ("sned A", "", "sned", "did you mean `send`?"),
    ("xyzzy A", "", "xyzzy", "a step starts with one of"),
    ("send A B", "", "B", "is `,` missing"),
    ("fresh n nonce", "", "nonce", "`:` missing"),
    ("send A;", "", ";", "leave it out"),
    ("send A // note", "", "//", "comments start with `#`"),
    ("assert A == B", "", "==", "write `=`"),
    ("assert A ≠ B", "", "≠", "U+2260"),
    ("assert not p(A)", "", "p", "`deny`"),
    ("send ⟨A, B⟩", "", "⟨", "write a tuple as `(a, b)`"),
    ("send hash（A)", "", "（", "write `(`"),
    ("send A\u202e", "", "\u202e", "right-to-left override"),
    ("send {A}B", "", "{", "senc(m, k)"),
    ("send hash(A]", "", "]", "close the `(` of line 4"),
    ("send A)", "", ")", "closes nothing"),
    ("send exists x (x = A)", "", "(", "exists x, y."),
    ("fresh list", "", "list", "reserved word"),
    ("const c", "", "const", "outside the roles"),
    ("role S(A) {}", "", "role", "close the `{` of line 3"),
    ("else {}", "", "else", "straight after"),
    ("secret s: A, B", "", ",", "a goal of its own"),
    ("require done(A)", "", "(", "require label: accepted(A, n)"),
    ("", "send A", "send", "between the braces"),
    ("", "function f(a, b)", "(", "function commit/2"),
]


@pytest.mark.parametrize(("steps", "declarations", "place", "words"), ILL_FORMED + UNGRAMMATICAL)
def test_one_mistake_gives_one_error_with_its_place_cause_and_fix(steps, declarations, place, words):
    (error,) = errors_in(text_of(steps, declarations))
    assert marked(error) == place
    assert words in f"{error.message} {error.hint}"
    assert error.hint


@pytest.mark.parametrize(("text", "words"), [("", "protocol my_protocol"), ("protocol p(I, R) {}", "SPDL")])
def test_a_text_that_is_no_model_is_told_how_one_starts(text, words):
    (error,) = errors_in(text)
    assert words in error.hint


def test_what_is_missing_from_a_line_is_shown_at_its_end():
    (error,) = errors_in(text_of("send hash(A\n\nrecv B"))
    assert (error.span.line, error.span.column, error.message) == (4, 12, "expected `)`, but found `recv`")


def test_syntax_errors_on_several_lines_are_reported_together():
    text = text_of("send A,\nif A = B {\nrecv (\n} else {\nsend A;\n}\nsend B", "function f") + "const"
    assert [error.span.line for error in errors_in(text)] == [2, 4, 6, 8, 12]


def test_a_missing_brace_gives_no_errors_in_the_steps_after_it():
    errors = errors_in(text_of("if A = B\nsend A\n}\nsend B") + "role S(A) { send ; }")
    assert [error.span.line for error in errors] == [4, 9]


def test_other_errors_are_reported_together_in_file_order_and_once_for_all_paths():
    errors = errors_in(text_of("if A = B {}\nsend x, senc(A)\nfresh A") + "const c, c")
    assert [marked(error) for error in errors] == ["x", "senc(A)", "A", "c"]


def test_a_faulty_receive_does_not_make_its_variables_unbound():
    (error,) = errors_in(text_of("var x recv senc(x) send x"))
    assert marked(error) == "senc(x)"


@pytest.mark.parametrize("step", ["send ;\n", "send unknown\n"])
def test_the_number_of_errors_is_capped(step):
    assert len(errors_in(text_of(step * 100))) == MAX_ERRORS
