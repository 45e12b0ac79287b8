"""Proofs written out step by step: one that each rule accepts, and one for each way of misusing it."""

from dataclasses import replace

import pytest
from support.imports import sayso_imports

import sayso.checker
from sayso.checker import Rejection, check_answer
from sayso.checker.falsehood import is_visibly_false
from sayso.checker.rules import RULES
from sayso.model.formulas import And, Eq, Exists, Formula, Member, Or, Says, map_terms, public_terms, with_witness
from sayso.model.proofs import EXTENDED_RULES, Proof
from sayso.model.question import SPARE, Question
from sayso.model.terms import EXP, App, Bound, Eigen, Name, Var, app, substitute
from sayso.model.theory import BUILT_IN, POWER, Theory
from sayso.syntax.native import parse_question

Y, Z, X = Eigen("y", 1), Eigen("z", 2), Bound("x")


def part(text):
    """The names y and z are eigenvariables."""
    if not isinstance(text, str):
        return text
    parsed = parse_question("a", text).goal
    eigen = {Name(var.name, None, "private"): var for var in (Y, Z)}
    return (
        map_terms(parsed, lambda t: substitute(t, eigen)) if isinstance(parsed, Formula) else substitute(parsed, eigen)
    )


def by(rule, conclusion, *premises, witness=None):
    """A premise given as text is a leaf."""
    premises = tuple(premise if isinstance(premise, Proof) else leaf(premise) for premise in premises)
    return Proof(rule, part(conclusion), premises, witness and part(witness))


def leaf(text):
    return Proof("ax" if isinstance(part(text), Formula) else "known", part(text))


def check(given, proof, logic="extended"):
    check_answer(replace(parse_question(given, "a"), goal=proof.conclusion), proof, logic)


def hiding(formula, witness):
    """`exists-i` with a leaf for every premise."""
    return by(
        "exists-i", formula, with_witness(formula, part(witness)), witness, *public_terms(formula), witness=witness
    )


HASHED = "exists x. hash(x) = hash(m)"
REOPENED = hiding(part("exists w. hash(w) = hash(m)"), "y")

EITHER = Or(part("p(a) and q(a)"), part("q(a) and p(b)"))
BOTH_CASES = by("and-e", "q(a)", EITHER.left), by("and-e", "q(a)", EITHER.right)

VALID = {
    "known": ("a", leaf(SPARE)),
    "compose": ("a", by("compose", "hash(a)", "a")),
    "destruct": ("senc(m, k), k", by("destruct", "m", "senc(m, k)", "k")),
    "ax": (HASHED, leaf("exists w. hash(w) = hash(m)")),
    "eq": ("a", by("eq", "a = a", "a")),
    "cons": ("a = b, c = d", by("cons", "senc(a, c) = senc(b, d)", "a = b", "c = d")),
    "sym": ("a = b", by("sym", "b = a", "a = b")),
    "trans": ("a = b, b = c, c = d", by("trans", "a = d", "a = b", "b = c", "c = d")),
    "proj": ("hash(a) = hash(b), a, b", by("proj", "a = b", "hash(a) = hash(b)", "a", "b")),
    "and-i": ("p(a), q(a)", by("and-i", "p(a) and q(a)", "p(a)", "q(a)")),
    "and-e": ("p(a) and q(a)", by("and-e", "q(a)", "p(a) and q(a)")),
    "subst": ("a in [0, 1], a = b", by("subst", "b in [0, 1]", "a in [0, 1]", "a = b")),
    "exists-i": ("p(senc(m, k)), m, k", hiding(part("exists x. p(senc(x, k))"), "m")),
    "exists-e": (HASHED, by("exists-e", REOPENED.conclusion, HASHED, REOPENED, witness="y")),
    "say": ("p(a), k", by("say", "pk(k) says p(a)", "p(a)", "k")),
    "prom": ("a in [0]", by("prom", "a = 0", "a in [0]")),
    "int": ("a in [0, 1], a in [0, 2]", by("int", "a in [0]", "a in [0, 1]", "a in [0, 2]")),
    "wk": ("a = 0, 1", by("wk", "a in [0, 1]", "a = 0", "0", "1")),
    "or-i": ("p(a), b", by("or-i", Or(part("q(b)"), part("p(a)")), "p(a)", "b")),
    "or-e": ("(p(a) and q(a)) or (q(a) and p(b))", by("or-e", "q(a)", EITHER, *BOTH_CASES)),
    "absurd": ("a = b", by("absurd", "p(a)", "a = b", "a")),
    "open": ("b says p(a)", by("open", "p(a)", "b says p(a)")),
    "widen": ("a in [0], 1", by("widen", "a in [0, 1]", "a in [0]", "0", "1")),
    "rewrite": ("p(a, a), a = b", by("rewrite", "p(a, b)", "p(a, a)", "a = b")),
}

