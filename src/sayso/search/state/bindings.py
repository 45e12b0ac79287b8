"""Unification, with a trail to undo it.

An equation with several most general solutions is not solved here but *postponed*. So `unify` and `unifiable` may say
yes where the answer is no, and a pattern is no run until each of its postponed equations has been branched on.
"""

from __future__ import annotations

from typing import Final, final

from sayso.search.algebra.equations import Case, cases
from sayso.search.state.cells import (
    COMPOUND,
    EQUATION,
    EXP,
    HIDDEN,
    LOCAL,
    NAME,
    POWER,
    VAR,
    XOR,
    Cell,
    compound,
    head,
    leaves,
    occurs,
    value,
)

_DEEPEST: Final = 30
"""An equation that turns up this far down in solving another is postponed."""


@final
class Postponed:
    """Both cells are flags: a flag is up while its `ref` is set, which the trail undoes."""

    def __init__(self, left: Cell, right: Cell) -> None:
        self.equation = compound(EQUATION, left, right, False)
        self.solved = Cell(VAR, 0)


@final
class Bindings:
    def __init__(self, members: dict[int, Cell], zero: Cell | None) -> None:
        self.zero = zero
        """None unless the model has sums."""
        self.depth = 0
        self.members = members
        """The constant that each list member's bit stands for."""
        self.top = Cell(VAR, 0)
        """The variable bound last. Keep it to `undo` everything that follows."""
        self.postponed: list[Postponed] = []
        self.detours = 0
        """How often the equations have been used."""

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
            if a.op == XOR or b.op == XOR:
                return self._solve_sum(a, b)
            if a.op != b.op or a.op == NAME:
                return False
            if a.op == EXP and (value(a.left).mask | value(b.left).mask) & POWER:
                return self._solve(a, b)
            if not self.unify(a.left, b.left):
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

    def open_equations(self) -> list[Postponed]:
        self._forget_undone()
        return [each for each in self.postponed if each.solved.ref is None]

    def _forget_undone(self) -> None:
        while self.postponed and self.postponed[-1].equation.ref is None:
            self.postponed.pop()

    def cases(self, a: Cell, b: Cell) -> list[Case]:
        """The ways to solve an equation that do not fail at once."""
        return self._viable(cases(a, b, self.zero))

    def raise_flag(self, flag: Cell) -> None:
        self._set(flag, flag)

    def narrow(self, cell: Cell, mask: int) -> bool:
        """Confine a term to the values in `mask`."""
        cell = head(cell)
        if cell.op == XOR:
            return mask & COMPOUND != 0 or self.unify(self._holder(mask), cell)
        common = cell.mask & mask
        if common != 0 and common != cell.mask:
            self._set(cell, self._holder(common))
        return common != 0

    def is_instance(self, pattern: Cell, term: Cell) -> bool:
        """Whether the term, whatever it becomes, is an instance of a pattern with `wild` variables."""
        mark, detours = self.top, self.detours
        result = self.unify(pattern, term)
        if result and self.detours != detours:
            self.undo(mark)
            return self._matches(pattern, term)
        bound = self.top
        while result and bound is not mark:
            result = bound.wild
            bound = bound.below
        self.undo(mark)
        return result

    def avoid(self, pattern: Cell, term: Cell) -> bool:
        """Fail if the term is always an instance of the pattern. If that hangs on one variable's sort, narrow it.

        A variable that admits sums is never narrowed, since a sum can turn out to be a name of any sort.
        """
        mark, detours = self.top, self.detours
        if not self.unify(pattern, term):
            self.undo(mark)
            return True
        if self.detours != detours:
            self.undo(mark)
            return not self._matches(pattern, term)
        count = 0
        decisive = bound = self.top
        while bound is not mark:
            if not bound.wild:
                count += 1
                decisive = bound
            bound = bound.below
        held = value(decisive)
        self.undo(mark)
        if count == 1 and held.wild and (self.zero is None or decisive.mask & COMPOUND == 0):
            return self.narrow(decisive, ~held.mask)
        return count > 0

    def _solve_sum(self, a: Cell, b: Cell) -> bool:
        """No sum holds a hidden or a bound variable, so neither does a term that is equal to one."""
        one = None if a.taint & LOCAL else self._grounded(a)
        other = None if b.taint & LOCAL else self._grounded(b)
        return one is not None and other is not None and self._solve(one, other)

    def _solve(self, a: Cell, b: Cell) -> bool:
        self.detours += 1
        if self.depth < _DEEPEST:
            self.depth += 1
            try:
                found = cases(a, b, self.zero)
                if len(found) > 1:
                    found = self._viable(found)
                if len(found) <= 1:
                    return bool(found) and self.unify_all(found[0])
            finally:
                self.depth -= 1
        self._forget_undone()
        self.postponed.append(Postponed(a, b))
        self.raise_flag(self.postponed[-1].equation)
        return True

    def _viable(self, found: list[Case]) -> list[Case]:
        mark = self.top
        viable: list[Case] = []
        for case in found:
            if self.unify_all(case):
                viable.append(case)
            self.undo(mark)
        return viable

    def _matches(self, pattern: Cell, term: Cell) -> bool:
        """`is_instance` up to the equations: for as long as it takes, all variables but the `wild` ones are names."""
        frozen = [cell for cell in leaves([pattern, term]) if cell.op == VAR and not cell.wild]
        masks = [cell.mask for cell in frozen]
        mark, waiting = self.top, self.open_equations()
        try:
            for cell in frozen:
                cell.op, cell.mask = NAME, cell.mask & ~POWER
            for each in waiting:
                self.raise_flag(each.solved)
            return self.unify(pattern, term) and self._can_finish(frozen)
        finally:
            self.undo(mark)
            for cell, mask in zip(frozen, masks, strict=True):
                cell.op, cell.mask = VAR, mask

    def _can_finish(self, frozen: list[Cell]) -> bool:
        waiting = self.open_equations()
        if not waiting:
            return all(cell.ref is None for cell in frozen)
        self.raise_flag(waiting[0].solved)
        mark = self.top
        for case in cases(waiting[0].equation.left, waiting[0].equation.right, self.zero):
            if self.unify_all(case) and self._can_finish(frozen):
                return True
            self.undo(mark)
        return False

    def _set(self, variable: Cell, term: Cell) -> None:
        variable.ref = term
        variable.below = self.top
        self.top = variable

    def _holder(self, mask: int) -> Cell:
        member = self.members.get(mask)
        return Cell(VAR, mask) if member is None else member

    def _bind(self, variable: Cell, term: Cell) -> bool:
        if term.op == XOR:
            if variable.mask & COMPOUND == 0 or occurs(variable, term):
                return self._solve_sum(variable, term)
            self.detours += 1
            self._set(variable, term)
            return True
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
                return self.zero is not None and self._solve_sum(variable, term)  # It may cancel out.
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
