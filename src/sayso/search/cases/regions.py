"""The part of a case that a change to the pattern can act on, and the changes that can."""

from __future__ import annotations

from itertools import combinations
from typing import final

from sayso.search.assertions.groups import Group
from sayso.search.assertions.pieces import compared
from sayso.search.cases.case import Case
from sayso.search.state.cells import NAME, Cell, same, value


@final
class Region:
    """The groups from which news can reach some group, or, without one, all that hang together with a false side."""

    def __init__(self, case: Case, stuck: Group | None) -> None:
        self.case = case
        self.doubted = [side for side in case.sides if not side.statement.has_come_true()]
        """The sides that may be false. Their subjects have no real values."""
        self.groups: list[Group] = []
        self.terms: list[Cell] = []
        """The opaque terms."""
        if stuck is None:
            terms = [term for side in self.doubted for term in compared(side.statement)]
            self._spread([case.of(term) for term in terms if term.taint], True)
            # No assumption can contradict the arguments of a term that has none yet, unless they close a cycle.
            shown = self.shown()
            self.terms = [term for term in self.terms if any(self._may_hold(term, each) for each in shown)]
        else:
            self._spread([stuck], False)

    def _spread(self, todo: list[Group], is_wide: bool) -> None:
        case = self.case
        subjects = [subject for part in case.assumed if part not in self.doubted for subject in part.subjects]
        while todo:
            group = todo.pop(0).find()
            if group in self.groups:
                continue
            self.groups.append(group)
            if is_wide:
                todo += group.parts + self._above(group)
            elif group.ground is None:
                todo += group.parents
            if group.opaque and group.ground is not None:
                self.terms.append(group.ground)
                todo += [case.of(subject) for subject, real in subjects if same(real, group.ground)]

    def _above(self, group: Group) -> list[Group]:
        """The parents of its members with eigenvariables. A plain argument is what it is in every case."""
        case = self.case
        return [
            case.of(cell)
            for cell in case.compounds
            if any(argument.taint and case.of(argument) is group for argument in [cell.left, cell.right])
        ]

    def _may_hold(self, term: Cell, inner: Cell) -> bool:
        term = value(term)
        if self.case.pattern.bindings.unifiable(term, inner):
            return True
        return term.op > NAME and (self._may_hold(term.left, inner) or self._may_hold(term.right, inner))

    def shown(self) -> list[Cell]:
        """The opaque terms that some assumption gives arguments."""
        return [term for term in self.terms if self.case.of(term).parts]

    def collisions(self) -> list[tuple[Cell, Cell]]:
        """The pairs of terms whose being equal would let `proj` or `cons` join more groups."""
        case = self.case
        pairs = [(a, b) for a, b in combinations(self.terms, 2) if case.of(a).parts or case.of(b).parts]
        for one, other in combinations([cell for cell in case.compounds if case.of(cell) in self.groups], 2):
            if one.op == other.op:
                pairs += self._last_difference(one.left, other.left, one.right, other.right)
                pairs += self._last_difference(one.right, other.right, one.left, other.left)
        return pairs

    def _last_difference(self, shared: Cell, twin: Cell, one: Cell, other: Cell) -> list[tuple[Cell, Cell]]:
        case = self.case
        a, b = case.of(one).ground, case.of(other).ground
        if case.of(shared) is not case.of(twin) or case.of(shared).ground is not None or a is None or b is None:
            return []
        return [] if a is b else [(a, b)]
