"""The ways in which a session's certificates can speak of a term."""

from __future__ import annotations

from typing import Final, final

from sayso.search.hiding.alternatives import alternatives
from sayso.search.hiding.ties import Ties, asked
from sayso.search.sessions.supply import Certificate, Instance
from sayso.search.state.cells import Cell
from sayso.search.state.pattern import Pattern, Step

_MOST_CASES: Final = 64


@final
class Truth:
    """A certificate with one true side for each `or`."""

    def __init__(self, parts: list[Certificate], received: list[Ties]) -> None:
        self.parts = parts
        self.step = parts[0].step
        self.ties = Ties([part.statement for part in parts])
        self.ties.alternatives = {part.statement: alternatives(part) for part in parts}
        self.received = received
        """The assertions that the session has received before."""


@final
class Link:
    """One subject of a certificate."""

    def __init__(self, truth: Truth, subject: Cell, real: Cell) -> None:
        self.truth = truth
        self.subject = subject
        self.real = real

    def happen(self, pattern: Pattern, term: Cell) -> bool:
        """Put in the pattern that it is sent, with these true sides, and that the subject really is the term."""
        step, bindings = self.truth.step, pattern.bindings
        return (
            step.session.can_reach(step)
            and bindings.unify(self.real, term)
            and pattern.take(step)
            and all(side.statement.come_true(bindings) for side in self.truth.parts[1:])
        )


@final
class Links:
    def __init__(self, extended: bool) -> None:
        self.extended = extended
        self.known: dict[Instance, list[Link] | None] = {}

    def of(self, instance: Instance) -> list[Link] | None:
        """In the same order for all sessions of a role. None if a certificate has too many cases."""
        if instance not in self.known:
            self.known[instance] = self._find(instance)
        return self.known[instance]

    def _find(self, instance: Instance) -> list[Link] | None:
        found: list[Link] = []
        for certificate in instance.certificates:
            if _count(certificate) > _MOST_CASES:
                return None
            received = self._received(certificate.step)
            for parts in _cases(certificate):
                truth = Truth(parts, received)
                found += [Link(truth, subject, real) for part in parts for subject, real in part.subjects]
        return found

    def _received(self, send: Step) -> list[Ties]:
        found: list[Ties] = []
        step = send.parent
        while step is not None:
            found += asked(step, self.extended)
            step = step.parent
        return found


def _count(part: Certificate) -> int:
    count = 1
    for fork in part.forks:
        count *= sum([_count(side) for side in fork.candidates])
    return count


def _cases(part: Certificate) -> list[list[Certificate]]:
    cases = [[part]]
    for fork in part.forks:
        cases = [case + inner for case in cases for side in fork.candidates for inner in _cases(side)]
    return cases
