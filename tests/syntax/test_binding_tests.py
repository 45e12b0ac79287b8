from itertools import product

import pytest
from support.differential import Tally, compare_protocol
from support.random_matches import random_matches
from support.reading import errors_in, marked, parse, read, text_of
from support.verifying import write

import sayso
from sayso.logic.justify import justify
from sayso.logic.lint import role_warnings
from sayso.logic.slips import slips
from sayso.model.diagnostics import ModelError
from sayso.model.formulas import Eq, instantiate
from sayso.model.matching import matches
from sayso.model.protocol import Assert, Deny, Transaction
from sayso.model.terms import Name, Var, app, substitute, tuple_of
from sayso.syntax.printer import print_model

HEAD = "var c, d, x, y recv c, d"
CONDITIONS = {
    "c = (x, y)": lambda c, d: isinstance(c, tuple),
    "(x, x) = c": lambda c, d: c in ((0, 0), (1, 1)),
    "c = (x, y) and x = d": lambda c, d: isinstance(c, tuple) and c[0] == d,
    "c = (x, 0) and d = (y, 1)": lambda c, d: c in ((0, 0), (1, 0)) and d in ((0, 1), (1, 1)),
    "c = (x, 0) and d = (x, y) and y = 1": lambda c, d: (c, d) in (((0, 0), (0, 1)), ((1, 0), (1, 1))),
    "(c = (x, y) and x = 0) and y = d": lambda c, d: c == (0, d),
    "c = (x, 0) or d = (x, 1)": lambda c, d: c in ((0, 0), (1, 0)) or d in ((0, 1), (1, 1)),
    "c = 0 or c = (x, y) and x = d": lambda c, d: c == 0 or (isinstance(c, tuple) and c[0] == d),
    "c = (x, y) and (x = d or y = d)": lambda c, d: isinstance(c, tuple) and d in c,
    "c = (x, y) and x = 0 or d = (x, y) and y = 1": lambda c, d: c in ((0, 0), (0, 1)) or d in ((0, 1), (1, 1)),
}


def term_of(value):
    return tuple_of(list(map(term_of, value))) if isinstance(value, tuple) else Name(str(value))


def passes(operations, values):
    if not operations:
        return True
    test = operations[0]
    sides = instantiate(test.formula, values)
    fits = [way for a, b in ((sides.left, sides.right), (sides.right, sides.left)) for way in matches([(a, b)], {})]
    fits = [way for way in fits if substitute(sides.left, way) == substitute(sides.right, way)]
    if isinstance(test, Deny):
        return not fits and passes(operations[1:], values)
    return any(passes(operations[1:], values | way) for way in fits)


def verdicts(folder, steps, declarations=""):
    return {
        goal.label: goal.verdict for goal in sayso.verify(write(folder, text_of(steps, declarations)), sessions=1).goals
    }


@pytest.mark.parametrize("test", ["c = hash(x)", "hash(x) = c"])
def test_the_else_denies_the_pattern_for_all_values(test):
    _, otherwise = read(f"{HEAD} if {test} {{ }}").roles
    assert otherwise.steps[-1].operations == (Deny(Eq(app("hash", Var("x")), Var("c")), (Var("x"),)),)


def test_a_variable_with_a_value_is_compared_and_not_bound_again():
    then, otherwise = read(f"{HEAD} if c = hash(d) {{ }}").roles
    test = Eq(Var("c"), app("hash", Var("d")))
    assert (then.steps[-1].operations, otherwise.steps[-1].operations) == ((Assert(test),), (Deny(test),))


@pytest.mark.parametrize("condition", CONDITIONS)
def test_the_else_runs_exactly_when_no_values_fit(condition):
    paths = read(f"{HEAD} if {condition} {{ send 0 }}").roles
    for c, d in product([0, 1, *product((0, 1), repeat=2)], repeat=2):
        values = {Var("c"): term_of(c), Var("d"): term_of(d)}
        taken = {
            not isinstance(path.steps[-1], Transaction) for path in paths if passes(path.steps[1].operations, values)
        }
        assert taken == {CONDITIONS[condition](c, d)}, (c, d)


@pytest.mark.parametrize("condition", CONDITIONS)
def test_a_printed_test_reads_back(condition):
    model = read(f"{HEAD} if {condition} {{ send 0 }} else {{ recv x }} secret s: c despite x")
    assert parse(print_model(model)) == model


