"""Derivability of assertions: a goal follows when it does in every case that is not absurd."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import count

from sayso.model.diagnostics import Diagnostic, ModelError
from sayso.model.formulas import Formula, Logic, Or, Part, public_terms
from sayso.model.question import Question
from sayso.model.terms import Term
from sayso.reference.absurdity import is_absurd
from sayso.reference.deduction import Deduction
from sayso.reference.equalities import Consequences
from sayso.reference.kernel import Atom, consistent, kernel
from sayso.reference.witnesses import Prover


def derivable(question: Question, logic: Logic) -> bool:
    """Raises `ModelError` when the assumptions contradict each other, as the paper's theorems then do not apply."""
    knowledge = Knowledge(Deduction(question.theory), logic).learn(question.given)
    if not consistent(knowledge.cases.known) or knowledge.cases.are_absurd():
        hint = "no values of the hidden variables make them all true; remove or correct one"
        raise ModelError(Diagnostic("the assumptions contradict each other", hint=hint))
    return knowledge.derives(question.goal)


@dataclass(frozen=True)
class Knowledge:
    """The paper's knowledge state: some terms and some assertions."""

    deduction: Deduction
    logic: Logic
    assertions: tuple[Formula, ...] = ()
    tick: Callable[[], None] = lambda: None

    def learn(self, message: Iterable[Part]) -> Knowledge:
        """A term `t` stands for `t = t`, which `eq` gives back, so only the term is kept."""
        parts = list(message)
        assertions = dict.fromkeys([*self.assertions, *(part for part in parts if isinstance(part, Formula))])
        deduction = self.deduction.learn(term for part in parts for term in public_terms(part))
        return replace(self, deduction=deduction, assertions=tuple(assertions))

    def given(self, terms: Sequence[Term]) -> Knowledge:
        """With terms that no message carried. One with variables stands for all its instances."""
        return replace(self, deduction=self.deduction.given(terms)) if terms else self

    def derives(self, goal: Part) -> bool:
        if not isinstance(goal, Formula):
            return self.deduction.derives(goal)
        return all(map(self.deduction.derives, public_terms(goal))) and self.cases.give(goal)

    @cached_property
    def cases(self) -> Cases:
        numbers = count(1)
        return Cases(self, kernel(self.assertions, self.logic, numbers), numbers)


@dataclass(frozen=True)
class Cases:
    """All the cases that agree on the sides taken so far. Each `or` is split in turn, whatever the goal is about."""

    knowledge: Knowledge
    known: list[Atom | Or]
    numbers: Iterator[int]
    """For new eigenvariables."""
    assumed: bool = False
    """A side has been taken. Until then all that is known is true, and so not absurd."""

    def give(self, goal: Formula) -> bool:
        """Taking more sides only adds atoms, so what is absurd or follows here needs no further split."""
        if self._is_absurd or self._prover.proves(goal):
            return True
        return bool(self._sides) and all(side.give(goal) for side in self._sides)

    def are_absurd(self) -> bool:
        return self._is_absurd or (bool(self._sides) and all(side.are_absurd() for side in self._sides))

    @cached_property
    def _sides(self) -> list[Cases]:
        split = next((atom for atom in self.known if isinstance(atom, Or)), None)
        if split is None:
            return []
        rest = [atom for atom in self.known if atom != split]
        return [
            replace(self, known=rest + kernel([side], self.knowledge.logic, self.numbers), assumed=True)
            for side in (split.left, split.right)
        ]

    @cached_property
    def _prover(self) -> Prover:
        deduction, atoms = self.knowledge.deduction, [atom for atom in self.known if not isinstance(atom, Or)]
        return Prover(deduction, Consequences(deduction, atoms, self.knowledge.logic), self.knowledge.tick)

    @cached_property
    def _is_absurd(self) -> bool:
        return self.assumed and is_absurd(self._prover.consequences)
