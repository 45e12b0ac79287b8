"""The proof of a goal whose witnesses have been found."""

from __future__ import annotations

from sayso.logic.classes import meet
from sayso.logic.explain import Explainer
from sayso.logic.facts import Facts
from sayso.logic.witnesses import Witnesses
from sayso.model.formulas import (
    And,
    Eq,
    Exists,
    Formula,
    Member,
    Or,
    Pred,
    Says,
    canonical,
    in_order,
    public_terms,
    signing_key,
    with_witness,
)
from sayso.model.proofs import Proof


class Assembler:
    def __init__(self, facts: Facts, witnesses: Witnesses) -> None:
        self._facts = facts
        self._witnesses = witnesses
        self._explain = Explainer(facts.classes, facts.knowledge)
        self._term_proofs = facts.knowledge.proofs

    def prove(self, goal: Formula, renamed: Formula) -> Proof:
        """`renamed` is the same part of the goal as the solver saw it, and so names the witnesses."""
        stated = None if isinstance(goal, And) else self._facts.stated.get(canonical(goal))
        if stated is not None:
            return stated
        match goal, renamed:
            case And(left, right), And() as both:
                return Proof("and-i", goal, (self.prove(left, both.left), self.prove(right, both.right)))
            case Or() as either, Or() as seen:
                return self._one_side(either, seen)
            case Exists() as hiding, Exists(variable, body):
                witness = self._witnesses.chosen(variable)
                instance = self.prove(with_witness(hiding, witness), body)
                return Proof("exists-i", goal, (instance, *self._term_proofs([witness, *public_terms(goal)])), witness)
            case Says(speaker, said), Says(_, body):
                return Proof("say", goal, (self.prove(said, body), *self._term_proofs([signing_key(speaker)])))
            case Eq(one, other), _:
                return self._explain.equality(one, other)
            case Member() as member, _:
                return self._membership(member)
        assert isinstance(goal, Pred)
        return self._rewritten(goal)

    def _one_side(self, goal: Or, renamed: Or) -> Proof:
        if self._witnesses.sides[id(renamed)]:
            side, other = self.prove(goal.left, renamed.left), goal.right
        else:
            # Where the sides are two spellings of one formula, the rule takes its premise for the left one.
            side = self.prove(goal.right, renamed.right)
            other = goal.right if canonical(goal.left) == canonical(goal.right) else goal.left
        return Proof("or-i", goal, (side, *self._term_proofs(public_terms(other))))

    def _membership(self, goal: Member) -> Proof:
        listings = self._facts.listings(goal.term, goal.members)
        if listings and meet(listings) == goal.members:
            return self._explain.membership(goal.term, listings)
        members = self._term_proofs(in_order(goal.members))
        name = self._facts.classes.shape(goal.term)
        if name is not None and name in goal.members:
            return Proof("wk", goal, (self._explain.equality(goal.term, name), *members))
        return Proof("widen", goal, (self._explain.membership(goal.term, listings), *members))

    def _rewritten(self, goal: Pred) -> Proof:
        group = self._facts.classes.group
        wanted = [group(arg) for arg in goal.args]
        rows = self._facts.table(goal).having((0,), goal.args[0])
        row = next(row for row in rows if [group(term) for term in row.terms] == wanted)
        proof = row.proof
        for index, (old, new) in enumerate(zip(row.terms, goal.args, strict=True)):
            if old != new:
                so_far = Pred(goal.name, goal.args[: index + 1] + row.terms[index + 1 :])
                proof = Proof("rewrite", so_far, (proof, self._explain.equality(old, new)))
        return proof
