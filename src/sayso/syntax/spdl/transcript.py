"""What an honest run puts on the network, and what somebody who only listens makes of it."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Final

from sayso.model.terms import AGENT, App, Eigen, Name, Term, Var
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
        self.hear(messages)

    def hear(self, messages: Iterable[Term]) -> None:
        pending = list(messages)
        for _ in range(_MOST_ROUNDS):
            while pending:
                if (term := pending.pop()) not in self.known and term != UNKNOWN:
                    self.known[term] = None
                    pending += self._open(self._theory.openings(term) if isinstance(term, App) else ())
            locked, self._locked = self._locked, []
            if not (pending := self._open(locked)):
                return

    def derives(self, term: Term) -> bool:
        return term in self.known or is_plain(term) or (isinstance(term, App) and all(map(self.derives, term.args)))

    def _open(self, openings: Iterable[tuple[tuple[Term, ...], Term]]) -> list[Term]:
        opened = []
        for keys, inner in openings:
            if all(map(self.derives, keys)):
                opened.append(inner)
            else:
                self._locked.append((keys, inner))
        return opened
