"""An over-approximation, made once per model, of what each source can ever give away.

Take a variable that a role receives and later sends. If the intruder did not know its value already, it did not build
the innermost term around it in that receive, so some role wrote that term. That leaves few shapes for the value.
"""

from __future__ import annotations

from typing import final

from sayso.search.interrupts import breathe
from sayso.search.sessions.supply import Instance
from sayso.search.state.cells import (
    EXP,
    NAME,
    PAIR,
    POWER,
    REST,
    VAR,
    XOR,
    Cell,
    components,
    is_unsorted,
    summed,
    value,
)
from sayso.search.terms.intruder import Intruder
from sayso.search.terms.positions import Position, memo, written_base, written_exponents, written_factors


def may_be(shape: Cell, term: Cell, bound: bool) -> bool:
    """Whether the term could be an instance of the shape, taken from any session. `bound` follows its bindings."""
    while True:
        if bound:
            term = value(term)
        if shape.op == XOR or term.op == XOR:
            return True
        if shape.op == VAR or term.op == VAR:
            return shape.mask & term.mask != 0
        if shape.op != term.op:
            return False
        if shape.op == NAME:
            return shape is term or (shape.kind == term.kind and shape.kind != 0)
        if shape.op == EXP:
            return True  # The intruder may change the exponents.
        if not may_be(shape.left, term.left, bound):
            return False
        shape = shape.right
        term = term.right


def any_may_be(shapes: list[Cell] | None, term: Cell, bound: bool) -> bool:
    if shapes is None:
        return True
    return any(may_be(shape, term, bound) for shape in shapes)


def _may_hold(power: Cell, exponents: list[Cell]) -> bool:
    written = written_exponents(power)
    return written_base(power).mask & POWER != 0 or (
        len(exponents) <= len(written) and all(any_may_be(written, exponent, True) for exponent in exponents)
    )


def _innermost(path: list[Cell]) -> int:
    """The place on a path of the first term that is no pair; 0 if there is none."""
    return next((i for i, cell in enumerate(path) if cell.op > REST), 0)


def _is_fixed(path: list[Cell]) -> bool:
    """Whether the first term that is no pair is no power, and no sum above lets it cancel out."""
    return path[_innermost(path)].op != EXP and all(cell.op != XOR for cell in path)


def _path_to(leaf: Cell, cell: Cell) -> list[Cell] | None:
    """The subterms from the leaf up to the cell."""
    if cell.op <= NAME:
        return [cell] if cell is leaf else None
    path = _path_to(leaf, cell.left) or _path_to(leaf, cell.right)
    return None if path is None else [*path, cell]


