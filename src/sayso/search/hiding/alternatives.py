"""Sides of an `or` that differ in one name only, as in `x = 0 or x = 1`, and so amount to a list."""

from __future__ import annotations

from typing import final

from sayso.search.assertions.deriving import can_be_transparent
from sayso.search.assertions.pieces import compared, hidden_in, with_sides
from sayso.search.assertions.statements import Statement
from sayso.search.sessions.supply import Certificate
from sayso.search.state.cells import NAME, PAIR, Cell


def alternatives(side: Certificate) -> dict[tuple[Cell, str], list[Cell]]:
    """For a name at a path in a public term of a side: itself, and the names that make another side in its place."""
    found: dict[tuple[Cell, str], list[Cell]] = {}
    forks = [] if side.outer is None or side.forks else side.outer.forks
    shown = [term for cell in compared(side.statement) for term in _shown(cell)]
    for other in [each for fork in forks if side in fork.sides for each in fork.sides if not each.forks]:
        rest = [part for part in with_sides(side.root().statement) if part is not other.statement]
        contrast = _Contrast(hidden_in([term for part in rest for term in compared(part)]))
        if contrast.fits(side.statement, other.statement) and len(contrast.differences) == 1:
            whole, path, name, instead = contrast.differences[0]
            if shown.count(whole) == 1:
                found.setdefault((whole, path), [name]).append(instead)
    return found


def _shown(cell: Cell) -> list[Cell]:
    """The largest parts without a hidden variable."""
    if cell.taint == 0:
        return [cell]
    return [] if cell.op <= NAME else _shown(cell.left) + _shown(cell.right)


def _is_public(cell: Cell) -> bool:
    if cell.op <= NAME:
        return cell.op == NAME and cell.public
    return can_be_transparent(cell) and _is_public(cell.left) and _is_public(cell.right)


def _is_written_alike(one: Cell, other: Cell) -> bool:
    return one is other or (
        one.op == other.op
        and one.op > NAME
        and _is_written_alike(one.left, other.left)
        and _is_written_alike(one.right, other.right)
    )


@final
class _Contrast:
    def __init__(self, shared: list[Cell]) -> None:
        self.values = {cell: cell for cell in shared}
        """For each eigenvariable of the other side, the one whose value it takes. Only its own are free to."""
        self.differences: list[tuple[Cell, str, Cell, Cell]] = []
        """Each as a public term, a path in it, the name there and the other side's."""

    def fits(self, side: Statement, other: Statement) -> bool:
        """Whether the other side is this one, but for its own eigenvariables and the `differences`."""
        return (
            len(side.equalities) == len(other.equalities)
            and [members for _, members in side.memberships] == [members for _, members in other.memberships]
            and all(self._fits(mine, theirs) for mine, theirs in zip(compared(side), compared(other), strict=True))
        )

    def _fits(self, mine: Cell, theirs: Cell) -> bool:
        if mine.op != theirs.op or mine.taint != theirs.taint:
            return False
        if mine.taint and mine.op == NAME:
            return self.values.setdefault(theirs, mine) is mine
        if mine.taint:
            return self._fits(mine.left, theirs.left) and self._fits(mine.right, theirs.right)
        return self._is_like(mine, "", mine, theirs)

    def _is_like(self, whole: Cell, path: str, mine: Cell, theirs: Cell) -> bool:
        """A name may differ only below terms that are surely transparent, as only those are read as they stand."""
        if _is_written_alike(mine, theirs):
            return True
        if mine.op == NAME and theirs.op == NAME:
            self.differences.append((whole, path, mine, theirs))
            return True
        return (
            mine.op == theirs.op
            and (mine.op == PAIR or (mine.op > NAME and _is_public(mine) and _is_public(theirs)))
            and self._is_like(whole, path + "L", mine.left, theirs.left)
            and self._is_like(whole, path + "R", mine.right, theirs.right)
        )
