"""Reads the assertions of a session as statements.

A hidden variable becomes an eigenvariable in a send and a witness in a goal. Each also gets a *shadow*, an ordinary
variable for the value that it really stands for. Whatever is derivable in a run is true of those values, so
unifying the shadows in every equality loses no run. A side of an `or` may be false, and only notes what its truth asks.
"""

from __future__ import annotations

from typing import final

from sayso.model.formulas import And, Eq, Exists, Formula, Member, Or, Pred, Says
from sayso.model.terms import App, Bound, Term
from sayso.search.assertions.speakers import Speaker, same_speaker
from sayso.search.assertions.statements import Atom, Either, Statement, replaced
from sayso.search.state.bindings import Bindings
from sayso.search.state.cells import HIDDEN, LOCAL, NAME, SYNTAX, Cell, compound, same
from sayso.search.state.vocabulary import Scope, Vocabulary


def _sides(formula: Formula) -> list[Formula]:
    return [*_sides(formula.left), *_sides(formula.right)] if isinstance(formula, Or) else [formula]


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
        self.has_or = False
        self.side: Statement | None = None
        """The innermost side of an `or` that is being read."""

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
        elif isinstance(formula, Or):
            self._either(formula, self._atom(written, speakers, None), hidden, into, None)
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
        elif isinstance(formula, Or):
            self._either(formula, self._atom(written, speakers, None), hidden, into, heard)
        elif isinstance(formula, Exists):
            self._offer(formula.body, self._hide(formula, Cell(NAME, HIDDEN), hidden), into, heard)
        elif isinstance(formula, Says):
            self._says(written, speakers, into)
            if self.extended:
                self._offer(formula.body, hidden, into, heard)
            elif (side := self.side) is not None:
                sealed = Statement()
                self._offer(formula.body, hidden, sealed, heard)
                side.seals_an_or |= bool(sealed.choices)
        else:
            self._atomic(formula, written, hidden, into)

    def _either(self, formula: Or, whole: Atom, hidden: Scope, into: Statement, heard: list[Cell] | None) -> None:
        """`heard` is None in a goal. An `or` with a side that asks for nothing is left out: `or-i` gives it."""
        outer, self.has_or = self.side, True
        sides: list[Statement] = []
        for written in _sides(formula):
            side, before = Statement(), len(self.shadows)
            self.side = side
            if heard is None:
                self._demand(written, hidden, side, [])
            else:
                self._offer(written, hidden, side, heard)
            side.own = list(self.shadows.values())[before:]
            sides.append(side)
        self.side = outer
        if not any(side.is_empty() for side in sides):
            into.choices.append(Either(whole, sides))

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
        into.atoms.append(self._atom(written, speakers, body))
        return body

    def _atom(self, written: Cell, speakers: list[Cell], body: Statement | None) -> Atom:
        return Atom(written, self.real(written), [], [Speaker(s, self.real(s)) for s in speakers], body)

    def _atomic(self, formula: Eq | Member | Pred, written: Cell, hidden: Scope, into: Statement) -> None:
        if isinstance(formula, Pred):
            args = [self._term(arg, hidden) for arg in formula.args]
            into.atoms.append(Atom(written, self.real(written), args, [], None))
        elif isinstance(formula, Eq):
            left, right = self._term(formula.left, hidden), self._term(formula.right, hidden)
            if self.side is None:
                self.can_be_true &= self.bindings.unify(self.real(left), self.real(right))
                if written.taint:
                    into.equalities.append((left, right))
            elif not same(left, right):
                self.side.real_equalities.append((self.real(left), self.real(right)))
                into.equalities.append((left, right))
        else:
            term, members = self._term(formula.term, hidden), self.vocabulary.list_mask(formula.members)
            if self.side is None:
                self.can_be_true &= self.bindings.narrow(self.real(term), members)
            else:
                self.side.real_memberships.append((self.real(term), members))
            if written.taint or self.side is not None:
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
        if isinstance(formula, And | Or):
            sides = [self._written(side, hidden, depth, speakers) for side in (formula.left, formula.right)]
            return phrase("and" if isinstance(formula, And) else "or", sides)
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
