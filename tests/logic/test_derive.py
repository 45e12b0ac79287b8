import csv
from pathlib import Path

import pytest
from support.forward import Forward
from support.normal_form import broken_clauses

from sayso.checker import check_answer
from sayso.logic.derive import answer, derive
from sayso.model.diagnostics import ModelError
from sayso.model.formulas import Eq, Exists, Says
from sayso.model.question import Question
from sayso.model.show import show
from sayso.model.terms import AGENT, ENC, Bound, Name, Var, app
from sayso.model.theory import BUILT_IN, BUILT_IN_KNOWLEDGE, Function, Rule, Theory
from sayso.syntax.native import parse_question

with (Path(__file__).parents[1] / "cases" / "derive.tsv").open(encoding="utf-8") as table:
    CASES = list(csv.DictReader(table, delimiter="\t"))

BALLOT = "exists x, r. senc(x, r) = senc(0, k)"


def checked(question, logic):
    """The answer, whose proof must be valid and normal."""
    result = answer(question, logic)
    if result.derivable:
        check_answer(question, result.proof, logic)
        assert result.proof.conclusion == question.goal
        assert not broken_clauses(result.proof)
    return result


def ask(given, goal, logic="core"):
    return checked(parse_question(given, goal), logic)


def certificates(*lists):
    return ", ".join(f"({BALLOT} and x in [{members}])" for members in lists)


@pytest.mark.parametrize("case", CASES, ids=[case["what it shows"] for case in CASES])
def test_each_question_of_the_table_gets_its_answer(case):
    assert ask(case["given"], case["goal"], case["logic"]).derivable == (case["derivable"] == "yes")