A, K = part("a"), part("k")
UNRELATED = f"{HASHED}, exists x. pk(x) = pk(n)"
LINKED = by("and-i", "hash(y) = hash(m) and pk(y) = pk(n)", "hash(y) = hash(m)", "pk(y) = pk(n)")
SHARED = by("exists-i", "exists x. hash(x) = hash(m) and pk(x) = pk(n)", LINKED, "y", "hash(m)", "pk(n)", witness="y")
INNER = by("exists-e", SHARED.conclusion, "exists x. pk(x) = pk(n)", SHARED, witness="y")

INVALID = [
    ("not in the context", "p(a)", by("or-i", Or(part("q(b)"), part("p(a)")), "p(a)", "b")),
    ("1 premises, not 2", "p(a)", by("or-i", Or(part("q(b)"), part("p(a)")), "p(a)")),
    ("nor in scope", VALID["or-e"][0], by("or-e", "q(a)", EITHER, *BOTH_CASES[::-1])),
    ("nor in scope", VALID["or-e"][0], by("or-e", "q(a)", EITHER, BOTH_CASES[0], BOTH_CASES[0])),
    ("only assertions", "a = b", by("absurd", "a", "a = b", "a")),
    ("not in the context", "a = b", by("absurd", "p(c)", "a = b", "c")),
    ("not visibly false", "a = a", by("absurd", "p(a)", "a = a", "a")),
    ("not in the context", "hash(a)", leaf("a")),
    ("not in the context", "a", leaf(Name("spare", None, "intruder", 2))),
    ("not in the context", "a", leaf(Var("a"))),
    ("nor in scope", "p(a)", leaf("p(b)")),
    ("nor in scope", "p(a) and q(a)", leaf("p(a)")),
    ("nor in scope", HASHED, REOPENED),
    ("is for assertions", "a", by("ax", "a")),
    ("is for assertions", "p(a)", by("known", "p(a)")),
    ("no public function", "a", by("compose", "sk(a)", "a")),
    ("no public function", "a", by("compose", app("hash", A, A), "a", "a")),
    ("no public function", "a", by("compose", app("undeclared", A), "a")),
    ("no rule takes it out", "senc(m, k), j", by("destruct", "m", "senc(m, k)", "j")),
    ("no rule takes it out", "senc(m, k)", by("destruct", "m", "senc(m, k)")),
    ("no rule takes it out", "sign(m, k)", by("destruct", "k", "sign(m, k)")),
    ("no rule takes it out", "aenc(m, k), k", by("destruct", "m", "aenc(m, k)", "k")),
    ("sides differ", "a, b", by("eq", "a = b", "a")),
    ("no public function", "a", by("cons", "sk(a) = sk(a)", "a = a")),
    ("differ at the top", "a", by("cons", "hash(a) = pk(a)", "a = a")),
    ("needs the premise", "a = b", by("sym", "a = b", "a = b")),
    ("needs the premise", "a = b, c = d", by("trans", "a = d", "a = b", "c = d")),
    ("two premises or more", "a = b", by("trans", "a = b", "a = b")),
    ("1 premises, not 3", "hash(a) = hash(b)", by("proj", "a = b", "hash(a) = hash(b)")),
    ("not in the context", "hash(a) = hash(b), a", by("proj", "a = b", "hash(a) = hash(b)", "a", "b")),
    ("equates no two", "(a, b) = (c, d)", by("proj", "a = d", "(a, b) = (c, d)")),
    ("needs the premise", "p(a), q(a)", by("and-i", "q(a) and p(a)", "p(a)", "q(a)")),
    ("no side of", "p(a) and q(a)", by("and-e", "p(b)", "p(a) and q(a)")),
    ("not a list membership", "p(a), a = b", by("subst", "p(b)", "p(a)", "a = b")),
    ("needs the premise", "a in [0, 1], a = b", by("subst", "b in [0]", "a in [0, 1]", "a = b")),
    ("not in the context", "p(senc(m, k)), k", hiding(part("exists x. p(senc(x, k))"), "m")),
    ("not in the context", "p(senc(m, k)), m", hiding(part("exists x. p(senc(x, k))"), "m")),
    (
        "2 premises, not 3",
        "p(senc(m, k)), m",
        by("exists-i", "exists x. p(senc(x, k))", "p(senc(m, k))", "m", witness="m"),
    ),
    ("names no witness", "p(a)", by("exists-i", "exists x. p(x)", "p(a)", "a")),
    ("no public function", "sk(a) = sk(a), a", hiding(Exists(X, Eq(app("sk", X), app("sk", A))), "a")),
    ("inside a speaker", "pk(k) says a = a, k", hiding(Exists(X, Says(app("pk", X), Eq(A, A))), "k")),
    ("escapes", HASHED, by("exists-e", "hash(y) = hash(m)", HASHED, "hash(y) = hash(m)", witness="y")),
    ("not an eigenvariable", HASHED, by("exists-e", HASHED, HASHED, HASHED, witness="m")),
    ("not fresh", HASHED, by("exists-e", REOPENED.conclusion, "exists x. pk(x) = pk(m)", REOPENED, witness="y")),
    ("not fresh", UNRELATED, by("exists-e", SHARED.conclusion, HASHED, INNER, witness="y")),
    ("nor in scope", HASHED, by("exists-e", REOPENED.conclusion, HASHED, REOPENED, witness="z")),
    ("already occurs", "a", by("exists-e", "a = a", "exists x. x = hash(y)", "a = a", witness="y")),
    ("outside its `exists`", "exists x. x = x", leaf(Exists(X, Eq(X, Bound("#0"))))),
    ("needs the premise", "p(a), pk(k)", by("say", "pk(k) says p(a)", "p(a)", "pk(k)")),
    ("needs the premise", "p(a), b", by("say", "b says p(a)", "p(a)", "b")),
    ("no public function", "a", by("say", Says(app("pk"), Eq(A, A)), "a = a", "a")),
    ("needs the premise", "a in [0, 1]", by("prom", "a = 0", "a in [0, 1]")),
    ("do not meet", "a in [0, 1], a in [0, 1, 2]", by("int", "a in [0]", "a in [0, 1]", "a in [0, 1, 2]")),
    ("do not meet", "a in [0], a in [1]", by("int", "a in [0]", "a in [0]", "a in [1]")),
    ("needs the premise", "a in [0, 1], b in [0, 2]", by("int", "a in [0]", "a in [0, 1]", "b in [0, 2]")),
    ("not in the list", "a = 0, 1", by("wk", "a in [1]", "a = 0", "1")),
    ("not in the context", "a = 0", by("wk", "a in [0, 1]", "a = 0", "0", "1")),
    ("not what is said", "b says (p(a) and q(a))", by("open", "p(a)", "b says (p(a) and q(a))")),
    ("lacks a member", "a in [0, 1]", by("widen", "a in [0]", "a in [0, 1]", "0")),
    ("not in the context", "a in [0]", by("widen", "a in [0, 1]", "a in [0]", "0", "1")),
    ("one argument", "p(a, a), a = b", by("rewrite", "p(b, b)", "p(a, a)", "a = b")),
    ("one argument", "p(hash(a)), a = b", by("rewrite", "p(hash(b))", "p(hash(a))", "a = b")),
    ("no such rule", "a", by("cut", "a", "a")),
    ("takes no witness", "a", by("known", "a", witness="a")),
]


