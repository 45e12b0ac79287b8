"""Assertions as the search uses them: stripped of `and` and `exists`.

A hidden variable becomes an eigenvariable in a send and a witness in a goal. Each also gets a *shadow*, an ordinary
variable for the value that it really stands for. Whatever is derivable in a run is true of those values, so
unifying the shadows in every equality loses no run.
"""

from __future__ import annotations

from typing import final

from sayso.model.formulas import And, Eq, Exists, Formula, Member, Pred, Says
from sayso.model.terms import App, Bound, Term
from sayso.search.assertions.speakers import Speaker, same_speaker
from sayso.search.state.bindings import Bindings
from sayso.search.state.cells import HIDDEN, LOCAL, NAME, SYNTAX, Cell, compound, resolved, same
from sayso.search.state.vocabulary import Scope, Vocabulary


@final
class Atom:
    """A predicate or a `says`, as written and with shadows in place of hidden variables."""

    def __init__(
        self, written: Cell, real: Cell, terms: list[Cell], speakers: list[Speaker], body: Statement | None
    ) -> None:
        self.written = written
        """All but the speakers, which need not be equal to match."""
        self.real = real
        self.terms = terms
        """A predicate's arguments."""
        self.speakers = speakers
        """Its own speaker first, and then those inside what is said."""
        self.body = body
        """What is said; None for a predicate."""


@final
class Statement:
    """A conjunction. Equalities and memberships without a hidden variable are left out: being true is all they ask."""

    def __init__(self) -> None:
        self.equalities: list[tuple[Cell, Cell]] = []
        self.memberships: list[tuple[Cell, int]] = []
        self.atoms: list[Atom] = []

    def joined(self, other: Statement) -> Statement:
        both = Statement()
        both.equalities = self.equalities + other.equalities
        both.memberships = self.memberships + other.memberships
        both.atoms = self.atoms + other.atoms
        return both

    def resolve(self) -> None:
        self.equalities = [(resolved(left), resolved(right)) for left, right in self.equalities]
        for atom in self.atoms:
            atom.written = resolved(atom.written)
            atom.real = resolved(atom.real)
            atom.terms = [resolved(term) for term in atom.terms]
            for speaker in atom.speakers:
                speaker.resolve()
            if atom.body is not None:
                atom.body.resolve()


def replaced(cell: Cell, stand_ins: dict[Cell, Cell]) -> Cell:
    """The cell with its hidden variables replaced."""
    if cell.taint & HIDDEN == 0:
        return cell
    if cell.op <= NAME:
        return stand_ins[cell]
    return compound(cell.op, replaced(cell.left, stand_ins), replaced(cell.right, stand_ins), cell.public)


