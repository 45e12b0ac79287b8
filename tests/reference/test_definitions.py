"""The paper's definitions, and the reference's shortcuts held against the plainest reading of the rules."""

from itertools import product

import pytest
from support.random_questions import random_question

from sayso.model.diagnostics import ModelError
from sayso.model.formulas import Eq, Member, Pred, Says, terms_of
from sayso.model.terms import App, Bound, Eigen, Name, distinct_subterms, hides
from sayso.model.theory import BUILT_IN
from sayso.reference.deduction import Deduction
from sayso.reference.derive import Knowledge, derivable
from sayso.reference.equalities import Consequences
from sayso.reference.kernel import consistent, kernel, plans
from sayso.reference.positions import abstractable, positions_of
from sayso.syntax.native import parse_question


def knowing(question, logic="core"):
    return Knowledge(Deduction(BUILT_IN), logic).learn(question.given)


def positions(text):
    return {tuple(map(int, word.strip("e"))) for word in text.split()}


@pytest.mark.parametrize(
    ("given", "part", "expected"),
    [
        ("senc(senc(m, k), j), (a, b)", "(senc(senc(m, k), j), (a, b))", "e 0 1 10 11"),
        ("senc(senc(m, k), j), j", "senc(senc(m, k), j)", "e 0 1"),
        ("hash(m, n), m", "hash(m, n)", "e"),
        ("m", "hash(m, n)", ""),
        ("m, k", "exists b. senc(m, b) = senc(m, k)", "00 000 001 01 010 011"),
        ("k, a", "pk(k) says p(a, b)", "0 10"),
    ],
)
def test_a_position_is_abstractable_when_all_on_the_way_to_it_is_derivable(given, part, expected):
    question = parse_question(given, part)
    assert abstractable(knowing(question).deduction.derives, question.goal) == positions(expected)


def test_the_positions_of_a_variable_are_its_free_occurrences():
    formula = parse_question("a", "exists x. x says (hash(x) = a and exists y. p(y, x))").goal
    assert positions_of(formula.var, formula.body) == positions("0 1000 1101")
    assert positions_of(formula.var, formula) == positions_of(Bound("other"), formula) == set()


def test_the_kernel_opens_says_only_in_the_extended_logic_and_never_shares_an_eigenvariable():
    given = parse_question("exists x. p(x) and a says exists y. y = b, exists x. p(x)", "a").given
    assert [type(atom) for atom in kernel(given, "core")] == [Pred, Says, Pred]
    first, _, opened, second = kernel(given, "extended")
    assert len({term for term in (*first.args, opened.left, *second.args) if isinstance(term, Eigen)}) == 3


def test_each_says_of_a_goal_is_either_quoted_or_signed():
    goal = parse_question("a", "exists x. a says (p(x) and b says exists y. q(y))").goal
    assert [(len(plan.speakers), len(plan.introduced)) for plan in plans(goal)] == [(0, 1), (1, 1), (2, 2)]


@pytest.mark.parametrize(
    "given",
    [
        "a = b",
        "a in [b]",
        "exists x. x = hash(x)",
        "exists x. x in [0] and x in [1]",
        "exists x, y. x = hash(y) and x in [0]",
    ],
)
def test_contradictory_assumptions_are_refused(given):
    with pytest.raises(ModelError, match="contradict"):
        derivable(parse_question(given, "a"), "core")


def saturated(derives, known, terms, lists):
    """Algorithm 1 word for word, in the core logic: apply every rule to the atoms found until nothing is new."""
    equal = {(atom.left, atom.right) for atom in known if isinstance(atom, Eq)} | {(t, t) for t in terms if derives(t)}
    member = {(atom.term, atom.members) for atom in known if isinstance(atom, Member)}
    alike = [(t, u) for t, u in product(terms, terms) if isinstance(t, App) and isinstance(u, App) and t.fn == u.fn]
    size = -1
    while size < (size := len(equal) + len(member)):
        equal |= {(u, t) for t, u in equal} | {(t, w) for (t, u), (v, w) in product(equal, equal) if u is v or u == v}
        for t, u in alike:
            below = set(zip(t.args, u.args, strict=True))
            if BUILT_IN.is_public(t.fn) and below <= equal:
                equal.add((t, u))
            if (t, u) in equal and set(product((0, 1), range(len(t.args)))) <= abstractable(derives, Eq(t, u)):
                equal |= below
        equal |= {(t, *names) for t, names in member if len(names) == 1}
        member |= {(u, names) for t, names in member for u in terms if (t, u) in equal}
        member |= {(t, one & other) for (t, one), (u, other) in product(member, member) if t == u}
        member |= {(t, names) for t, n in equal for names in lists if n in names and all(map(derives, names))}
    return equal, member


def test_keeping_classes_gives_what_applying_the_rules_one_by_one_gives():
    merged = 0
    for seed in range(30_000, 30_060):
        question = parse_question(*random_question(seed)[:2])
        knowledge = knowing(question)
        known = kernel(knowledge.assertions, "core")
        mentioned = [term for part in (*known, *question.given, question.goal) for term in terms_of(part)]
        terms = [term for term in distinct_subterms(mentioned, set()) if not hides(term)]
        terms += [App("hash", (term,)) for term in terms if isinstance(term, Eigen | Name)][:4]
        if len(terms) > 22 or not consistent(known):
            continue
        numerals = [term for term in terms if isinstance(term, Name) and term.text.isdigit()]
        lists = {frozenset(names) for names in product(numerals, repeat=3)}
        equal, member = saturated(knowledge.deduction.derives, known, terms, lists)
        consequences = Consequences(knowledge.deduction, known, "core")
        assert {pair for pair in product(terms, terms) if consequences.holds(Eq(*pair))} == equal, seed
        assert all(consequences.holds(Member(*pair)) == (pair in member) for pair in product(terms, lists)), seed
        merged += any(left != right for left, right in equal)
    assert merged > 15
