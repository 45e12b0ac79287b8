"""What sessions have to give: terms, certificates and table writes."""

from __future__ import annotations

from typing import final

from sayso.search.assertions.statements import Either, Statement
from sayso.search.sessions.losses import Exposure
from sayso.search.state.bindings import Bindings
from sayso.search.state.cells import Cell
from sayso.search.state.pattern import Pattern, Session, Step
from sayso.search.terms.positions import Position


@final
class Source:
    """A position in a send at which the intruder may first learn something."""

    def __init__(self, step: Step, position: Position, heard: list[Cell], loss: Exposure | None) -> None:
        self.step = step
        self.position = position
        self.loss = loss
        """Set if the position is in a loss that comes after the step."""
        self.heard = heard
        """What the session has received by then."""
        self.shapes: list[Cell] | None = None
        """Whatever is first learnt here has one of these shapes. None when nothing is known about that."""


@final
class Certificate:
    """One assertion in a send, or one side of an `or` in it."""

    def __init__(self, step: Step, statement: Statement, content: Cell, outer: Certificate | None) -> None:
        self.step = step
        self.statement = statement
        self.content = content
        """Its equalities and memberships as one cell, the same for two certificates that say the same."""
        self.subjects: list[tuple[Cell, Cell]] = []
        """The compound terms with eigenvariables that could be shown equal to an opaque term, and their real values."""
        self.outer = outer
        """For a side, what its `or` stands in."""
        self.forks: list[Fork] = []

    def root(self) -> Certificate:
        return self if self.outer is None else self.outer.root()

    def come_true(self, bindings: Bindings) -> bool:
        return self.outer is None or (self.statement.come_true(bindings) and self.outer.come_true(bindings))


@final
class Fork:
    """An `or` in a certificate."""

    def __init__(self, choice: Either, owner: Certificate, sides: list[Certificate], compared: list[Cell]) -> None:
        self.whole = choice.whole
        self.owner = owner
        self.sides = sides
        self.candidates = sides if choice.sure < 0 else [sides[choice.sure]]
        """The sides among which the search looks for a true one."""
        self.compared = compared
        """The eigenvariables in its equalities and memberships."""

    def side_in(self, case: list[Certificate]) -> Certificate | None:
        for side in self.sides:
            if side in case:
                return side
        return None


@final
class Access:
    """An operation of a transaction that makes a row present or absent, or finds it so."""

    def __init__(self, step: Step, index: int, row: Cell, present: bool) -> None:
        self.step = step
        self.index = index
        self.row = row
        self.present = present


@final
class Instance:
    """A session together with what it gives."""

    def __init__(self, session: Session) -> None:
        self.session = session
        self.sources: list[Source] = []
        self.certificates: list[Certificate] = []
        self.writes: list[Access] = []
        self.outputs: list[tuple[Cell, list[Cell]]] = []
        """Each term that it sends or inserts, with what it has received by then."""
        self.secrets: dict[Step, Step] = {}
        """For each `secret` that can be true, a step outside the session that asks the intruder for it."""


@final
class Supply:
    def __init__(self, facts: list[Cell], extended: bool) -> None:
        self.facts = facts
        self.extended = extended
        self.slots: list[list[Instance]] = []
        """For the first session of a pattern, the second and so on, an instance of each role."""

    def instance(self, session: Session) -> Instance:
        return self.slots[session.slot][session.role]

    def available(self, pattern: Pattern) -> list[Instance]:
        """The sessions in the pattern, and a new one of each role if there is room. New sessions are all alike."""
        found = [self.instance(session) for session in pattern.sessions]
        if len(found) < pattern.slots:
            found += self.slots[len(found)]
        return found

    def writes(self, pattern: Pattern, present: bool) -> list[Access]:
        """The inserts, or else the deletes, that are in the pattern."""
        return [
            write
            for session in pattern.sessions
            for write in self.instance(session).writes
            if write.step.taken and write.present == present
        ]

    def earlier_writes(self, pattern: Pattern, read: Access, row: Cell, present: bool) -> list[Access]:
        """The inserts, or else the deletes, of any available session that could be of this row and before the read."""
        found: list[Access] = []
        stamp = pattern.order.mark_from(read.step)
        for instance in self.available(pattern):
            for write in instance.writes:
                in_time = write.index < read.index if write.step is read.step else write.step.can_precede(stamp)
                if in_time and write.present == present and pattern.bindings.unifiable(write.row, row):
                    found.append(write)
        return found
