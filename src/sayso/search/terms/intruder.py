"""What the intruder surely knows in a pattern, and the constraints that keep its derivations normal.

Every run has a normal derivation, in which each term is learnt once, as early as it can be, and is built rather than
copied whenever there is a choice. The search looks only for those, so it may drop a pattern that is not normal.
"""

from __future__ import annotations

from typing import final

from sayso.model.terms import Term, items_of, variables
from sayso.search.state.cells import NAME, Cell, components, digest, head, same, value
from sayso.search.state.order import Node
from sayso.search.state.pattern import Constraint, Pattern
from sayso.search.state.vocabulary import Vocabulary
from sayso.search.terms.positions import Destructors, Position


@final
class Intruder:
    def __init__(self, knowledge: tuple[Term, ...], vocabulary: Vocabulary) -> None:
        self.destructors = Destructors(vocabulary)
        self.vocabulary = vocabulary
        self.initial: list[Cell] = []
        """The terms that it starts with, as patterns."""
        self.wrapped: list[Position] = []
        """What destructors can take out of those."""
        for term in knowledge:
            for item in items_of(term):
                for cell in components(vocabulary.patterns([item])[0], []):
                    self.initial.append(cell)
                    if not variables(item):
                        self.wrapped += [p for p in self.destructors.positions(cell) if p.term is not cell or p.peels]

    def starts_with(self, pattern: Pattern, term: Cell) -> bool:
        return any(initial.op == term.op and pattern.bindings.is_instance(initial, term) for initial in self.initial)

    def may_start_with(self, pattern: Pattern, term: Cell) -> bool:
        return any(initial.op == term.op and pattern.bindings.unifiable(initial, term) for initial in self.initial)

    def starts_without(self, pattern: Pattern, term: Cell) -> bool:
        """Keep the term from being one that it starts with. False when it is too late for that."""
        term = head(term)
        for initial in self.initial:
            if initial.op == term.op and not pattern.bindings.avoid(initial, term):
                return False
        return True

    def knows(self, pattern: Pattern, term: Cell, before: Node) -> bool:
        """Whether it knows the term before that moment in every run of the pattern."""
        return self._knows(pattern, term, before, pattern.tick())

    def _knows(self, pattern: Pattern, term: Cell, before: Node, walk: int) -> bool:
        term = head(term)
        if term.passed == walk or (term.op <= NAME and pattern.vocabulary.is_public(term)):
            return True
        if (
            self._has_learnt(pattern, term, before)
            or self.starts_with(pattern, term)
            or (
                term.op > NAME
                and term.public
                and self._knows(pattern, term.left, before, walk)
                and self._knows(pattern, term.right, before, walk)
            )
        ):
            term.passed = walk
            return True
        return False

    @staticmethod
    def _has_learnt(pattern: Pattern, term: Cell, before: Node) -> bool:
        wanted = digest(term, pattern.epoch)
        for known in pattern.known:
            if known.digest == wanted and same(known.term, term) and pattern.order.precedes(known, before):
                return True
        return False


@final
class News(Constraint):
    """A term that is opened, or taken out of a send, is not known before that send.

    If it were, all that is inside could be had from the earlier copy, or from the parts it was built of.
    """

    def __init__(self, intruder: Intruder, term: Cell, send: Node) -> None:
        self.intruder = intruder
        self.term = term
        self.send = send

    def holds(self, pattern: Pattern) -> bool:
        return not self.intruder.knows(pattern, self.term, self.send)


@final
class Unknown(Constraint):
    """Some of these terms is not known before a moment. Another branch is there for the runs in which all are."""

    def __init__(self, intruder: Intruder, terms: list[Cell], moment: Node) -> None:
        self.intruder = intruder
        self.terms = terms
        self.moment = moment

    def holds(self, pattern: Pattern) -> bool:
        if len(self.terms) == 1 and not self.intruder.starts_without(pattern, self.terms[0]):
            return False
        return not all(self.intruder.knows(pattern, term, self.moment) for term in self.terms)


@final
class Copied(Constraint):
    """A term that is copied out of a message is one that the intruder could not have made itself.

    It could, if it started with the term, or could by then open it and put it together again.
    """

    def __init__(self, intruder: Intruder, term: Cell, learnt: Node) -> None:
        self.intruder = intruder
        self.term = term
        self.learnt = learnt

    def holds(self, pattern: Pattern) -> bool:
        term = value(self.term)
        if not self.intruder.starts_without(pattern, term):
            return False
        if term.op > NAME:
            for recipe in self.intruder.destructors.recipes(term):
                if not self._lacks_one(pattern, recipe):
                    return False
        return True

    def _lacks_one(self, pattern: Pattern, recipe: list[Cell]) -> bool:
        lacking: Cell | None = None
        for term in recipe:
            if not self.intruder.knows(pattern, term, self.learnt):
                if lacking is not None:
                    return True
                lacking = term
        return lacking is not None and self.intruder.starts_without(pattern, lacking)