@pytest.mark.parametrize(
    ("steps", "place", "cause"),
    [
        ("assert (x, c) = (d, y)", "(x, c) = (d, y)", "both sides"),
        ("if x = hash(x) { }", "x = hash(x)", "both sides"),
        ("deny c = hash(x)", "x", "before it has a value"),
        ("if c = hash(x) { } else { send x }", "x", "not in its `else`"),
        ("if c = (x, y) and x = d { } else { send x }", "x", "not in its `else`"),
        ("if c = hash(x) { } send x", "x", "before it has a value"),
        ("if x = 0 or c = 0 { send x }", "x", "only one side"),
        ("if p(x) { }", "x", "before it has a value"),
        ("if c = (x, _) { }", "c = (x, _)", "var _x"),
        ("if (c = x or d = x) and x = 0 { }", "(c = x or d = x) and x = 0", "second `if`"),
        ("if c = xor(x, y) and x = 0 { }", "c = xor(x, y) and x = 0", "second `if`"),
        ("if c = exp(x, y) and p(y) { }", "c = exp(x, y) and p(y)", "second `if`"),
    ],
)
def test_a_misused_pattern_gets_one_error_with_its_place_and_cause(steps, place, cause):
    (error,) = errors_in(text_of(f"{HEAD} {steps}", "use dh use xor predicate p/1"))
    assert marked(error) == place and cause in f"{error.message} {error.hint}"


@pytest.mark.parametrize(
    ("steps", "missing"),
    [
        ("assert c = aenc(x, pk(A)) send x", None),
        ("assert x = hash(c) send x", None),
        ("if c = sign(x, sk(B)) { send x } else { send c }", None),
        ("assert c = senc(x, d) send exists k. senc(x, k) = c", None),
        ("assert c = xor(x, d) send x", None),
        ("assert c = exp(x, d) send x", None),
        ("assert c = aenc(x, pk(B)) send x", "x"),
        ("assert c = hash(x) send x", "x"),
        ("assert c = xor(x, y) send x", "x"),
        ("assert c = xor(x, sk(B)) send x", "x"),
        ("assert c = exp(g, x) send x", "x"),
        ("assert x = sk(B)", "sk(B)"),
        ("recv hash(y) if y = (x, 0) { }", "y"),
        ("recv hash(y) assert c = hash(y) and y = x", "y"),
        ("if c = hash(x) { } else { recv hash(x) send x }", "x"),
    ],
)
def test_a_role_has_only_what_it_can_read_out_of_a_term_that_it_has(steps, missing):
    model = read(f"{HEAD} {steps}", "use dh use xor")
    if missing is None:
        assert justify(model, "core") is None and role_warnings(model) == []
    else:
        with pytest.raises(ModelError, match="does not know") as caught:
            justify(model, "core")
        assert f"`{missing}`" in caught.value.diagnostics[0].message


def test_a_pattern_that_the_role_could_not_check_gets_a_warning():
    (warning,) = role_warnings(read(f"{HEAD} if c = aenc(x, pk(B)) {{ }}"))
    assert "looks inside" in warning.message and marked(warning).startswith("if ")


def test_what_a_pattern_takes_out_of_a_message_may_be_the_intruders():
    (warning,) = slips(read(f"{HEAD} assert c = (x, y) knows f(x)", "private function f/1"))
    assert "private function `f` to `x`" in warning.message


def test_each_branch_is_reached_only_by_the_messages_that_belong_to_it(tmp_path):
    steps = """fresh n, m  var c  var x: nonce  var y
        send senc((0, n), k)
        recv senc(c, k)
        if c = (1, x) { unreachable wrong_tag } else if c = (y, x) { send x secret leaked: n }
        else { unreachable no_fit }
        recv c  secret kept: m"""
    found = verdicts(tmp_path, steps, "private const k")
    assert [label for label, verdict in found.items() if verdict == "attack"] == ["leaked"]


def test_the_else_of_a_pattern_with_a_power_is_reached_by_more_exponents(tmp_path):
    steps = """fresh n  var c, x
        send exp(g, n)
        recv c, exp(c, n)
        deny c = g
        if c = exp(g, x) { } else { unreachable two_exponents }"""
    assert verdicts(tmp_path, steps, "use dh") == {"two_exponents": "attack"}


@pytest.mark.parametrize("seed", range(12))
def test_the_search_and_the_reference_agree_on_both_branches(seed):
    tally = Tally()
    compare_protocol(random_matches(seed), tally, ticks=3000)
    assert tally.disagreements == [] and tally.counts["goals"] + tally.counts["refused"]