@final
class Reader:
    """Reads one assertion of a session, and makes it true of its shadows in `bindings`."""

    def __init__(self, vocabulary: Vocabulary, bindings: Bindings, scope: Scope, extended: bool) -> None:
        self.vocabulary = vocabulary
        self.bindings = bindings
        self.scope = scope
        self.extended = extended
        self.shadows: dict[Cell, Cell] = {}
        self.can_be_true = True

    def demand(self, formula: Formula, heard: list[Cell]) -> Statement:
        """Read a goal. The closed assertions that whoever derives it can derive too are added to `heard`."""
        statement = Statement()
        self._demand(formula, {}, statement, heard)
        return statement

    def _demand(self, formula: Formula, hidden: Scope, into: Statement, heard: list[Cell]) -> None:
        speakers: list[Cell] = []
        written = self._written(formula, hidden, 0, speakers)
        whole = self._whole(written, speakers)
        if whole.taint & HIDDEN == 0:
            heard.append(whole)
        if isinstance(formula, And):
            self._demand(formula.left, hidden, into, heard)
            self._demand(formula.right, hidden, into, heard)
        elif isinstance(formula, Exists):
            self._demand(formula.body, self._hide(formula, self.vocabulary.witness(), hidden), into, heard)
        elif isinstance(formula, Says):
            body = self._says(written, speakers, into)
            self._demand(formula.body, hidden, body, heard if self.extended else [])
        else:
            self._atomic(formula, written, hidden, into)

    def offer(self, formula: Formula, heard: list[Cell]) -> Statement:
        """Read what is sent. A part that the session has `heard` is left out: the intruder derived it first."""
        statement = Statement()
        self._offer(formula, {}, statement, heard)
        return statement

    def _offer(self, formula: Formula, hidden: Scope, into: Statement, heard: list[Cell]) -> None:
        speakers: list[Cell] = []
        written = self._written(formula, hidden, 0, speakers)
        whole = self._whole(written, speakers)
        if any(self._alike(earlier, whole) for earlier in heard):
            return
        if isinstance(formula, And):
            self._offer(formula.left, hidden, into, heard)
            self._offer(formula.right, hidden, into, heard)
        elif isinstance(formula, Exists):
            self._offer(formula.body, self._hide(formula, Cell(NAME, HIDDEN), hidden), into, heard)
        elif isinstance(formula, Says):
            self._says(written, speakers, into)
            if self.extended:
                self._offer(formula.body, hidden, into, heard)
        else:
            self._atomic(formula, written, hidden, into)

    def real(self, cell: Cell) -> Cell:
        return replaced(cell, self.shadows)

    def _hide(self, formula: Exists, cell: Cell, hidden: Scope) -> Scope:
        self.shadows[cell] = self.vocabulary.unknown()
        return {**hidden, formula.var: cell}

    def _whole(self, written: Cell, speakers: list[Cell]) -> Cell:
        """A formula and its speakers as one list of cells."""
        rest = self.vocabulary.nil
        for speaker in speakers:
            rest = compound(SYNTAX, speaker, rest, False)
        return compound(SYNTAX, written, rest, False)

    def _alike(self, one: Cell, other: Cell) -> bool:
        """Whether two results of `_whole` are the same assertion in every run."""
        alike = same(one.left, other.left)
        while alike and one.right.op == SYNTAX:
            one, other = one.right, other.right
            alike = same_speaker(one.left, other.left, self.vocabulary)
        return alike

    def _says(self, written: Cell, speakers: list[Cell], into: Statement) -> Statement:
        body = Statement()
        into.atoms.append(Atom(written, self.real(written), [], [Speaker(s, self.real(s)) for s in speakers], body))
        return body

    def _atomic(self, formula: Eq | Member | Pred, written: Cell, hidden: Scope, into: Statement) -> None:
        if isinstance(formula, Pred):
            args = [self._term(arg, hidden) for arg in formula.args]
            into.atoms.append(Atom(written, self.real(written), args, [], None))
        elif isinstance(formula, Eq):
            left, right = self._term(formula.left, hidden), self._term(formula.right, hidden)
            self.can_be_true &= self.bindings.unify(self.real(left), self.real(right))
            if written.taint:
                into.equalities.append((left, right))
        else:
            term, members = self._term(formula.term, hidden), self.vocabulary.list_mask(formula.members)
            self.can_be_true &= self.bindings.narrow(self.real(term), members)
            if written.taint:
                into.memberships.append((term, members))

    def _term(self, term: Term, hidden: Scope) -> Cell:
        if isinstance(term, Bound):
            return hidden[term]
        if isinstance(term, App) and term.hides:
            return self.vocabulary.apply(term.fn, [self._term(arg, hidden) for arg in term.args])
        return self.vocabulary.term(term, self.scope)

    def _written(self, formula: Formula, hidden: Scope, depth: int, speakers: list[Cell]) -> Cell:
        """The formula as one cell, but for its speakers, which are added to the list.

        Its own binders are numbered by depth, so renaming them changes nothing.
        """
        phrase = self.vocabulary.phrase
        if isinstance(formula, And):
            sides = [self._written(side, hidden, depth, speakers) for side in (formula.left, formula.right)]
            return phrase("and", sides)
        if isinstance(formula, Exists):
            inner: Scope = {**hidden, formula.var: self.vocabulary.symbol(depth, LOCAL)}
            return phrase("exists", [self._written(formula.body, inner, depth + 1, speakers)])
        if isinstance(formula, Says):
            speakers.append(self._term(formula.speaker, hidden))
            return phrase("says", [self._written(formula.body, hidden, depth, speakers)])
        if isinstance(formula, Eq):
            return phrase("=", [self._term(formula.left, hidden), self._term(formula.right, hidden)])
        if isinstance(formula, Member):
            return phrase(("in", self.vocabulary.list_mask(formula.members)), [self._term(formula.term, hidden)])
        return phrase(("predicate", formula.name), [self._term(arg, hidden) for arg in formula.args])