BOTH, EXTENDED, NEITHER = (True, True), (False, True), (False, False)
CORNERS = {
    "a hidden speaker may be a new key": ("a", "exists s. s says a = a", BOTH),
    "or a key made of an eigenvariable": ("exists y. pk(y) = pk(k)", "exists s. s = pk(k) and s says s = s", BOTH),
    "but not an opaque key": ("pk(k)", "exists s. s = pk(k) and s says s = s", NEITHER),
    "or an agent whose sk is known": ("sk(b), b, ok(b)", "exists s. s says ok(s)", BOTH),
    "who must be derivable": ("sk(b), ok(hash(b))", "exists s. s says ok(hash(s))", NEITHER),
    "and is picked by a list": ("a, b, sk(b)", "exists s. s says s in [a, b]", BOTH),
    "if the list has one": ("a, b, c, sk(c)", "exists s. s says s in [a, b]", NEITHER),
    "or a compound term": ("sk((a, b)), a, b", "exists s, y. s = (a, y) and s says y = y", BOTH),
    "a public key never signs with sk": ("sk(pk(k)), pk(k)", "exists s. s = pk(k) and s says s = s", NEITHER),
    "an atom fixes a speaker's spelling": (
        "sk(b), exists y. ok(y) and y = b",
        "exists s. ok(s) and s says b = b",
        EXTENDED,
    ),
    "a hidden speaker repeats what it said": ("a says ok(b)", "exists s. s says ok(b)", BOTH),
    "an opaque key is a whole": ("pk(sk(a)), a", "exists x. pk(x) = pk(sk(a))", NEITHER),
    "a matched witness must be derivable": ("ok(hash(m))", "exists x. ok(hash(x))", NEITHER),
    "rewrite reaches inside an argument": (
        "ok(hash(m)), exists y. hash(y) = hash(m)",
        "exists x. ok(hash(x))",
        EXTENDED,
    ),
    "says is never rewritten": (
        "a says ok(hash(m)), exists y. hash(y) = hash(m)",
        "exists x. a says ok(hash(x))",
        NEITHER,
    ),
    "a witness captures no bound variable": ("a says exists y. p(y, y)", "exists x. a says exists y. p(x, y)", NEITHER),
    "backtracking across atoms": (
        "p(a, b), p(a, c), p(b, d), p(c, e), q(e), q(a)",
        "exists x, y. p(a, x) and p(x, y) and q(y)",
        BOTH,
    ),
    "backtracking across lists": ("0, 1, 2", "exists x. x in [0, 1] and x in [1, 2]", BOTH),
    "signing when a match leads nowhere": (
        "k, pk(k) says p(a), p(b), q(b)",
        "exists x. pk(k) says p(x) and q(x)",
        BOTH,
    ),
    "int over some of the lists": (
        certificates("0, 1, 2, 3", "0, 1, 2, 4", "0, 1"),
        f"{BALLOT} and x in [0, 1, 2]",
        BOTH,
    ),
    "a list between": (certificates("0, 1, 2, 3", "0, 1"), f"{BALLOT} and x in [0, 1, 2]", EXTENDED),
    "wk after prom": (certificates("0, 1", "0, 2"), f"{BALLOT} and x in [0, 1, 2]", BOTH),
    "a list picks an eigenvariable": ("exists y. y in [0, 1] and p(y), p(2)", "exists x. x in [0, 1] and p(x)", BOTH),
    "prom feeds further merges": (
        "exists x, r. x in [0] and senc(x, r) = senc(0, k) and hash(x, r) = hash(0, k)",
        "exists r. senc(0, r) = senc(0, k) and hash(0, r) = hash(0, k)",
        BOTH,
    ),
    "congruence feeds proj": (
        "exists x, y. x in [0] and hash(x) = hash(y) and p(y)",
        "exists y. p(y) and y = 0",
        BOTH,
    ),
    "open at any depth": (
        "a says exists u. p(u) and u says exists y. q(u, y)",
        "exists u, y. p(u) and q(u, y)",
        EXTENDED,
    ),
    "open keeps the inner says": ("a says exists u. u says p(b)", "exists u. u says p(b)", EXTENDED),
    "shadowed binders stay apart": ("exists x. p(x) and exists x. q(x)", "exists x. p(x) and q(x)", NEITHER),
    "in the goal too": ("p(a), q(b)", "exists x. p(x) and exists x. q(x)", BOTH),
    "an unused variable": ("p(a)", "exists x, y. p(x)", BOTH),
    "an unused variable under says": ("a says p(b)", "a says exists x. p(b)", NEITHER),
    "a term stands for its equality": ("hash(m)", "hash(m) = hash(m)", BOTH),
    "a term goal from under says": ("a says exists x. senc(x, k) = senc(m, k)", "(a, m)", BOTH),
    "a key that arrives late": ("senc(m, hash(a, b)), senc(b, c), a, senc(c, a)", "m", BOTH),
    "witnesses in a cycle": ("a", "exists x, y. x = hash(y) and y = (x, a)", NEITHER),
}


@pytest.mark.parametrize(("given", "goal", "expected"), CORNERS.values(), ids=CORNERS)
def test_each_corner_gets_its_answer_in_both_logics(given, goal, expected):
    assert (ask(given, goal).derivable, ask(given, goal, "extended").derivable) == expected


@pytest.mark.parametrize("logic", ["core", "extended"])
def test_whatever_the_rules_give_forwards_is_found(logic):
    for seed in range(40):
        world = Forward(seed, logic)
        world.grow(150)
        for _ in range(4):
            question = Question(BUILT_IN, world.given, world.goal())
            assert checked(question, logic).derivable, (seed, show(question.goal))


@pytest.mark.parametrize(
    ("given", "goal", "missing"),
    [
        ("a", "senc(a, hash(k))", "k"),
        ("a", "(a, sk(a))", "sk(a)"),
        ("0", "0 in [0, 1]", "1"),
        ("p(a), b", "p(a) and p(b) and a = a", "p(b)"),
        ("k, a, b", "pk(k) says (a = a and a = b)", "a = b"),
        ("pk(k), a", "pk(k) says (a = a and a = a)", "pk(k) says (a = a and a = a)"),
        ("p(a), q(b), r(a)", "exists x, y. p(x) and r(y) and q(x)", "exists x. p(x) and q(x)"),
    ],
)
def test_the_smallest_failing_part_is_named(given, goal, missing):
    assert show(ask(given, goal).missing) == missing


