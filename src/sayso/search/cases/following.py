"""Whether a goal follows in a case with no change to the pattern. A wrong "no" only costs time."""

from __future__ import annotations

from typing import final

from sayso.search.assertions.speakers import same_speaker
from sayso.search.assertions.statements import Atom, Statement
from sayso.search.cases.case import Case
from sayso.search.cases.obstacles import obstacle
from sayso.search.interrupts import breathe
from sayso.search.state.cells import NAME, XOR, Cell, head, is_unsorted, value


@final
class Follower:
    def __init__(self, case: Case, extended: bool, may_sign: bool) -> None:
        self.may_sign = may_sign
        self.case = case
        self.extended = extended
        self.bindings = case.pattern.bindings
        self.atoms = [atom for part in case.assumed for atom in part.statement.atoms]
        self.wholes = [fork.whole for fork in case.undecided()]

    def follows(self, goal: Statement) -> bool:
        breathe()
        if obstacle(self.case, goal, self.extended) is not None:
            return False
        rest = goal.joined(Statement())
        if goal.atoms:
            return self._with_atom(rest.atoms.pop(0), rest)
        if not goal.choices:
            return True
        choice = rest.choices.pop(0)
        return self._with_quote(choice.whole, self.wholes, rest) or any(
            self.follows(rest.joined(side)) for side in choice.sides
        )

    def _with_atom(self, atom: Atom, rest: Statement) -> bool:
        if atom.body is None and self.extended:
            for offered in self.atoms:
                if atom.is_like(offered):
                    rewrites = Statement()
                    rewrites.equalities = list(zip(atom.terms, offered.terms, strict=True))
                    if self.follows(rest.joined(rewrites)):
                        return True
            return False
        if self._with_quote(atom, self.atoms, rest):
            return True
        body = atom.body if self.may_sign else None
        return body is not None and self._can_sign(head(atom.speakers[0].written)) and self.follows(rest.joined(body))

    def _with_quote(self, wanted: Atom, offers: list[Atom], rest: Statement) -> bool:
        mark = self.bindings.top
        for offered in offers:
            matches = self._match(wanted, offered) and self._binds_only_witnesses(mark)
            is_best = matches and self.bindings.top is mark
            result = matches and self.follows(rest)
            self.bindings.undo(mark)
            if result or is_best:
                return result
        return False

    def _match(self, wanted: Atom, offered: Atom) -> bool:
        if not self.bindings.unify(wanted.written, offered.written):
            return False
        for index, mine in enumerate(wanted.speakers):
            theirs = offered.speakers[index].written
            is_same = same_speaker(mine.written, theirs, self.case.pattern.vocabulary)
            if not is_same and not self.bindings.unify(mine.written, theirs):
                return False
        return True

    def _binds_only_witnesses(self, mark: Cell) -> bool:
        bound = self.bindings.top
        while bound is not mark:
            if bound.taint == 0 or not self._has(bound):
                return False
            bound = bound.below
        return True

    def _has(self, cell: Cell) -> bool:
        cell, case = value(cell), self.case
        if cell.taint == 0:
            return case.intruder.knows(case.pattern, cell, case.moment)
        return cell.op <= NAME or (self._has(cell.left) and self._has(cell.right))

    def _can_sign(self, speaker: Cell) -> bool:
        vocabulary = self.case.pattern.vocabulary
        if speaker.op == vocabulary.ops["pk"]:
            return self._has(speaker.left)
        is_fixed = speaker.taint == 0 and speaker.op != XOR and not is_unsorted(speaker)
        return is_fixed and self._has(vocabulary.apply("sk", [speaker]))
