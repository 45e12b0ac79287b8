"""Assertions as the search uses them: stripped of `and` and `exists`."""

from __future__ import annotations

from typing import final

from sayso.search.assertions.speakers import Speaker
from sayso.search.state.bindings import Bindings
from sayso.search.state.cells import HIDDEN, NAME, Cell, compound, head, resolved, same


@final
class Atom:
    """A predicate, a `says` or a whole `or`, as written and with shadows in place of hidden variables."""

    def __init__(
        self, written: Cell, real: Cell | None, terms: list[Cell], speakers: list[Speaker], body: Statement | None
    ) -> None:
        self.written = written
        """All but the speakers, which need not be equal to match."""
        self.real = real
        """None in a goal that need not be true, as it is derived in a case that may be false."""
        self.terms = terms
        """A predicate's arguments."""
        self.speakers = speakers
        """Its own speaker first, and then those inside what is said."""
        self.body = body
        """What is said, if it is a `says`."""

    def cells(self) -> list[Cell]:
        return [self.written, *[speaker.written for speaker in self.speakers]]

    def is_like(self, other: Atom) -> bool:
        """Whether the two have one head and as many arguments."""
        return self.written.left is other.written.left and len(self.terms) == len(other.terms)

    def resolve(self) -> None:
        self.written = resolved(self.written)
        self.real = None if self.real is None else resolved(self.real)
        self.terms = [resolved(term) for term in self.terms]
        for speaker in self.speakers:
            speaker.resolve()
        if self.body is not None:
            self.body.resolve()


@final
class Either:
    """An `or` of two sides or more."""

    def __init__(self, whole: Atom, sides: list[Statement]) -> None:
        self.whole = whole
        self.sides = sides
        self.sure = -1
        """In a send, the index of a side that is true in every run, if one is known."""


@final
class Statement:
    """A conjunction. Outside an `or`, comparisons without a hidden variable are left out: they only have to be true."""

    def __init__(self) -> None:
        self.equalities: list[tuple[Cell, Cell]] = []
        self.memberships: list[tuple[Cell, int]] = []
        self.atoms: list[Atom] = []
        self.choices: list[Either] = []
        self.real_equalities: list[tuple[Cell, Cell]] = []
        """For a side of an `or`: what holds of the shadows if it is true, as with `real_memberships`."""
        self.real_memberships: list[tuple[Cell, int]] = []
        self.own: list[Cell] = []
        """For a side: the shadows of the variables that are bound inside it."""
        self.seals_an_or = False
        """For a side: its truth also rests on an `or` under a `says` that the logic cannot open."""

    def is_empty(self) -> bool:
        return not (self.equalities or self.memberships or self.atoms or self.choices)

    def come_true(self, bindings: Bindings) -> bool:
        """Make a side true of the shadows, but for the `or`s in it. On failure some bindings may remain."""
        return bindings.unify_all(self.real_equalities) and all(
            bindings.narrow(term, members) for term, members in self.real_memberships
        )

    def has_come_true(self) -> bool:
        return all(same(left, right) for left, right in self.real_equalities) and all(
            head(term).mask & ~members == 0 for term, members in self.real_memberships
        )

    def joined(self, other: Statement) -> Statement:
        both = Statement()
        both.equalities = self.equalities + other.equalities
        both.memberships = self.memberships + other.memberships
        both.atoms = self.atoms + other.atoms
        both.choices = self.choices + other.choices
        return both

    def resolve(self) -> None:
        self.equalities = [(resolved(left), resolved(right)) for left, right in self.equalities]
        self.real_equalities = [(resolved(left), resolved(right)) for left, right in self.real_equalities]
        self.real_memberships = [(resolved(term), members) for term, members in self.real_memberships]
        for atom in self.atoms:
            atom.resolve()
        for choice in self.choices:
            choice.whole.resolve()
            for side in choice.sides:
                side.resolve()


def replaced(cell: Cell, stand_ins: dict[Cell, Cell]) -> Cell:
    """The cell with its hidden variables replaced."""
    if cell.taint & HIDDEN == 0:
        return cell
    if cell.op <= NAME:
        return stand_ins[cell]
    return compound(cell.op, replaced(cell.left, stand_ins), replaced(cell.right, stand_ins), cell.public)
