"""The kernel of a set of assertions: their atoms and disjunctions, with an eigenvariable for each hidden witness."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import count
from typing import TypeAlias

from sayso.model.formulas import (
    And,
    Eq,
    Exists,
    Formula,
    Logic,
    Member,
    Or,
    Part,
    Pred,
    Says,
    canonical,
    with_witness,
)
from sayso.model.proofs import Proof
from sayso.model.records import dataclass, field, replace
from sayso.model.terms import Bound, Eigen


@dataclass(slots=True, eq=False)
class Opened:
    """An `exists`, whose body is assumed of a new eigenvariable."""

    source: Proof
    witness: Eigen
    outer: Scope | None


@dataclass(frozen=True, slots=True, eq=False)
class Fork:
    """A known `or`."""

    source: Proof
    outer: Scope | None
    number: int
    sides: list[Side] = field(default_factory=list)
    """Empty until `Kernel.sides` is asked for them."""


class Atoms:
    """What some assertions come to without a split into cases."""

    def __init__(self) -> None:
        self.comparisons: list[tuple[Eq | Member, Proof]] = []
        self.truths: list[tuple[Eq | Member, Proof]] = []
        """The comparisons, and with them those under `says`, which are true even where no rule gets at them."""
        self.stated: dict[Formula, Proof] = {}
        """In canonical form: every predicate, `says` and `or`, and every `exists` that stands in no scope."""
        self.forks: list[Fork] = []


class Side(Atoms):
    """What one side of a fork adds."""

    def __init__(self, fork: Fork) -> None:
        super().__init__()
        self.fork = fork
        self.outer = fork.outer


Scope: TypeAlias = Opened | Side


class Kernel(Atoms):
    """Each atom comes with a proof, which may lean on scopes until `exists-e` and `or-e` have closed them."""

    def __init__(self, logic: Logic) -> None:
        super().__init__()
        self.logic = logic
        self._opened: list[Opened] = []
        """By the index of the eigenvariable, which starts at 1."""
        self._fork_numbers = count()
        self._bodies: dict[Proof, Scope] = {}
        """For the axiom that a scope brings in, the scope."""

    def assume(self, assertion: Formula) -> None:
        self._take_apart(assertion, None, self)

    def sides(self, fork: Fork) -> list[Side]:
        if not fork.sides:
            either = fork.source.conclusion
            assert isinstance(either, Or)
            for formula in (either.left, either.right):
                side = Side(fork)
                self._take_apart(formula, side, side)
                fork.sides.append(side)
        return fork.sides

    def _take_apart(self, assertion: Formula, outer: Scope | None, atoms: Atoms) -> None:
        stack = [(assertion, self._axiom(assertion, outer), outer, True)]
        while stack:
            formula, proof, scope, usable = stack.pop()
            if usable and (isinstance(formula, (Pred, Says, Or)) or (isinstance(formula, Exists) and not scope)):
                first = atoms.stated.setdefault(canonical(formula), proof)
                if first is not proof:
                    continue
            match formula:
                case Eq() if formula.left == formula.right:
                    pass  # `eq` gives it back, for its terms are derivable.
                case Eq() | Member():
                    atoms.truths.append((formula, proof))
                    if usable:
                        atoms.comparisons.append(atoms.truths[-1])
                case And(left, right):
                    stack += [(side, Proof("and-e", side, (proof,)), scope, usable) for side in (right, left)]
                case Or() if usable:
                    atoms.forks.append(Fork(proof, scope, next(self._fork_numbers)))
                case Exists():
                    opened = Opened(proof, Eigen(formula.var.name, len(self._opened) + 1), scope)
                    self._opened.append(opened)
                    body = with_witness(formula, opened.witness)
                    stack.append((body, self._axiom(body, opened), opened, usable))
                case Says(_, body):
                    stack.append((body, Proof("open", body, (proof,)), scope, self.logic == "extended"))

    def new_witness(self, var: Bound, source: Proof) -> Eigen:
        """An eigenvariable for an `exists` that the caller opens and closes."""
        self._opened.append(Opened(source, Eigen(var.name, len(self._opened) + 1), None))
        return self._opened[-1].witness

    def _axiom(self, formula: Formula, scope: Scope | None) -> Proof:
        axiom = Proof("ax", formula)
        if scope is not None:
            self._bodies[axiom] = scope
        return axiom

    def scopes(self, proof: Proof) -> set[Scope]:
        """The scopes that a proof uses, with those around them. The proof must have closed none."""
        return around(
            self._opened[step.conclusion.index - 1] if isinstance(step.conclusion, Eigen) else self._bodies.get(step)
            for step in proof.steps()
        )

    def discharge(self, proof: Proof, goal: Formula) -> Proof:
        """Put `exists-e` around a proof of the goal for each scope that it uses, and for no other."""
        return close(proof, goal, self.scopes(proof))


def around(scopes: Iterable[Scope | None]) -> set[Scope]:
    """These scopes and all that they stand in."""
    found: set[Scope] = set()
    for innermost in scopes:
        scope = innermost
        while scope is not None and scope not in found:
            found.add(scope)
            scope = scope.outer
    return found


def close(proof: Proof, goal: Part, scopes: Iterable[Scope]) -> Proof:
    """Put `exists-e` around a proof of the goal for each `exists` among the scopes, innermost first."""
    if proof.conclusion is not goal:
        proof = replace(proof, conclusion=goal)  # An assumption may name its bound variables differently.
    opened = [scope for scope in scopes if isinstance(scope, Opened)]
    for scope in sorted(opened, key=lambda scope: -scope.witness.index):
        proof = Proof("exists-e", goal, (scope.source, proof), scope.witness)
    return proof
