import csv
import random
from pathlib import Path

import pytest

from sayso.checker import check_answer
from sayso.logic.absurdity import CaseClasses
from sayso.logic.context import Context
from sayso.logic.derive import answer
from sayso.logic.knowledge import Knowledge
from sayso.model.diagnostics import ModelError
from sayso.model.formulas import Eq, Exists, Member, Or, Pred
from sayso.model.show import show
from sayso.model.terms import AGENT, Bound, Name, Var, app
from sayso.model.theory import BUILT_IN
from sayso.syntax.native import parse_question

with (Path(__file__).parents[1] / "cases" / "or" / "derive.tsv").open(encoding="utf-8") as table:
    CASES = list(csv.DictReader(table, delimiter="\t"))


def ask(given, goal, logic="core"):
    question = parse_question(given if isinstance(given, str) else ", ".join(f"({part})" for part in given), goal)
    result = answer(question, logic)
    if result.derivable:
        check_answer(question, result.proof, logic)
    return result


def splits(result):
    return sum(step.rule == "or-e" for step in result.proof.steps())


def ballot(key, claim):
    return f"exists x, r. senc(x, r) = senc(0, {key}) and ({claim})"


@pytest.mark.parametrize("case", CASES, ids=[case["what it shows"] for case in CASES])
def test_each_question_of_the_table_gets_its_answer(case):
    assert ask(case["given"], case["goal"], case["logic"]).derivable == (case["derivable"] == "yes")


@pytest.mark.parametrize(
    ("side", "absurd"),
    [
        ("exists x, y. x = hash(y) and y = (x, a)", True),
        ("exists x. (senc(m, k), x) = senc(m, k)", True),
        ("exists x. x = senc(m, k) and x in [0, 1]", True),
        ("exists x. x = 2 and x in [0, 1]", True),
        ("exists x, y. hash(x) = pk(y)", True),
        ("exists x, y. senc(x, y) = senc(m, k) and x = 0 and y = hash(x)", True),
        ("exists x. x = 0 and (x = 1 or exists y. y = x and y = 2)", True),
        ("exists x, y. senc(x, y) = senc(m, k) and x = 0", False),
        ("exists x. hash(x) = senc(m, k) and x in [0, 1]", False),
        ("exists x. x = 0 and (x = 1 or exists y. y = 2)", False),
    ],
)
def test_only_a_side_that_is_visibly_false_drops_out(side, absurd):
    assert ask(f"({side}) or ok(a)", "ok(a)").derivable == absurd


def test_a_false_case_that_is_not_absurd_is_argued_like_any_other():
    given = "ok(senc(m, k)) or exists x. hash(x) = senc(m, k) and ok(hash(x))"
    assert not ask(given, "ok(senc(m, k))").derivable
    assert ask(given, "ok(senc(m, k))", "extended").derivable


@pytest.mark.parametrize("given", ["a = b or a = c", "exists x. (x = 0 or x = 1) and (x = 2 or x = 3)"])
def test_assumptions_whose_cases_are_all_absurd_are_refused(given):
    with pytest.raises(ModelError, match="whichever side"):
        ask(given, "a")


@pytest.mark.parametrize(
    ("given", "goal"),
    [
        ("ok(a) or ok(b)", "ok(a) or ok(b)"),
        ("ok(a) or ok(b), k", "exists x. pk(k) says (ok(x) or ok(b))"),
        (ballot("k", "x = 0 or x = 1"), "exists r, x. (x = 0 or x = 1) and senc(0, k) = senc(x, r)"),
    ],
)
def test_a_known_disjunction_is_used_without_a_split(given, goal):
    assert splits(ask(given, goal)) == 0


def test_a_split_that_a_proof_can_do_without_is_left_out():
    assert splits(ask("ok(a) or bad(a), ok(b) or ok(c)", "exists x. ok(x)")) == 1


def test_a_no_names_what_fails_on_each_side():
    assert show(ask("ok(a), b", "ok(a) and ok(b) or bad(a)").missing) == "ok(b) or bad(a)"


@pytest.fixture
def suppositions(monkeypatch):
    """One entry for each time that a side is added to a case."""
    made, suppose = [], CaseClasses.suppose
    monkeypatch.setattr(CaseClasses, "suppose", lambda self, atoms: made.append(atoms) or suppose(self, atoms))
    return made


@pytest.mark.parametrize("claim", ["x = 0 or x = 1", "x = 0 and (x = 1 or 0 = x)"])
@pytest.mark.parametrize("derivable", [True, False])
def test_unrelated_disjunctions_are_not_split(suppositions, claim, derivable):
    others = [ballot(f"k{i}", claim) for i in range(200)]
    given = [ballot("k", "x = 1 or x = 0"), *others, *[ballot("k", "x = 2 or x = 0")] * derivable]
    result = ask(given, ballot("k", "x = 0"))
    assert (splits(result) == 2) if derivable else not result.derivable
    assert len(suppositions) < 2000


def test_a_chain_in_any_order_is_split_once_at_each_link(suppositions):
    rng = random.Random(0)
    link = "exists x, y, r, s. senc(x, r) = senc(0, k{}) and senc(y, s) = senc(0, k{}) and ({} or {})"
    links = [link.format(i, i + 1, *rng.sample(["x = 1", "y = 0"], 2)) for i in range(50)]
    assert splits(ask([*rng.sample(links, 50), ballot("k0", "x = 0")], ballot("k50", "x = 0"))) == 50
    assert len(suppositions) < 50 * 50


def test_the_cases_of_conjuncts_do_not_multiply():
    given = [ballot(f"k{i}", "x = 0 or x = 1") for i in range(20)]
    assert splits(ask(given, " and ".join(f"({ballot(f'k{i}', 'x in [0, 1]')})" for i in range(20)))) == 20


ANY, WHO, HIDDEN = Var("X", None), Var("A", AGENT), Bound("y")
ALICE, ZERO = Name("alice", AGENT, "public"), Name("0", None, "public")


@pytest.mark.parametrize(
    ("side", "absurd"),
    [
        (Eq(ANY, ZERO), False),
        (Eq(ANY, WHO), False),
        (Eq(WHO, ALICE), False),
        (Eq(WHO, Var("B", AGENT)), False),
        (Eq(app("sk", WHO), app("sk", ALICE)), False),
        (Eq(app("hash", ANY), app("hash", ZERO)), False),
        (Exists(HIDDEN, Eq(ANY, app("hash", HIDDEN))), False),
        (Member(ANY, frozenset([ZERO])), False),
        (Member(WHO, frozenset([ZERO, ALICE])), False),
        (Eq(ANY, app("hash", ANY)), True),
        (Eq(app("hash", ANY), ZERO), True),
        (Eq(WHO, ZERO), True),
        (Exists(HIDDEN, Eq(WHO, app("hash", HIDDEN))), True),
        (Member(WHO, frozenset([ZERO, Name("1", None, "public")])), True),
    ],
    ids=lambda value: str(value) if isinstance(value, bool) else show(value),
)
def test_a_side_with_variables_is_absurd_only_if_all_their_values_make_it_so(side, absurd):
    context = Context(Knowledge(BUILT_IN, lambda term: isinstance(term, Name | Var)), "core")
    context.learn(Or(side, Pred("ok", (ZERO,))))
    assert context.holds(Pred("ok", (ZERO,))) == absurd