def test_the_checker_imports_only_the_data_model():
    assert sayso_imports(sayso.checker) == {"checker", "model"}


@pytest.mark.parametrize("rule", RULES)
def test_each_rule_accepts_its_own_use(rule):
    given, proof = VALID[rule]
    assert proof.rule == rule
    check(given, proof)
    if rule not in EXTENDED_RULES:
        check(given, proof, "core")


@pytest.mark.parametrize("rule", EXTENDED_RULES)
def test_the_core_logic_has_no_extended_rule(rule):
    with pytest.raises(Rejection, match=f"rule `{rule}`.*extended logic"):
        check(*VALID[rule], "core")


@pytest.mark.parametrize("rule", RULES)
def test_a_step_is_not_valid_under_another_rules_name(rule):
    given, proof = VALID[rule]
    for other in RULES.keys() - {rule, "absurd"}:  # Some of these assumptions are visibly false.
        with pytest.raises(Rejection):
            check(given, replace(proof, rule=other))


@pytest.mark.parametrize(("reason", "given", "proof"), INVALID)
def test_a_misused_rule_is_rejected_with_the_reason(reason, given, proof):
    with pytest.raises(Rejection, match=reason):
        check(given, proof)


def test_a_proof_of_something_else_is_rejected():
    with pytest.raises(Rejection, match="of `a`, not of `b`"):
        check_answer(parse_question("a, b", "b"), leaf("a"), "core")


