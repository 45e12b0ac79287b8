"""Real attacks and proofs, damaged. Where a damage could leave them valid, the reference says whether it does."""

import random
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import pytest
from support.differential import read_model, search, smallest
from support.random_protocols import random_protocol
from support.random_questions import random_question

from sayso.checker import Rejection, check_answer, check_attack
from sayso.logic.derive import answer
from sayso.logic.prove import prove_attack
from sayso.model.diagnostics import ModelError
from sayso.model.formulas import Formula, free_variables, map_terms, terms_of
from sayso.model.proofs import Proof
from sayso.model.protocol import Recv, Send
from sayso.model.terms import AGENT, Name, substitute, subterms
from sayso.reference.derive import derivable
from sayso.search.query import Break
from sayso.search.searcher import Searcher
from sayso.syntax.native import parse_question

CASES = Path(__file__).parents[1] / "cases"


@pytest.fixture(scope="module")
def proofs():
    """Each as (question, proof, logic)."""
    found = []
    for seed in range(20_000, 20_200):
        given, goal, logic = random_question(seed)
        try:
            question = parse_question(given, goal)
            proof = answer(question, logic).proof
        except ModelError:
            continue
        if proof is not None:
            found.append((question, proof, logic))
    assert len(found) > 80
    return found


@pytest.fixture(scope="module")
def attacks():
    """Smallest attacks, each as (model, attack)."""
    texts = [path.read_text() for path in sorted(CASES.glob("*.sayso"))]
    found = []
    for model in map(read_model, texts + [random_protocol(seed) for seed in range(20_000, 20_030)]):
        for goal in model.goals:
            if size := smallest(model, goal.label):
                run, _ = search(Searcher(model), Break(goal.label), size, model.logic)
                found.append((model, prove_attack(model, goal.label, run, model.logic)))
    assert len(found) > 30
    return found


def rebuilt(proof, change):
    """The proof with `change` applied to each step, whose premises have been changed already."""
    new = {}
    for step in proof.steps():
        new[step] = change(step, replace(step, premises=tuple(new[premise] for premise in step.premises)))
    return new[proof]


def with_step(proof, old, **fields):
    return rebuilt(proof, lambda step, copy: replace(copy, **fields) if step is old else copy)


def renamed(part, names):
    if isinstance(part, Formula):
        return map_terms(part, lambda term: substitute(term, names))
    return part and substitute(part, names)


def rejects(check, *arguments):
    try:
        check(*arguments)
    except Rejection:
        return True
    return False


def test_a_proof_with_an_unknown_rule_or_a_premise_too_few_or_too_many_is_rejected(proofs):
    rng = random.Random(0)
    for question, proof, logic in proofs:
        step = rng.choice(list(proof.steps()))
        damages = [{"rule": "cut"}]
        if step.rule not in ("trans", "int"):  # These may have a premise to spare.
            damages += [{"premises": (*step.premises, proof)}] + [{"premises": step.premises[:-1]}] * bool(
                step.premises
            )
        for fields in damages:
            assert rejects(check_answer, question, with_step(proof, step, **fields), logic), (question, fields)


def test_a_proof_with_a_leaf_in_place_of_a_subproof_of_a_term_is_rejected(proofs):
    tried = 0
    for question, proof, logic in proofs:
        shown = {term for part in question.given for outer in terms_of(part) for term in subterms(outer)}
        for step in proof.steps():
            if step.rule == "compose" and step.conclusion not in shown:
                tried += 1
                assert rejects(check_answer, question, with_step(proof, step, rule="known", premises=()), logic)
    assert tried > 10


def variants(rng, question, proof, logic):
    """The same proof put to a changed question: an assumption gone, the core logic, or one name for another."""
    for index in range(len(question.given)):
        yield replace(question, given=question.given[:index] + question.given[index + 1 :]), proof, logic
    yield question, proof, "core"
    names = [t for part in question.given for term in terms_of(part) for t in subterms(term) if isinstance(t, Name)]
    for _ in range(2 * bool(names)):
        swap = {rng.choice(names): rng.choice(names)}

        def change(_, step, swap=swap):
            return Proof(step.rule, renamed(step.conclusion, swap), step.premises, renamed(step.witness, swap))

        yield replace(question, goal=renamed(question.goal, swap)), rebuilt(proof, change), logic


def test_no_proof_of_something_underivable_is_accepted(proofs):
    rng, invalid = random.Random(0), 0
    for sample in proofs:
        for question, proof, logic in variants(rng, *sample):
            # The rule `say` asks for the signing key alone; the engines also want the speaker derivable.
            speakers = [step.conclusion.speaker for step in proof.steps() if step.rule == "say"]
            if not derivable(replace(question, given=(*question.given, *speakers)), logic):
                invalid += 1
                assert rejects(check_answer, question, proof, logic), question
    assert invalid > 50


def with_moves(attack, moves):
    return replace(attack, run=replace(attack.run, moves=tuple(moves)))


def test_an_attack_with_a_step_dropped_or_repeated_is_rejected(attacks):
    for model, attack in attacks:
        moves = attack.run.moves
        for time, move in enumerate(moves):
            assert rejects(check_attack, model, with_moves(attack, moves[: time + 1] + moves[time:]))
            if any(later.session == move.session for later in moves[time + 1 :]):
                assert rejects(check_attack, model, with_moves(attack, moves[:time] + moves[time + 1 :]))


def test_a_smallest_attack_needs_each_of_its_sessions(attacks):
    for model, attack in attacks:
        for session in range(attack.sessions):
            others = (move for move in attack.run.moves if move.session != session)
            assert rejects(check_attack, model, with_moves(attack, others))


def test_an_attack_with_a_sessions_steps_swapped_is_rejected(attacks):
    for model, attack in attacks:
        moves = attack.run.moves
        for time, (first, second) in enumerate(pairwise(moves)):
            if first.session == second.session:
                swapped = (*moves[:time], second, first, *moves[time + 2 :])
                assert rejects(check_attack, model, with_moves(attack, swapped))


def steps_of(model, attack):
    return [(move, model.roles[attack.run.sessions[move.session].role].steps[move.step]) for move in attack.run.moves]


def test_a_receive_moved_before_the_sends_that_it_uses_is_rejected(attacks):
    tried = 0
    for model, attack in attacks:
        for move, _ in steps_of(model, attack):
            own = [
                (m, step) for m, step in steps_of(model, attack) if m.session == move.session and m.step <= move.step
            ]
            leaves = [step.conclusion for proof in move.proofs for step in proof.steps() if step.rule == "known"]
            learnt = any(getattr(term, "fn", "") in ("senc", "aenc", "sign") for term in leaves)
            if learnt and not any(isinstance(step, Send) for _, step in own):
                tried += 1
                early = [m for m, _ in own]
                moves = early + [m for m in attack.run.moves if m not in early]
                assert rejects(check_attack, model, with_moves(attack, moves))
    assert tried > 5


def test_an_attack_with_a_received_value_swapped_is_rejected(attacks):
    tried = 0
    for model, attack in attacks:
        for move, step in steps_of(model, attack):
            for var in free_variables(step.message[0]) if isinstance(step, Recv) else ():
                tried += 1
                sessions = list(attack.run.sessions)
                other = Name("other", var.sort, "public" if var.sort == AGENT else "intruder", 99)
                sessions[move.session] = replace(
                    sessions[move.session], values=sessions[move.session].values | {var: other}
                )
                assert rejects(check_attack, model, replace(attack, run=replace(attack.run, sessions=tuple(sessions))))
    assert tried > 30
