from itertools import product

import pytest
from support.reading import errors_in, marked, parse

from sayso.model.formulas import And, Eq, Or, Pred, Says
from sayso.model.protocol import Assert, Transaction
from sayso.model.show import show
from sayso.syntax.native.question import parse_question
from sayso.syntax.printer import print_model
from sayso.syntax.printer.steps import step_text

HEAD = "protocol t predicate p/1 predicate q/1 predicate r/1 predicate s/1 function f/1 define d(x) = f(x) "


def text(steps):
    return f"{HEAD} define either(x) = p(x) or q(x) role R(A, B) {{ {steps} }}"


def goal(written):
    return parse_question("", written).goal


def operations(path):
    return [each for step in path.steps if isinstance(step, Transaction) for each in step.operations]


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        ("p(a) and p(b) or p(c) and p(d)", "(p(a) and p(b)) or (p(c) and p(d))"),
        ("p(a)∨p(b) ∨ p(c)", "p(a) or (p(b) or p(c))"),
        ("p(a) or p(b) and exists x. p(x) or q(x)", "p(a) or (p(b) and (exists x. (p(x) or q(x))))"),
        ("A says m or B says m", "(A says m = m) or (B says m = m)"),
        ("A says B says (m, n) and p(a)", "(A says (B says (m, n) = (m, n))) and p(a)"),
        ("exists x. A says hash(x)", "exists x. A says hash(x) = hash(x)"),
        ("or = or or or(or)", "(or = or) or (or(or))"),
    ],
)
def test_or_binds_most_loosely_and_a_term_after_says_equals_itself(written, meant):
    assert goal(written) == goal(meant) == goal(show(goal(written)))


def test_the_declarations_tell_a_said_term_from_a_said_predicate():
    (send,) = parse(text("send A says f(B), A says d(B), A says p(B), A says either(B)")).roles[0].steps
    assert [type(part.body) for part in send.message] == [Eq, Eq, Pred, Or]
    assert isinstance(said := goal("A says f(m)"), Says) and isinstance(said.body, Pred)


def test_or_is_a_name_wherever_a_name_can_stand():
    model = parse("protocol or sort or role or(A) { fresh or: or send or event or(or) secret or: or despite later or }")
    assert parse(print_model(model)) == model
    assert errors_in(text("fresh ∨"))


WAYS = [
    ("assert p(A) or q(A)", ["assert p(A)", "deny p(A) assert q(A)"]),
    ("deny p(A) or q(_)", ["deny p(A) deny q(_)"]),
    ("deny A = B and p(A) insert p(B)", ["deny A = B insert p(B)", "assert A = B deny p(A) insert p(B)"]),
    ("if either(A) {}", ["assert p(A)", "deny p(A) assert q(A)", "deny p(A) deny q(A)"]),
    ("assert p(A) and q(A) or r(A)", ["assert p(A) assert q(A)", "assert r(A)"]),
    ("var x assert either(x) send x", ["assert p(x)", "assert q(x)"]),
    ("var x assert p(x) and q(x) or r(A)", ["assert p(x) assert q(x)", "assert r(A)"]),
    ("assert A = B or A says B", ["assert A = B or A says B = B"]),
]


@pytest.mark.parametrize(("steps", "expected"), WAYS)
def test_a_test_becomes_one_transaction_on_each_of_its_paths(steps, expected):
    paths = parse(text(steps)).roles
    assert [" ".join(map(step_text, operations(path))) for path in paths] == expected
    assert [path.branch for path in paths] == list(range(len(paths)))
    assert all(sum(isinstance(step, Transaction) for step in path.steps) == 1 for path in paths)


def is_true(formula, tables):
    if isinstance(formula, And | Or):
        return (all if isinstance(formula, And) else any)(is_true(f, tables) for f in (formula.left, formula.right))
    return tables[formula.name]


SHAPES = ["({} ? {}) ? ({} ? {})", "{} ? ({} ? ({} ? {}))", "(({} ? {}) ? {}) ? {}", "{} ? (({} ? {}) ? {})"]
MIXES = [
    shape.format("p(A)", "q(A)", "r(_)", "s(A)").replace("?", "{}").format(*words)
    for shape in SHAPES
    for words in product(("and", "or"), repeat=3)
]


@pytest.mark.parametrize("mix", MIXES)
def test_an_arm_has_an_open_path_exactly_when_the_test_leads_to_it(mix):
    model = parse(text(f"if {mix} {{ event yes() }} else {{ event no() }} unreachable end"))
    for values in product((True, False), repeat=4):
        tables = dict(zip("pqrs", values, strict=True))
        arms = {
            path.steps[1].event.name
            for path in model.roles
            if all(tables[each.formula.name] == isinstance(each, Assert) for each in operations(path))
        }
        assert arms == {"yes" if is_true(goal(mix), tables) else "no"}
    assert len(model.goals) == 1
    assert len({each.span for path in model.roles for each in operations(path)}) == 1
    assert parse(print_model(model)) == model


@pytest.mark.parametrize(
    "steps",
    [
        *(steps for steps, _ in WAYS),
        "assert either(A) assert either(A) deny p(A) and q(B) secret g: A",
        "if either(A) { secret g: A } else if A = B and p(B) { fresh n send n } secret h: B despite sk(A)",
        "if A = B { let k = A } else { let k = B } assert either(k) secret g: k despite later sk(k)",
        "var x, y assert p(x) or q(y) fresh n secret g: n despite x, R.y, R.n, n",
    ],
)
def test_a_model_with_such_tests_is_printed_so_that_it_reads_back(steps):
    model = parse(text(steps))
    assert parse(print_model(model)) == model


def test_a_variable_of_one_side_is_lost_only_where_that_side_held():
    losses = parse(text("var x assert p(A) or q(x) secret g: A despite x, sk(A)")).goal("g").losses
    assert [(loss.path, show(loss.term)) for loss in losses] == [(1, "x"), (0, "sk(A)"), (1, "sk(A)")]


@pytest.mark.parametrize(
    ("steps", "place", "words"),
    [
        ("var x assert p(x) or q(A) send x", "x", "only one side"),
        ("var x assert p(A) or q(x) recv x", "x", "only one side"),
        ("var x assert (p(x) or q(A)) and r(x)", "x", "only one side"),
        ("var x assert p(x) or x in [0]", "x", "before it has a value"),
        ("var x if p(x) or q(x) {}", "x", "before it has a value"),
        ("deny A = B or A says B", "A = B or A says B", "cannot test"),
        ("assert p(_) or A says B", "p(_) or A says B", "matches anything only"),
        ("assert either(_)", "either(_)", "more than once"),
        ("send A = B or B", "B", "expected a formula"),
        ("send A = B || B = A", "||", "write `or`"),
        ("assert either(A) " * 10, "assert either(A)", "more than 1,000 branches"),
    ],
)
def test_a_misused_or_gets_one_error_with_its_place_and_cause(steps, place, words):
    (error,) = errors_in(text(steps))
    assert marked(error) == place and words in error.message + error.hint


def test_a_parted_test_and_write_get_their_warning_through_or():
    warnings = parse(text("deny either(A) fresh n insert q(A) send n")).warnings
    assert sum("ends the transaction" in warning.message for warning in warnings) == 1
