import pytest
from support.reading import marked

from sayso.model.diagnostics import ModelError
from sayso.model.formulas import Member, Pred
from sayso.model.show import show
from sayso.model.terms import Name, app
from sayso.syntax.native import parse_question


def private(text):
    return Name(text, None, "private")


def test_names_and_numerals_are_private_constants_and_no_agents():
    question = parse_question("pk(alice), 0 in [0, 1]", "alice")
    assert question.given == (app("pk", private("alice")), Member(private("0"), frozenset(map(private, "01"))))
    assert question.goal == private("alice")


def test_an_undeclared_function_in_a_formulas_place_is_a_predicate():
    question = parse_question("ok(a), s says ok(a)", "(ok(a))")
    assert question.given[0] == question.given[1].body == question.goal == Pred("ok", (private("a"),))


def test_the_message_may_be_empty():
    assert parse_question(" ", "a").given == ()


def test_a_binder_keeps_its_name_unless_a_constant_has_it():
    question = parse_question("exists x, y. x = y", "x")
    assert show(question.given[0]) == "exists x2, y. x2 = y"


def test_pasted_text_is_cleaned():
    assert parse_question("a,\xa0b\r\n", "\ufeffa") == parse_question("a, b", "a")


def test_a_message_may_have_ten_thousand_parts():
    assert len(parse_question(", ".join(f"senc(m{i}, k)" for i in range(10_000)), "k").given) == 10_000


@pytest.mark.parametrize(
    ("given", "goal", "file", "place", "words"),
    [
        ("senc(f(a), k)", "a", "<given>", "f", "unknown function"),
        ("ok(a)", "ok(a, b)", "<goal>", "ok(a, b)", "takes 1 argument"),
        ("a in l", "a", "<given>", "l", "unknown list"),
        ("a", "a, b", "<goal>", ",", "one term or formula"),
        ("a", "", "<goal>", "", "the end of the goal"),
        ("a", "exists x. sk(x) = a", "<goal>", "exists x. sk(x) = a", "private function"),
        ("exists k. pk(k) says a = a", "a", "<given>", "exists k. pk(k) says a = a", "inside a speaker"),
        ("hash(" * 1000, "a", "<given>", "(", "levels deep"),
    ],
)
def test_a_bad_question_is_refused_with_its_place(given, goal, file, place, words):
    with pytest.raises(ModelError) as caught:
        parse_question(given, goal)
    (error,) = caught.value.diagnostics
    assert (error.span.file, marked(error)) == (file, place)
    assert words in f"{error.message} {error.hint}"
