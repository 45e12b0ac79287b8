"""A growing set of known terms and assertions, and what follows from it."""

from __future__ import annotations

from collections.abc import Callable
from itertools import count
from typing import Final

from sayso.logic.assemble import Assembler
from sayso.logic.facts import Facts
from sayso.logic.kernel import Kernel
from sayso.logic.knowledge import Knowledge
from sayso.logic.normal import normalise
from sayso.logic.solver import Solver
from sayso.logic.witnesses import rename_apart
from sayso.model.formulas import And, Exists, Formula, Logic, Part, Says, canonical, public_terms, with_witness
from sayso.model.proofs import Proof
from sayso.model.question import SPARE
from sayso.model.terms import Bound

_MOST_TRIALS: Final = 50
"""How many smaller goals are tried in search of the part that fails. After that, the rest is left as it is."""


class Context:
    """Terms are closed as they come. The work on assertions waits until a goal calls for it."""

    def __init__(self, knowledge: Knowledge, logic: Logic) -> None:
        self.knowledge = knowledge
        self.kernel = Kernel(logic)
        self._facts: Facts | None = None

    def learn(self, part: Part) -> None:
        self._facts = None
        if isinstance(part, Formula):
            self.kernel.assume(part)
            for term in public_terms(part):
                self.knowledge.learn(term)
        else:
            self.knowledge.learn(part)

    @property
    def facts(self) -> Facts:
        if self._facts is None:
            self._facts = Facts(self.kernel, self.knowledge)
        return self._facts

    def holds(self, goal: Part) -> bool:
        """Whether the goal is derivable. Cheaper than asking for the proof."""
        if not isinstance(goal, Formula):
            return self.knowledge.derives(goal)
        return canonical(goal) in self.kernel.stated or self._solve(rename_apart(goal)) is not None

    def prove(self, goal: Part) -> Proof | None:
        """A normal proof of the goal, if it is derivable."""
        if not isinstance(goal, Formula):
            return self.knowledge.proof(goal)
        proof = self.kernel.stated.get(canonical(goal))
        if proof is None:
            renamed = rename_apart(goal)
            solver = self._solve(renamed)
            if solver is None:
                return None
            proof = normalise(Assembler(self.facts, solver.witnesses).prove(goal, renamed), self.knowledge)
        return self.kernel.discharge(proof, goal)

    def missing(self, goal: Part) -> Part:
        """The smallest part of an underivable goal that fails: a term if one is lacking, else an assertion."""
        for term in public_terms(goal):
            if not self.knowledge.derives(term):
                return self.knowledge.obstacles(term)[-1]
        assert isinstance(goal, Formula)
        trials = count()
        return self._pare(goal, lambda formula: next(trials) < _MOST_TRIALS and not self.holds(formula))

    def _solve(self, goal: Formula) -> Solver | None:
        # For a well-formed goal, abstractability asks no more than that its public terms be derivable.
        if not all(self.knowledge.derives(term) for term in public_terms(goal)):
            return None
        solver = Solver(self.facts)
        return solver if solver.solve(goal) else None

    def _pare(self, formula: Formula, fails: Callable[[Formula], bool]) -> Formula:
        """Drop what the failure does not need. `fails` judges the whole goal with a formula in this one's place."""
        match formula:
            case And(left, right):
                for side in (left, right):
                    if fails(side):
                        return self._pare(side, fails)
                first = self._pare(left, lambda part: fails(And(part, right)))
                return And(first, self._pare(right, lambda part: fails(And(first, part))))
            case Exists(variable, body):
                pared = Exists(variable, self._pare(body, lambda part: fails(Exists(variable, part))))
                return pared.body if with_witness(pared, SPARE) == pared.body else pared
            case Says(speaker, body) if not isinstance(speaker, Bound) and self.facts.can_sign(speaker) and fails(body):
                return self._pare(body, fails)
        return formula
