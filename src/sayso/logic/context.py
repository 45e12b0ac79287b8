"""A growing set of known terms and assertions, and what follows from it."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from itertools import count, takewhile
from typing import TYPE_CHECKING, Final

from sayso.logic.kernel import Kernel, close
from sayso.logic.knowledge import Knowledge
from sayso.model.formulas import And, Eq, Exists, Formula, Logic, Or, Part, Says, canonical, public_terms, with_witness
from sayso.model.proofs import Proof
from sayso.model.question import SPARE
from sayso.model.terms import Bound

if TYPE_CHECKING:
    from sayso.logic.cases import Cases
    from sayso.logic.facts import Facts
    from sayso.logic.lemmas import Lemma

_MOST_TRIALS: Final = 50
"""How many smaller goals are tried in search of the part that fails. After that, the rest is left as it is."""
_MOST_SPLITS: Final = 16
"""A proof that splits more disjunctions is not searched for one that it can do without."""
_FEW_STRANDS: Final = 3
"""The cases of so few independent parts of a goal may multiply, which spares the proof a detour."""


class Context:
    """Terms are closed as they come. The work on assertions waits until a goal calls for it."""

    def __init__(self, knowledge: Knowledge, logic: Logic) -> None:
        self.knowledge = knowledge
        self.kernel = Kernel(logic)
        self._facts: Facts | None = None
        self._cases: Cases | None = None

    def learn(self, part: Part) -> None:
        self._facts = self._cases = None
        if isinstance(part, Formula):
            self.kernel.assume(part)
            for term in public_terms(part):
                self.knowledge.learn(term)
        else:
            self.knowledge.learn(part)

    @property
    def facts(self) -> Facts:
        if self._facts is None:
            from sayso.logic.facts import Facts

            self._facts = Facts(self.kernel, self.knowledge)
        return self._facts

    @property
    def cases(self) -> Cases:
        if self._cases is None:
            from sayso.logic.cases import Cases

            self._cases = Cases(self.kernel, self.knowledge)
        return self._cases

    def is_absurd(self) -> bool:
        """Whether there is an `or` to split, and every case is absurd."""
        return bool(self.kernel.forks) and self.cases.argue(Eq(SPARE, SPARE), lambda _: None) is not None

    def holds(self, goal: Part) -> bool:
        """Whether the goal is derivable. Cheaper than asking for the proof."""
        if not isinstance(goal, Formula):
            return self.knowledge.derives(goal)
        if canonical(goal) in self.kernel.stated:
            return True
        if not self._has_terms(goal):
            return False
        if self.kernel.forks:
            return self._argue(goal, sparingly=False) is not None
        from sayso.logic.solver import Solver
        from sayso.logic.witnesses import rename_apart

        return Solver(self.facts).solve(rename_apart(goal))

    def prove(self, goal: Part) -> Proof | None:
        """A normal proof of the goal, if it is derivable."""
        if not isinstance(goal, Formula):
            return self.knowledge.proof(goal)
        if (stated := self.kernel.stated.get(canonical(goal))) is not None:
            return self.kernel.discharge(stated, goal)
        lemma = self._argue(goal, sparingly=True) if self._has_terms(goal) else None
        return None if lemma is None else close(lemma.proof, goal, lemma.scopes)

    def missing(self, goal: Part) -> Part:
        """The smallest part of an underivable goal that fails: a term if one is lacking, else an assertion."""
        for term in public_terms(goal):
            if not self.knowledge.derives(term):
                return self.knowledge.obstacles(term)[-1]
        assert isinstance(goal, Formula)
        trials = count()
        return self._pare(goal, lambda formula: next(trials) < _MOST_TRIALS and not self.holds(formula))

    def _has_terms(self, goal: Formula) -> bool:
        """For a well-formed goal, abstractability asks no more than that its public terms be derivable."""
        return all(self.knowledge.derives(term) for term in public_terms(goal))

    def _argue(self, goal: Formula, *, sparingly: bool) -> Lemma | None:
        """Without a split if that can be done. `sparingly` tries to do without each split that it has made."""
        from sayso.logic.lemmas import Lemma, both

        if self.kernel.forks and isinstance(goal, And):
            # Apart, the cases of the two sides add up. Together they would multiply.
            left = self._argue(goal.left, sparingly=sparingly)
            right = left and self._argue(goal.right, sparingly=sparingly)
            return both(goal, left, right) if left and right else None
        from sayso.logic.witnesses import rename_apart

        in_one_case = partial(_prove_from, goal, rename_apart(goal))
        if (proof := in_one_case(self.facts)) is not None:
            return Lemma(proof, self.kernel.scopes(proof))
        if len(self.kernel.forks) > _FEW_STRANDS and isinstance(goal, Exists):
            from sayso.logic.apart import Strands

            if len((strands := Strands(goal)).goals) > _FEW_STRANDS:
                lemmas = list(takewhile(bool, (self._argue(each, sparingly=sparingly) for each in strands.goals)))
                proved = len(lemmas) == len(strands.goals)
                return strands.join(list(filter(None, lemmas)), self.kernel, self.knowledge) if proved else None
        lemma = self.cases.argue(goal, in_one_case) if self.kernel.forks else None
        if lemma is not None and sparingly and 1 < len(lemma.splits) <= _MOST_SPLITS:
            from sayso.logic.cases import Cases

            for fork in sorted(lemma.splits, key=lambda fork: -fork.number):
                if fork in lemma.splits:
                    lemma = Cases(self.kernel, self.knowledge, lemma.splits - {fork}).argue(goal, in_one_case) or lemma
        return lemma

    def _pare(self, formula: Formula, fails: Callable[[Formula], bool]) -> Formula:
        """Drop what the failure does not need. `fails` judges the whole goal with a formula in this one's place."""
        match formula:
            case And(left, right):
                for side in (left, right):
                    if fails(side):
                        return self._pare(side, fails)
                first = self._pare(left, lambda part: fails(And(part, right)))
                return And(first, self._pare(right, lambda part: fails(And(first, part))))
            case Or(left, right):
                first = self._pare(left, lambda part: fails(Or(part, right)))
                return Or(first, self._pare(right, lambda part: fails(Or(first, part))))
            case Exists(variable, body):
                pared = Exists(variable, self._pare(body, lambda part: fails(Exists(variable, part))))
                return pared.body if with_witness(pared, SPARE) == pared.body else pared
            case Says(speaker, body) if not isinstance(speaker, Bound) and self.facts.can_sign(speaker) and fails(body):
                return self._pare(body, fails)
        return formula


def _prove_from(goal: Formula, renamed: Formula, facts: Facts) -> Proof | None:
    """A normal proof that splits no `or` and closes no scope."""
    from sayso.logic.solver import Solver

    solver = Solver(facts)
    if not solver.solve(renamed):
        return None
    from sayso.logic.assemble import Assembler
    from sayso.logic.normal import normalise

    return normalise(Assembler(facts, solver.witnesses).prove(goal, renamed), facts.knowledge)
