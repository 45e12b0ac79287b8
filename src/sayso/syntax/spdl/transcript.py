"""What an honest run puts on the network, and what somebody who only listens makes of it."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Final

from sayso.model.records import dataclass, field
from sayso.model.terms import AGENT, XOR, App, Eigen, Name, Term, Var, factors
from sayso.model.theory import Theory
from sayso.syntax.spdl.links import Place

UNKNOWN: Final = Eigen("unknown", 0)
"""A value that the honest run does not fix."""
_MOST_ROUNDS: Final = 20
"""Keys that are locked away deeper than this are not found, which costs at most a warning."""


@dataclass
class Transcript:
    order: list[tuple[Place, Place | None]] = field(default_factory=list)
    """Each step taken, with the send that it receives."""
    sent: dict[Place, Term] = field(default_factory=dict)
    secrets: dict[Place, Term] = field(default_factory=dict)

    def after(self, start: Place) -> set[Place]:
        """The steps that cannot happen before this one."""
        later = {start}
        for (role, step), send in self.order:
            if (role, step - 1) in later or send in later:
                later.add((role, step))
        return later


def is_plain(term: Term) -> bool:
    """Whether the intruder has the term in any case."""
    return (isinstance(term, Name) and term.is_public) or (isinstance(term, Var) and term.sort == AGENT)


class Eavesdropper:
    def __init__(self, theory: Theory, messages: Iterable[Term]) -> None:
        self.known: dict[Term, None] = {}
        self._theory = theory
        self._locked: list[tuple[tuple[Term, ...], Term]] = []
        self._sums: dict[Term, set[Term]] = {}
        """What it has of sums, less the factors that it can build. Each is filed under a factor that no other has."""
        self.hear(messages)

    def hear(self, messages: Iterable[Term]) -> None:
        pending = list(messages)
        for _ in range(_MOST_ROUNDS):
            while pending:
                if (term := pending.pop()) not in self.known and term != UNKNOWN:
                    self.known[term] = None
                    pending += self._open(self._theory.openings(term) if isinstance(term, App) else ())
            locked, self._locked = self._locked, []
            if not (pending := self._open(locked) + self._add_up()):
                return

    def derives(self, term: Term) -> bool:
        if term in self.known or is_plain(term):
            return True
        if isinstance(term, App) and term.fn == XOR:
            return not self._remainder(term)
        return isinstance(term, App) and all(map(self.derives, term.args))

    def _add_up(self) -> list[Term]:
        """The new terms that are left alone when sums are added, by Gaussian elimination."""
        self._sums = {}
        for term in self.known:
            if isinstance(term, App) and term.fn == XOR and (row := self._remainder(term)):
                pivot = min(row, key=repr)
                self._sums = {key: other ^ row if pivot in other else other for key, other in self._sums.items()}
                self._sums[pivot] = row
        return [pivot for pivot, row in self._sums.items() if len(row) == 1]

    def _remainder(self, term: Term) -> set[Term]:
        left = {factor for factor in factors(term) if not self.derives(factor)}
        for pivot in left & self._sums.keys():
            left ^= self._sums[pivot]
        return left

    def _open(self, openings: Iterable[tuple[tuple[Term, ...], Term]]) -> list[Term]:
        opened = []
        for keys, inner in openings:
            if all(map(self.derives, keys)):
                opened.append(inner)
            else:
                self._locked.append((keys, inner))
        return opened
