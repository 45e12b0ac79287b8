"""A term with all that forgotten which could make the terms of a model endless."""

from __future__ import annotations

from typing import final

from sayso.search.state.cells import ANY_VALUE, EXP, NAME, REST, VAR, XOR, Cell, compound, head


@final
class Outline:
    """The term is an instance of it. Of the fresh names it keeps those of the first `sessions` sessions."""

    def __init__(self, term: Cell, depth: int, sessions: int) -> None:
        self.sessions = sessions
        self.variables: dict[Cell, Cell] = {}
        self.key: list[object] = []
        """Equal for two outlines only if they differ in nothing but their variables' names."""
        self.term = self._copy(term, depth)

    def _copy(self, term: Cell, depth: int) -> Cell:
        term = head(term)
        name = term.name
        if term.op == NAME and (name is None or name.origin != "fresh" or name.index < self.sessions):
            self.key.append(term)
            return term
        if term.op <= NAME or term.op == EXP or term.op == XOR or (depth <= 0 and term.op != REST):
            if term not in self.variables:
                self.variables[term] = Cell(VAR, term.mask if term.op == VAR else ANY_VALUE)
            self.key.append((list(self.variables).index(term), self.variables[term].mask))
            return self.variables[term]
        self.key.append(term.op)
        return compound(term.op, self._copy(term.left, depth - 1), self._copy(term.right, depth - 1), term.public)