def test_only_the_assumptions_in_use_are_opened():
    proof = ask("(exists a. p(a)), (exists b. q(b) and exists c. r(c)), exists d. s(d)", "exists x. q(x)").proof
    assert [step.witness.name for step in proof.steps() if step.rule == "exists-e"] == ["b"]


def test_a_forwarded_assertion_is_one_axiom():
    assert ask("exists x. p(x) and q(x)", "exists y. p(y) and q(y)").proof.rule == "ax"


@pytest.mark.parametrize(
    ("given", "reason"),
    [
        ("a = b", "`a` would have to equal `b`"),
        ("senc(a, k) = senc(b, k)", "`a` would have to equal `b`"),
        ("sk(a) = sk(b)", "`a` would have to equal `b`"),
        ("exists x. hash(x) = pk(x)", "`hash(x)` would have to equal `pk(x)`"),
        ("exists x. x = hash(x)", "`hash(x)` would have to be a part of itself"),
        ("2 in [0, 1]", "`2` would have to be in [0, 1]"),
        ("exists x. hash(x) in [0, 1]", "`hash(x)` would have to be in [0, 1]"),
        ("exists x. x in [0, 1] and x in [2, 3]", "`x` would have to be in [0, 1] and in [2, 3]"),
        (f"{BALLOT} and x in [1, 2]", "`0` would have to be in [1, 2]"),
    ],
)
def test_contradictory_assumptions_are_refused_with_the_reason(given, reason):
    with pytest.raises(ModelError) as raised:
        ask(given, "a")
    assert raised.value.diagnostics[0].message.endswith(reason)


def test_what_is_said_can_contradict_only_where_says_can_be_opened():
    assert not ask("c says d says a = b", "a = b").derivable
    with pytest.raises(ModelError, match="`a` would have to equal `b`"):
        ask("c says d says a = b", "a", "extended")


def test_initial_knowledge_covers_every_instance_of_its_patterns():
    alice, eve = Name("alice", AGENT), Name("eve", AGENT, "dishonest")
    s = Bound("s")
    goals = [
        app("pk", app("sk", alice)),
        app("psk", alice, eve),
        Exists(s, Says(s, Eq(s, eve))),
        app("sk", alice),
        Exists(s, Says(s, Eq(s, alice))),
    ]
    found = [derive(BUILT_IN, [], goal, "core", BUILT_IN_KNOWLEDGE).derivable for goal in goals]
    assert found == [True, True, True, False, False]


def test_a_variable_is_known_only_if_it_is_an_agent():
    assert derive(BUILT_IN, [], Var("A", AGENT), "core").derivable
    assert not derive(BUILT_IN, [], Var("x"), "core").derivable


def test_nobody_signs_for_a_variable_that_may_hold_a_public_key():
    x = Var("x")
    assert not derive(BUILT_IN, [x, app("sk", x)], Says(x, Eq(x, x)), "core").derivable


def test_a_rule_gives_way_to_its_exceptions():
    m, k = Var("m"), Var("k")
    public, private, secret = Name("public"), Name("private", None, "private"), Name("secret", None, "private")
    theory = Theory(
        {ENC: Function(ENC, 2)},
        (Rule(app(ENC, k, m), (k,), 1, (app(ENC, public, m),)), Rule(app(ENC, public, m), (private,), 1)),
    )
    assert not derive(theory, [app(ENC, public, secret)], secret, "core").derivable
    assert derive(theory, [app(ENC, public, secret), private], secret, "core").derivable
