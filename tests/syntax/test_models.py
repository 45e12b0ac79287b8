import pytest
from support.reading import marked, parse, read, text_of

from sayso.model.formulas import Eq, Pred
from sayso.model.protocol import Assert, Choose, Claim, Deny, Insert, Require, Secret, Send, Transaction, Unreachable
from sayso.model.terms import Name, Var, app
from sayso.model.theory import BUILT_IN, BUILT_IN_KNOWLEDGE, Function, Rule

A, B = Var("A", "agent"), Var("B", "agent")
TABLE = "predicate p/1"


def shape(role):
    """Each step's kind, and for a transaction the kinds of its operations."""
    return [
        [type(op).__name__ for op in step.operations] if isinstance(step, Transaction) else type(step).__name__
        for step in role.steps
    ]


def test_declarations_give_names_their_sorts_and_origins():
    model = read("send 10, 9", "const c private const s: colour sort colour agent a dishonest agent e const b: agent")
    assert model.names == (
        Name("c"),
        Name("s", "colour", "private"),
        Name("a", "agent"),
        Name("e", "agent", "dishonest"),
        Name("b", "agent"),
        Name("9"),
        Name("10"),
    )


def test_a_models_theory_and_knowledge_extend_the_built_in_ones():
    model = read("", "const m private function f/2 rule f(r, m), hash(r) → m intruder knows sk(m) logic extended")
    assert model.theory.functions == BUILT_IN.functions | {"f": Function("f", 2, private=True)}
    assert model.theory.rules == (*BUILT_IN.rules, Rule(app("f", Var("r"), Var("m")), (app("hash", Var("r")),), 1))
    assert model.knowledge == (*BUILT_IN_KNOWLEDGE, app("sk", Name("m")))
    assert model.logic == "extended"


def test_declarations_may_come_in_any_order():
    items = ["const c", "list k = [c]", "list l = k", TABLE, "define f(x) = p(x)", "define g(x) = f(x) and x in l"]
    items += ["fact p(c)", "role R(A) { assert g(A) }"]
    assert parse("protocol t " + " ".join(items)) == parse("protocol t " + " ".join(reversed(items)))


def test_a_parameter_that_names_an_agent_is_fixed_to_it():
    assert read("", "dishonest agent B").roles[0].params == (A, Name("B", "agent", "dishonest"))


def test_goals_come_once_each_in_file_order_and_labels_clash_with_no_other_name():
    model = parse(
        "protocol t const c secret c: c role R(A) { if A = c { secret A: A } else { unreachable R } "
        "require unique last: e(A) } secret core: c"
    )
    assert [(goal.label, goal.role) for goal in model.goals] == [
        ("c", None),
        ("A", "R"),
        ("R", "R"),
        ("last", "R"),
        ("core", None),
    ]
    last = Claim("last", Require(Pred("e", (A,)), unique=True))
    assert [role.steps[1:] for role in model.roles] == [
        (Claim("A", Secret(A)), last),
        (Claim("R", Unreachable()), last),
    ]


def test_adjacent_table_steps_form_one_transaction():
    (role,) = read("assert p(A) and A = B deny p(B) insert p(B) delete p(A)", TABLE).roles
    assert shape(role) == [["Assert", "Assert", "Deny", "Insert", "Delete"]]


@pytest.mark.parametrize("between", ["let x = A", "var x", "fresh x"])
def test_a_declaration_ends_a_transaction(between):
    assert shape(read(f"deny p(A) {between} insert p(A)", TABLE).roles[0]) == [["Deny"], ["Insert"]]


def test_an_if_gives_two_paths_and_its_test_joins_the_table_steps_around_it():
    then, otherwise = read("insert p(A) if A = B { send A } insert p(B)", TABLE).roles
    before, after = Insert(Pred("p", (A,))), Insert(Pred("p", (B,)))
    assert then.steps == (Transaction((before, Assert(Eq(A, B)))), Send((A,)), Transaction((after,)))
    assert otherwise.steps == (Transaction((before, Deny(Eq(A, B)), after)),)
    assert (then.branch, otherwise.branch) == (0, 1)


def test_else_if_is_an_if_inside_the_else():
    assert read("if A = B {} else if B = A { send A }") == read("if A = B {} else { if B = A { send A } }")


def test_names_declared_in_both_branches_go_on_after_them():
    then, otherwise = read("if A = B { fresh n let m = A } else { var n: nonce recv n let m = B } send n, m").roles
    n = Var("n", "nonce")
    assert (then.fresh, then.steps[-1]) == ((n,), Send((n, A)))
    assert (otherwise.fresh, otherwise.steps[-1]) == ((), Send((n, B)))


@pytest.mark.parametrize(("members", "sort"), [("a, b", "agent"), ("a, k", None), ("0, 1", None), ("k", "key")])
def test_a_chosen_variable_has_the_sort_that_all_members_share(members, sort):
    (step,) = read(f"choose v in [{members}]", "agent a, b const k: key").roles[0].steps
    assert isinstance(step, Choose)
    assert step.var == Var("v", sort)


@pytest.mark.parametrize(
    "binding", ["recv hash(x)", "assert p(x) and x = A", "choose x in [0]", "let h = hash(x) recv h"]
)
def test_a_variable_can_be_used_once_it_is_bound(binding):
    assert read(f"var x {binding} send x", TABLE).roles[0].steps[-1] == Send((Var("x"),))


def test_untyped_drops_only_the_sorts_of_variables_that_are_not_agents():
    (role,) = read("var x: nonce var C: agent fresh k: key recv x, C, k", untyped=True).roles
    assert role.steps[0].message == (Var("x"), Var("C", "agent"), Var("k", "key"))


def test_everything_knows_where_it_was_written():
    text = text_of("  send A,  B\n  if A = B { secret s: A }", "secret t: 0")
    model = parse(text)
    role = model.roles[0]
    send, test, claim = role.steps
    assert [(thing.span.line, thing.span.column, marked(thing)) for thing in (role, send, test, claim)] == [
        (3, 1, "role R(A, B)"),
        (4, 3, "send A,  B"),
        (5, 3, "if A = B"),
        (5, 14, "secret s: A"),
    ]
    assert [marked(goal) for goal in model.goals] == ["secret t: 0", "secret s: A"]
    assert model.sources == {"test.sayso": text}


def test_each_unused_declaration_gets_a_warning():
    declarations = "const c, _quiet agent a sort s list l = [0] function f/1 predicate p/1 define d(x) = x"
    warnings = read("var v fresh n let t = A choose w in [0]", declarations).warnings
    assert "".join(map(marked, warnings)) == "caslfpdvntw"
    assert {warning.severity for warning in warnings} == {"warning"}


def test_a_name_used_on_one_path_is_used():
    assert read("fresh n if A = B { send n }").warnings == ()


@pytest.mark.parametrize(("required", "hint"), [("dnoe(A)", "did you mean `done`?"), ("done(A, B)", "has 1")])
def test_a_required_event_that_never_happens_gets_a_warning(required, hint):
    (warning,) = read(f"event done(A) require r: {required}").warnings
    assert marked(warning) == required
    assert hint in warning.hint