@final
class Shapes:
    def __init__(self, prototypes: list[Instance], intruder: Intruder, facts: list[Cell]) -> None:
        """The prototypes are one instance of each role that is never part of a pattern."""
        self.intruder = intruder
        self.written: list[tuple[Cell, list[Cell]]] = []
        for cell in intruder.initial + facts + [reducer.result for reducer in intruder.destructors.reducers]:
            self._note(cell, [], set())
        for instance in prototypes:
            for cell, heard in instance.outputs:
                self._note(cell, heard, set())
        self._origins: dict[tuple[Cell, int], list[tuple[Cell, list[Cell]]] | None] = {}
        self.sums: list[list[Cell]] | None = []
        """The factors of each sum that can be found. None when nothing is known about them."""
        self.alone: list[Cell] = list(intruder.initial)
        """The shapes of what can be found other than as a factor."""
        self.by_role = [
            [self._given(source.position, source.heard) for source in instance.sources] for instance in prototypes
        ]
        given = [shapes for role in self.by_role for shapes in role]
        self.at_start = [self._given(position, []) for position in intruder.wrapped]
        given += [intruder.initial, *self.at_start]
        self.powers: list[Cell] | None = None
        """The shapes of all the powers that can be found. None when nothing is known about them."""
        if None in given:
            self.sums = None
        else:
            self.powers = [shape for shapes in given for shape in shapes or [] if shape.op == EXP]

    def may_come_together(self, exponents: list[Cell]) -> bool:
        """Whether some power that can be found might hold all of these."""
        if self.powers is None:
            return True
        return any(_may_hold(power, exponents) for power in self.powers)

    def _note(self, cell: Cell, heard: list[Cell], seen: set[Cell]) -> None:
        if cell.op > NAME and cell not in seen:
            seen.add(cell)
            if cell.op > REST and cell.op != XOR:
                self.written.append((cell, heard))
            self._note(cell.left, heard, seen)
            self._note(cell.right, heard, seen)

    def _given(self, start: Position, heard: list[Cell]) -> list[Cell] | None:
        """The shapes of all that can first be learnt at a position, or be a factor there."""
        found: dict[Cell, None] = {}
        seen = {(start, id(heard))}
        todo = [(start, heard)]
        while todo:
            breathe()
            at, heard = todo.pop()
            cell = at.term
            # Inside a variable's value, the known variables of a sum may bring in any factor.
            if at is not start and at.is_open and at.residue is not None:
                return None
            if at.peels:
                outlines = self.intruder.destructors.outlines(cell)
                if outlines is None:
                    return None
                found.update(dict.fromkeys(outlines))
                self.alone += outlines
                continue
            if at.residue is not None:
                self._note_sum(summed([cell, at.residue], self.intruder.vocabulary.zero), heard)
            if cell.op != VAR:
                found[cell] = None
                self.alone += [cell] if at.residue is None else []
                continue
            key = (cell, id(heard))
            if key not in self._origins:
                self._origins[key] = self._values(cell, heard)
            origins = self._origins[key]
            if origins is None:
                return None
            for origin, origin_heard in origins:
                if origin.op == PAIR and self.intruder.vocabulary.theory.has_sums:
                    found[origin] = None
                for position in self.intruder.destructors.positions(origin):
                    if (position, id(origin_heard)) not in seen:
                        seen.add((position, id(origin_heard)))
                        todo.append((position, origin_heard))
        return [shape for shape in found if not (shape.op == NAME and shape.public)]

    def _note_sum(self, whole: Cell, heard: list[Cell]) -> None:
        """What was received in the clear is known, and so changes nothing."""
        clear = [part for term in heard for part in components(term, [])]
        terms = [term for term in written_factors(whole, self.intruder.vocabulary.zero) if term not in clear]
        if any(is_unsorted(term) for term in terms):
            self.sums = None
        elif self.sums is not None:
            self.sums.append(terms)

    def _values(self, variable: Cell, heard: list[Cell]) -> list[tuple[Cell, list[Cell]]] | None:
        """Terms of other sessions that hold the variable's value, when that was not known before it was received."""
        if self.intruder.vocabulary.is_public(variable):
            return []
        paths = [path for term in heard if (path := _path_to(variable, term)) is not None]
        # A power or a sum need not have been written as it is received: the intruder may have changed it.
        paths = [path for path in paths if _is_fixed(path)]
        if not paths:
            return None
        path = paths[0]
        depth = _innermost(path)
        found: list[tuple[Cell, list[Cell]]] = []
        if depth > 0:
            for written, writer_heard in self.written:
                if may_be(written, path[depth], False):
                    for i in range(depth, 0, -1):
                        if written.op != VAR and written.op != XOR:
                            written = written.left if path[i].left is path[i - 1] else written.right
                    found.append((written, writer_heard))
        return found

    def candidates(self, term: Cell) -> list[list[int]]:
        """For each role, the indexes of the sources that might give the term."""
        notes = memo(term)
        found = notes.candidates
        if found is None:
            breathe()
            found = [[i for i, shapes in enumerate(role) if any_may_be(shapes, term, False)] for role in self.by_role]
            notes.candidates = found
            notes.leaks = any(found) or any(any_may_be(shapes, term, False) for shapes in self.at_start)
        return found

    def may_leak(self, term: Cell) -> bool:
        """Whether the term might be taken out of anything."""
        self.candidates(term)
        return memo(term).leaks
