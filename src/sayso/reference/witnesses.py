"""Derivability in one case: choose which hereditary atoms to prove, guess small witnesses, and run Algorithm 1."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from typing import TypeAlias, cast

from sayso.model.formulas import Exists, Formula, free_variables, instantiate, signing_key, terms_of
from sayso.model.question import SPARE
from sayso.model.speakers import spellings
from sayso.model.terms import App, Term, Var, app, distinct_subterms, hides, subterms, variables
from sayso.reference.deduction import Deduction
from sayso.reference.equalities import Consequences
from sayso.reference.kernel import Atom, plans
from sayso.reference.positions import abstractable, positions_of

Need: TypeAlias = Atom | Term
"""An atom to prove, or a speaker to sign for."""


@dataclass(frozen=True)
class Prover:
    deduction: Deduction
    consequences: Consequences
    tick: Callable[[], None]
    _settled: dict[tuple[Need, ...], bool] = field(default_factory=dict, init=False)

    def proves(self, goal: Formula) -> bool:
        """For a goal whose public terms are derivable."""
        return any(
            self._guess(plan.speakers + plan.atoms) and all(map(self._can_hide, plan.introduced))
            for plan in plans(goal)
        )

    def _can_hide(self, formula: Exists) -> bool:
        """The side condition of `exists-i`. It does not depend on which derivable witness is hidden."""
        return positions_of(formula.var, formula.body) <= abstractable(self.deduction.derives, formula.body)

    def _guess(self, needs: Iterable[Need]) -> bool:
        """Whether some witnesses meet every need. A guess is dropped as soon as a need fails whatever comes next."""
        self.tick()
        left: tuple[Need, ...] = ()
        for need in needs:
            if not self._may_meet(need):
                return False
            if free_variables(need):
                left += (need,)
        if not left:
            return True
        if left not in self._settled:
            var = free_variables(left[0])[0]
            self._settled[left] = any(
                self._guess(cast(Need, instantiate(need, {var: witness})) for need in left)
                for witness in self._witnesses(var, left)
            )
        return self._settled[left]

    def _may_meet(self, need: Need) -> bool:
        if isinstance(need, Formula):
            return self.consequences.holds(need)
        return bool(variables(need)) or (self.deduction.derives(need) and self.deduction.derives(signing_key(need)))

    def _witnesses(self, var: Var, needs: tuple[Need, ...]) -> Iterator[Term]:
        """The small witnesses: a subterm of the kernel or of the goal, or the spare name.

        A hidden speaker adds the spare name's public key, whoever one holds a signing key of, and each spelling of
        those who have spoken.
        """
        signers = [term.args[0] for term in self.deduction.known if isinstance(term, App) and term.fn == "sk"]
        signers += [term for speaker in self.consequences.speakers for term in spellings(speaker)]
        wanted = [term for need in needs for term in terms_of(need)]
        for term in distinct_subterms([*wanted, *self.consequences.terms, *signers, app("pk", SPARE)], set()):
            if not (isinstance(term, Var) or hides(term) or var in subterms(term)) and self.deduction.derives(term):
                yield term
