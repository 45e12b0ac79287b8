"""Proofs of a goal that hold in some cases, and how `or-e` joins them."""

from __future__ import annotations

from collections.abc import Collection

from sayso.logic.kernel import Fork, Scope, Side, around, close
from sayso.model.formulas import And
from sayso.model.proofs import Proof


class Lemma:
    """It serves in every case that has its sides."""

    def __init__(self, proof: Proof, scopes: Collection[Scope], splits: frozenset[Fork] = frozenset()) -> None:
        self.proof = proof
        self.scopes = frozenset(scopes)
        """Those that the proof leans on and has yet to close."""
        self.sides = frozenset(scope for scope in scopes if isinstance(scope, Side))
        self.splits = splits
        """The forks to which it applies `or-e`."""


def by_cases(fork: Fork, lemmas: dict[Side, Lemma]) -> Lemma:
    """`or-e` on a lemma for each side. Neither may lean on a side of a fork inside this one."""
    premises = [fork.source]
    scopes = around([fork.outer])
    splits = frozenset([fork])
    for side in fork.sides:
        lemma = lemmas[side]
        within = _within(side, lemma.scopes)
        premises.append(close(lemma.proof, lemma.proof.conclusion, within))
        scopes |= lemma.scopes - within
        splits |= lemma.splits
    return Lemma(Proof("or-e", premises[1].conclusion, tuple(premises)), scopes, splits)


def both(goal: And, left: Lemma, right: Lemma) -> Lemma:
    return Lemma(
        Proof("and-i", goal, (left.proof, right.proof)), left.scopes | right.scopes, left.splits | right.splits
    )


def _within(side: Side, scopes: Collection[Scope]) -> set[Scope]:
    """The side, and those of the scopes that stand in it."""
    found: set[Scope] = {side}
    while more := {scope for scope in scopes if scope.outer in found} - found:
        found |= more
    return found