@pytest.mark.parametrize(
    ("atom", "derived", "expected"),
    [
        ("hash(a) = hash(b)", "", True),
        ("y = a", "a", False),
        ("hash(y) = senc(m, k)", "y m", False),
        ("hash(y) = senc(m, k)", "y m k", True),
        ("hash(y) = a", "y", True),
        ("hash(y) = hash(a)", "y a", False),
        ("hash(y) = sk(a)", "y a", False),
        ("y = hash(pk(y))", "y pk(y)", True),
        ("y = senc(y, k)", "y", False),
        ("hash(a) in [a]", "", True),
        ("hash(y) in [a]", "y", True),
        ("y in [a]", "y a", False),
        ("a in [a, b]", "", False),
        (Member(Y, frozenset()), "", True),
        (Eq(app("hash", Y), App(EXP, (A, K))), "y a k", False),
        ("p(a)", "a", False),
    ],
)
def test_an_atom_is_visibly_false_only_by_what_is_open_to_view(atom, derived, expected):
    theory = Theory(BUILT_IN.functions | {EXP: POWER}, BUILT_IN.rules)
    assert is_visibly_false(part(atom), theory, set(map(part, derived.split())).__contains__) == expected


def test_an_unknown_logic_is_rejected():
    with pytest.raises(Rejection, match="no logic"):
        check("a", leaf("a"), "classical")


def test_a_shared_premise_must_be_in_scope_wherever_it_is_used():
    inside = VALID["exists-e"][1]
    both = And(inside.conclusion, REOPENED.conclusion)
    check(HASHED, by("and-i", both, inside, inside))
    with pytest.raises(Rejection, match="nor in scope"):
        check(HASHED, by("and-i", both, inside, REOPENED))


def test_deep_and_heavily_shared_proofs_need_no_recursion():
    proof = leaf("a = a")
    for _ in range(20_000):
        proof = Proof("trans", proof.conclusion, (proof, proof))
    check("a", proof)


def test_thousands_of_eigenvariables_can_be_in_scope_at_once():
    given = [Exists(X, Eq(X, Name(f"n{i}", None, "private"))) for i in range(2000)]
    proof = Proof("eq", Eq(SPARE, SPARE), (leaf(SPARE),))
    goal = proof.conclusion
    for index, formula in enumerate(given):
        used = leaf(with_witness(formula, Eigen("x", index)))
        proof = by("and-e", goal, by("and-i", And(goal, used.conclusion), proof, used))
    for index, formula in enumerate(given):
        proof = by("exists-e", goal, formula, proof, witness=Eigen("x", index))
    check_answer(Question(BUILT_IN, tuple(given), goal), proof, "core")
    with pytest.raises(Rejection, match="n1999"):
        check_answer(Question(BUILT_IN, tuple(given[:-1]), goal), proof, "core")


def test_a_huge_term_is_cut_short_in_the_message():
    term = K
    for _ in range(5000):
        term = app("senc", term, term)
    with pytest.raises(Rejection) as caught:
        check("a", leaf(Exists(X, Eq(X, term))))
    assert len(str(caught.value)) < 2000
