"""A goal's losses, as sends that some sessions have besides their own."""

from __future__ import annotations

from typing import final

from sayso.search.state.cells import VAR, Cell, leaves, renamed
from sayso.search.state.pattern import Constraint, Pattern, Step
from sayso.search.terms.positions import Position


@final
class Lost(Constraint):
    """The record that a loss happens, right after a step. It rules nothing out."""

    def __init__(self, step: Step, term: Cell) -> None:
        self.step = step
        self.term = term

    def holds(self, pattern: Pattern) -> bool:
        return True


@final
class Exposure:
    """One loss of one session."""

    def __init__(self, step: Step, term: Cell, unless: list[Constraint], path: int) -> None:
        self.step = step
        self.term = term
        self.unless = unless
        self.path = path
        self.requires: Step | None = step
        """A step that shows the session to be on the loss's path. None if this session has no such loss."""
        atoms = leaves([term])
        self.is_general = any(atom.wild for atom in atoms)
        """Every instance of the term is lost, so each use takes a copy."""
        self.own = {atom: atom for atom in atoms if atom.op == VAR and not atom.wild}

    def is_possible(self) -> bool:
        return self.requires is not None and self.step.session.can_reach(self.requires)

    def happen(self, pattern: Pattern, position: Position) -> Position | None:
        """Put the loss in the pattern. Returns the position to use for one in its term."""
        term = renamed(self.term, dict(self.own)) if self.is_general else self.term
        pattern.constraints += [Lost(self.step, term), *self.unless]
        if self.requires is None or not pattern.take(self.requires):
            return None
        return Position(term) if self.is_general else position
