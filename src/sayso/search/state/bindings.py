"""Unification, with a trail to undo it."""

from __future__ import annotations

from typing import final

from sayso.search.state.cells import HIDDEN, LOCAL, NAME, VAR, Cell, compound, occurs, value


@final
class Bindings:
    def __init__(self, members: dict[int, Cell]) -> None:
        self.members = members
        """The constant that each list member's bit stands for."""
        self.top = Cell(VAR, 0)
        """The variable bound last. Keep it to `undo` everything that follows."""

    def undo(self, mark: Cell) -> None:
        top = self.top
        while top is not mark:
            top.ref = None
            top = top.below
        self.top = top

    def unify(self, a: Cell, b: Cell) -> bool:
        """On failure some bindings may remain. Of two variables that admit the same values, `a` is bound."""
        while True:
            a = value(a)
            b = value(b)
            if a is b:
                return True
            if a.op == VAR:
                return self._bind(a, b)
            if b.op == VAR:
                return self._bind(b, a)
            if a.op != b.op or a.op == NAME or not self.unify(a.left, b.left):
                return False
            a = a.right
            b = b.right

    def unify_all(self, equations: list[tuple[Cell, Cell]]) -> bool:
        return all(self.unify(left, right) for left, right in equations)

    def unifiable(self, a: Cell, b: Cell) -> bool:
        mark = self.top
        result = self.unify(a, b)
        self.undo(mark)
        return result

    def narrow(self, cell: Cell, mask: int) -> bool:
        """Confine a term to the values in `mask`."""
        cell = value(cell)
        common = cell.mask & mask
        if common != 0 and common != cell.mask:
            self._set(cell, self._holder(common))
        return common != 0

    def is_instance(self, pattern: Cell, term: Cell) -> bool:
        """Whether the term, whatever it becomes, is an instance of a pattern with `wild` variables."""
        mark = self.top
        result = self.unify(pattern, term)
        bound = self.top
        while result and bound is not mark:
            result = bound.wild
            bound = bound.below
        self.undo(mark)
        return result

    def avoid(self, pattern: Cell, term: Cell) -> bool:
        """Fail if the term is always an instance of the pattern. If that hangs on one variable's sort, narrow it."""
        mark = self.top
        if not self.unify(pattern, term):
            self.undo(mark)
            return True
        count = 0
        decisive = bound = self.top
        while bound is not mark:
            if not bound.wild:
                count += 1
                decisive = bound
            bound = bound.below
        held = value(decisive)
        self.undo(mark)
        if count == 1 and held.wild:
            return self.narrow(decisive, ~held.mask)
        return count > 0

    def _set(self, variable: Cell, term: Cell) -> None:
        variable.ref = term
        variable.below = self.top
        self.top = variable

    def _holder(self, mask: int) -> Cell:
        member = self.members.get(mask)
        return Cell(VAR, mask) if member is None else member

    def _bind(self, variable: Cell, term: Cell) -> bool:
        common = variable.mask & term.mask
        if common == 0:
            return False
        if term.op > NAME:
            if term.taint & ~variable.taint:
                ground = None if term.taint & LOCAL else self._grounded(term)
                if ground is None:
                    return False
                return self.unify(variable, ground)
            if occurs(variable, term):
                return False
        if common == term.mask:
            self._set(variable, term)
        elif common == variable.mask:
            self._set(term, variable)
        else:
            holder = self._holder(common)
            self._set(variable, holder)
            self._set(term, holder)
        return True

    def _grounded(self, cell: Cell) -> Cell | None:
        """An untainted copy, made by barring its witnesses from eigenvariables. None if it holds one already."""
        cell = value(cell)
        if cell.taint == 0:
            return cell
        if cell.op <= NAME:
            return value(cell) if self.narrow(cell, ~HIDDEN) else None
        left, right = self._grounded(cell.left), self._grounded(cell.right)
        return None if left is None or right is None else compound(cell.op, left, right, cell.public)
