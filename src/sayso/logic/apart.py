"""A goal whose `exists` spans conjuncts that share no witness, as several goals whose cases add up.

The goal follows exactly when each strand does: `exists-e` and `exists-i` lead from either to the other.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce

from sayso.logic.kernel import Kernel
from sayso.logic.knowledge import Knowledge
from sayso.logic.lemmas import Lemma
from sayso.model.formulas import And, Exists, Formula, public_terms, terms_of, with_witness
from sayso.model.proofs import Proof
from sayso.model.question import SPARE
from sayso.model.terms import Bound, Eigen, Term, distinct_subterms


class Strands:
    def __init__(self, goal: Exists) -> None:
        self._goal = goal
        self._variables: list[Bound] = []
        body: Formula = goal
        while isinstance(body, Exists) and body.var not in self._variables:
            self._variables.append(body.var)
            body = body.body
        groups: list[tuple[set[Term], list[Formula]]] = []
        for conjunct in _conjuncts(body):
            used, joined = set(distinct_subterms(terms_of(conjunct), set())) & {*self._variables}, [conjunct]
            for group in [group for group in groups if group[0] & used]:
                groups.remove(group)
                used, joined = used | group[0], group[1] + joined
            groups.append((used, joined))
        self._hidden = [[var for var in self._variables if var in used] for used, _ in groups]
        self.goals = [_hiding(hidden, joined) for hidden, (_, joined) in zip(self._hidden, groups, strict=True)]

    def join(self, lemmas: Sequence[Lemma], kernel: Kernel, knowledge: Knowledge) -> Lemma:
        """From a lemma for each of `goals`: name their witnesses, take them apart, and put the goal together."""
        opened: list[tuple[Proof, Eigen]] = []
        witnesses: dict[Bound, Term] = {}
        at_hand: dict[Formula, Proof] = {}
        for formula, hidden, lemma in zip(self.goals, self._hidden, lemmas, strict=True):
            body, proof = formula, lemma.proof
            for var in hidden:
                assert isinstance(body, Exists)
                witnesses[var] = witness = kernel.new_witness(var, proof)
                opened.append((proof, witness))
                body = with_witness(body, witness)
                proof = Proof("ax", body)
            _take_apart(body, proof, at_hand)
        proof = _hide(self._goal, [witnesses.get(var, SPARE) for var in self._variables], at_hand, knowledge)
        for source, witness in reversed(opened):
            proof = Proof("exists-e", self._goal, (source, proof), witness)
        scopes = {scope for lemma in lemmas for scope in lemma.scopes}
        return Lemma(proof, scopes, frozenset(fork for lemma in lemmas for fork in lemma.splits))


def _conjuncts(formula: Formula) -> list[Formula]:
    return [*_conjuncts(formula.left), *_conjuncts(formula.right)] if isinstance(formula, And) else [formula]


def _hiding(hidden: list[Bound], conjuncts: list[Formula]) -> Formula:
    formula: Formula = reduce(And, conjuncts)
    for var in reversed(hidden):
        formula = Exists(var, formula)
    return formula


def _take_apart(formula: Formula, proof: Proof, at_hand: dict[Formula, Proof]) -> None:
    at_hand[formula] = proof
    if isinstance(formula, And):
        for side in (formula.left, formula.right):
            _take_apart(side, Proof("and-e", side, (proof,)), at_hand)


def _hide(goal: Formula, witnesses: list[Term], at_hand: dict[Formula, Proof], knowledge: Knowledge) -> Proof:
    if witnesses:
        assert isinstance(goal, Exists)
        instance = _hide(with_witness(goal, witnesses[0]), witnesses[1:], at_hand, knowledge)
        return Proof("exists-i", goal, (instance, *knowledge.proofs([witnesses[0], *public_terms(goal)])), witnesses[0])
    if isinstance(goal, And) and goal not in at_hand:
        return Proof("and-i", goal, tuple([_hide(side, [], at_hand, knowledge) for side in (goal.left, goal.right)]))
    return at_hand[goal]
