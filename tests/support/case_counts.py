"""What an answer or a run owes to `or`. The reference goes through the cases to tell."""

from itertools import count, islice

from sayso.model.formulas import Or, instantiate
from sayso.model.protocol import Send
from sayso.model.runs import Attack, Lose
from sayso.reference.absurdity import is_absurd
from sayso.reference.deduction import Deduction
from sayso.reference.derive import Knowledge
from sayso.reference.equalities import Consequences
from sayso.reference.kernel import consistent, kernel
from sayso.reference.witnesses import Prover

_MOST_CASES = 16
"""No more are looked at, so the counts are lower bounds."""


def counts_for_question(question, proof, logic):
    knowledge = Knowledge(Deduction(question.theory), logic).learn(question.given)
    return {f"questions {name}" for name in _needs(knowledge, proof) | _false_sides(knowledge)}


def counts_for_run(model, found):
    """For an attack, or a run that reaches a goal, with its proofs."""
    run, secret = (found.run, found.proof) if isinstance(found, Attack) else (found, None)
    knowledge, names = Knowledge(Deduction(model.theory), model.logic).given(model.knowledge), set()
    for move in run.moves:
        session = run.sessions[move.session]
        if isinstance(move, Lose):
            knowledge = knowledge.learn([move.term])
        elif isinstance(step := model.roles[session.role].steps[move.step], Send):
            knowledge = knowledge.learn(instantiate(part, session.values) for part in step.message)
        else:
            names.update(*(_needs(knowledge, proof) for proof in move.proofs))
    needs = names | _needs(knowledge, secret) if isinstance(found, Attack) else ()
    return {f"attacks {name}" for name in needs} | {f"goals {name}" for name in _false_sides(knowledge)}


def _needs(knowledge, proof):
    """A rule is needed if the proof uses it and the reference cannot do without it."""
    rules, needed = {step.rule for step in proof.steps()} if proof else set(), set()

    def gives(atoms):
        return Prover(knowledge.deduction, _consequences(knowledge, atoms), knowledge.tick).proves(proof.conclusion)

    if "or-e" in rules and not gives(kernel(knowledge.assertions, knowledge.logic)):
        needed.add("that need or-e")
        if "absurd" in rules and not all(map(gives, _cases(knowledge))):
            needed.add("that need absurd")
    return needed


def _false_sides(knowledge):
    """If the cases that are not absurd cannot all be true at once, one of them rests on a false side."""
    cases = _cases(knowledge)
    if len(cases) == 1:
        return set()
    left = [atoms for atoms in cases if not is_absurd(_consequences(knowledge, atoms))]
    found = {
        "with an absurd case": len(left) < len(cases),
        "with a false side that is not absurd": not consistent(list({atom for atoms in left for atom in atoms})),
        "with an impossible case that is not absurd": not all(map(consistent, left)),
    }
    return {name for name, holds in found.items() if holds}


def _consequences(knowledge, atoms):
    return Consequences(knowledge.deduction, [atom for atom in atoms if not isinstance(atom, Or)], knowledge.logic)


def _cases(knowledge):
    numbers = count(1)

    def split(atoms):
        if (first := next((atom for atom in atoms if isinstance(atom, Or)), None)) is None:
            yield atoms
            return
        for side in (first.left, first.right):
            yield from split([atom for atom in atoms if atom != first] + kernel([side], knowledge.logic, numbers))

    return list(islice(split(kernel(knowledge.assertions, knowledge.logic, numbers)), _MOST_CASES))
