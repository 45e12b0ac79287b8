"""The kernel of a set of assertions: their atoms, with an eigenvariable for each hidden witness."""

from __future__ import annotations

from dataclasses import dataclass, replace

from sayso.model.formulas import And, Eq, Exists, Formula, Logic, Member, Pred, Says, canonical, with_witness
from sayso.model.proofs import Proof
from sayso.model.terms import Eigen


@dataclass(frozen=True, slots=True)
class _Scope:
    """An opened `exists`. Scope number n brings in the eigenvariable with index n; 0 stands for no scope."""

    source: Proof
    witness: Eigen
    outer: int


class Kernel:
    """Each atom comes with a proof, which may lean on scopes until `discharge` has closed them."""

    def __init__(self, logic: Logic) -> None:
        self.logic = logic
        self.comparisons: list[tuple[Eq | Member, Proof]] = []
        self.truths: list[tuple[Eq | Member, Proof]] = []
        """The comparisons, and with them those under `says`, which are true even where no rule gets at them."""
        self.stated: dict[Formula, Proof] = {}
        """In canonical form: every predicate and `says`, and every `exists` that stands in no other."""
        self._scopes: list[_Scope] = []
        self._bodies: dict[Proof, int] = {}
        """For the axiom that a scope brings in, the scope's number."""

    def assume(self, assertion: Formula) -> None:
        stack = [(assertion, Proof("ax", assertion), 0, True)]
        while stack:
            formula, proof, scope, usable = stack.pop()
            if usable and (isinstance(formula, Pred | Says) or (isinstance(formula, Exists) and not scope)):
                first = self.stated.setdefault(canonical(formula), proof)
                if first is not proof:
                    continue
            match formula:
                case Eq(one, other) if one == other:
                    pass  # `eq` gives it back, for its terms are derivable.
                case Eq() | Member():
                    self.truths.append((formula, proof))
                    if usable:
                        self.comparisons.append(self.truths[-1])
                case And(left, right):
                    stack += [(side, Proof("and-e", side, (proof,)), scope, usable) for side in (right, left)]
                case Exists():
                    stack.append((*self._open(formula, proof, scope), usable))
                case Says(_, body):
                    stack.append((body, Proof("open", body, (proof,)), scope, self.logic == "extended"))

    def _open(self, formula: Exists, proof: Proof, outer: int) -> tuple[Formula, Proof, int]:
        witness = Eigen(formula.var.name, len(self._scopes) + 1)
        self._scopes.append(_Scope(proof, witness, outer))
        body = with_witness(formula, witness)
        axiom = Proof("ax", body)
        self._bodies[axiom] = witness.index
        return body, axiom, witness.index

    def discharge(self, proof: Proof, goal: Formula) -> Proof:
        """Put `exists-e` around a proof of the goal for each scope that it uses, and for no other."""
        used = {0}
        for step in proof.steps():
            number = step.conclusion.index if isinstance(step.conclusion, Eigen) else self._bodies.get(step, 0)
            while number not in used:
                used.add(number)
                number = self._scopes[number - 1].outer
        proof = replace(proof, conclusion=goal)  # An assumption may name its bound variables differently.
        for number in sorted(used - {0}, reverse=True):
            scope = self._scopes[number - 1]
            proof = Proof("exists-e", goal, (scope.source, proof), scope.witness)
        return proof
