from collections import Counter

import pytest
from support.forward import Forward
from support.normal_form import EQUALITY_RULES, broken_clauses, strays

from sayso.checker import check_answer
from sayso.checker.rules import RULES, Inference
from sayso.logic.assemble import Assembler
from sayso.logic.context import Context
from sayso.logic.facts import Facts
from sayso.logic.knowledge import intruder_knowledge
from sayso.logic.normal import normalise
from sayso.logic.witnesses import Witnesses
from sayso.model.formulas import Eq, Member, public_terms
from sayso.model.proofs import Proof
from sayso.model.question import SPARE
from sayso.model.terms import Eigen
from sayso.model.theory import BUILT_IN
from sayso.syntax.native import parse_question

SEEDS = range(30)


def assert_valid(proof, world):
    """Each step follows by its rule, and each leaf is in the kernel."""
    axioms = {step.conclusion for atom in world.atoms for step in atom.steps() if step.rule == "ax"}
    public = {SPARE, *(term for part in world.given for term in public_terms(part))}
    for step in proof.steps():
        RULES[step.rule](Inference(BUILT_IN, step.conclusion, [p.conclusion for p in step.premises], step.witness))
        assert step.rule != "ax" or step.conclusion in axioms
        assert step.rule != "known" or step.conclusion in public or isinstance(step.conclusion, Eigen)


def assert_has_subterm_property(proof, world):
    terms = [SPARE, *(term for part in world.given for term in public_terms(part))]
    assert not strays(proof, terms, [atom.conclusion for atom in world.atoms])


@pytest.mark.parametrize("logic", ["core", "extended"])
def test_any_proof_becomes_a_normal_proof_of_the_same_conclusion(logic):
    broken = Counter()
    for seed in SEEDS:
        world = Forward(seed, logic)
        for proof in world.grow(300)[-25:]:
            broken.update(broken_clauses(proof))
            normal = normalise(proof, world.knowledge)
            assert normal.conclusion == proof.conclusion
            assert_valid(normal, world)
            assert not broken_clauses(normal)
    assert sorted(broken) == [1, 2, 3, 4, 5, 6, 7]


def test_a_normalised_equality_proof_stays_within_the_terms_and_lists_of_its_question():
    for seed in SEEDS:
        world = Forward(seed, "core")
        for proof in world.grow(300)[-25:]:
            if proof.rule in EQUALITY_RULES:
                assert_has_subterm_property(normalise(proof, world.knowledge), world)


def test_the_proofs_that_derivation_finds_are_normal_and_stay_within_their_question():
    for seed in SEEDS:
        world = Forward(seed, "core")
        facts = Facts(world.kernel, world.knowledge)
        assembler = Assembler(facts, Witnesses(facts.classes, world.knowledge))
        for goal in [proof.conclusion for proof in world.grow(150)[-15:] if proof.rule in EQUALITY_RULES]:
            proof = normalise(assembler.prove(goal, goal), world.knowledge)
            assert_valid(proof, world)
            assert not broken_clauses(proof)
            assert_has_subterm_property(proof, world)


def test_normalising_twice_changes_nothing_more():
    for seed in SEEDS[:10]:
        world = Forward(seed, "extended")
        for proof in world.grow(300)[-25:]:
            once = normalise(proof, world.knowledge)
            twice = normalise(once, world.knowledge)
            assert {(s.rule, s.conclusion) for s in twice.steps()} == {(s.rule, s.conclusion) for s in once.steps()}


def context_of(question):
    context = Context(intruder_knowledge(question.theory), "core")
    for part in question.given:
        context.learn(part)
    return context


def test_a_proof_far_deeper_than_the_call_stack_is_normalised():
    question = parse_question("a = a", "a = a")
    proof = Proof("ax", question.goal)
    for _ in range(25_000):
        proof = Proof("sym", question.goal, (proof,))
    assert normalise(proof, context_of(question).knowledge).rule == "ax"


def test_the_papers_normal_form_does_not_give_its_subterm_property_for_lists():
    """`subst` hides a `wk` from the `int` below it, so clause 6 holds while the list [0, 5] comes from nowhere."""
    question = parse_question("0 in [0, 1], 0 = 0, 5", "0 in [0]")
    listed, same, five = question.given
    zero = same.left
    knowledge = context_of(question).knowledge
    stray = Member(zero, frozenset([zero, five]))
    weakened = Proof("wk", stray, (Proof("ax", same), *knowledge.proofs([zero, five])))
    proof = Proof("int", question.goal, (Proof("subst", stray, (weakened, Proof("ax", same))), Proof("ax", listed)))
    check_answer(question, proof, "core")
    assert not broken_clauses(proof)
    assert strays(proof, [five], [listed, same]) == {stray.members}

    normal = normalise(proof, knowledge)
    check_answer(question, normal, "core")
    assert not strays(normal, [five], [listed, same])


def test_normalisation_needs_consistent_assumptions_but_is_valid_without():
    """The only way from one `hash` to the other leads through `cons` on `pk`, so no proof meets clause 7."""
    question = parse_question("hash(a) = pk(c), c = d, pk(d) = hash(b), a, b", "a = b")
    first, middle, last, a, b = question.given
    knowledge = context_of(question).knowledge
    lifted = Proof("cons", Eq(first.right, last.left), (Proof("ax", middle),))
    chain = Proof("trans", Eq(first.left, last.right), (Proof("ax", first), lifted, Proof("ax", last)))
    normal = normalise(Proof("proj", question.goal, (chain, *knowledge.proofs([a, b]))), knowledge)
    check_answer(question, normal, "core")
    assert broken_clauses(normal) == {7}
