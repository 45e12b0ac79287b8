"""What the equalities of an assertion tie a place in one of its terms to.

A *path* leads into a term, with an `L` for each left argument and an `R` for each right one.
"""

from __future__ import annotations

from typing import Final, final

from sayso.search.assertions.deriving import Derive, can_be_transparent
from sayso.search.assertions.statements import Statement
from sayso.search.state.cells import NAME, Cell, head, same
from sayso.search.state.pattern import Step

_LONGEST_PATH: Final = 24


def argument(term: Cell, turn: str) -> Cell:
    return head(term.left if turn == "L" else term.right)


@final
class Place:
    """A path into a term that has no hidden variable."""

    def __init__(self, term: Cell, path: str) -> None:
        self.term = term
        self.path = path

    def holder(self, length: int) -> Cell | None:
        """The term from which the last `length` turns start, if it shows."""
        term = head(self.term)
        for turn in self.path[: len(self.path) - length]:
            if term.op <= NAME or not can_be_transparent(term):
                return None
            term = argument(term, turn)
        return term

    def is_among(self, places: list[Place]) -> bool:
        """Whether it is one of them, or leads to one."""
        for other in places:
            holder = self.holder(len(other.path)) if self.path.endswith(other.path) else None
            if holder is not None and same(holder, other.term):
                return True
        return False


@final
class Tied:
    """All that an assertion says of one value."""

    def __init__(self) -> None:
        self.places: list[Place] = []
        self.lists: list[int] = []
        self.cases: list[frozenset[Cell]] = []
        """For each `or` that amounts to a list, its names."""
        self.is_fixed = False
        """It is a compound, or equal to a term without a hidden variable."""
        self.is_complete = True


@final
class _Tie:
    """A path that starts with `here` leads to the same value as one into `target` that starts with `there`."""

    def __init__(self, here: str, target: Cell, there: str, statement: Statement) -> None:
        self.here = here
        self.target = target
        self.there = there
        self.statement = statement


@final
class Ties:
    """Made from the statements as they are written, so it holds under any bindings. Their `or`s do not count."""

    def __init__(self, statements: list[Statement]) -> None:
        self.ties: dict[Cell, list[_Tie]] = {}
        """For each term with a hidden variable."""
        self.alternatives: dict[Statement, dict[tuple[Cell, str], list[Cell]]] = {}
        self.memberships = [each for statement in statements for each in statement.memberships]
        for statement in statements:
            for left, right in statement.equalities:
                self._add(left, _Tie("", right, "", statement))
                self._add(right, _Tie("", left, "", statement))

    def _add(self, cell: Cell, tie: _Tie) -> None:
        if cell.taint == 0:
            return
        if cell not in self.ties:
            self.ties[cell] = []
            for turn, part in [("L", cell.left), ("R", cell.right)] if cell.op > NAME else []:
                self.ties[cell].append(_Tie(turn, part, "", tie.statement))
                self._add(part, _Tie("", cell, turn, tie.statement))
        self.ties[cell].append(tie)

    def equal_to(self, term: Cell) -> list[Cell]:
        """The terms with a hidden variable that an equality sets against this one."""
        return [
            cell
            for cell, ties in self.ties.items()
            if any(tie.here == "" and tie.target.taint == 0 and same(tie.target, term) for tie in ties)
        ]

    def follow(self, starts: list[Cell], start_path: str) -> Tied:
        tied = Tied()
        todo = [(cell, start_path) for cell in starts]
        seen = set(todo)
        while todo:
            cell, path = todo.pop()
            if not path:
                tied.is_fixed |= cell.op > NAME
                tied.lists += [members for term, members in self.memberships if term is cell]
            for tie in self.ties.get(cell, []):
                if not path.startswith(tie.here):
                    continue
                onward = tie.there + path[len(tie.here) :]
                if len(onward) > _LONGEST_PATH:
                    tied.is_complete = False
                elif names := self.alternatives.get(tie.statement, {}).get((tie.target, onward)):
                    tied.cases.append(frozenset(names))
                elif tie.target.taint == 0 and onward:
                    tied.places.append(Place(tie.target, onward))
                elif tie.target.taint == 0:
                    tied.is_fixed = True
                elif (tie.target, onward) not in seen:
                    seen.add((tie.target, onward))
                    todo.append((tie.target, onward))
        return tied


def asked(step: Step, extended: bool) -> list[Ties]:
    """Those of each assertion that the intruder has to derive for the step."""
    return [Ties(_opened(need.goal, extended)) for need in step.needs if isinstance(need, Derive)]


def _opened(goal: Statement, extended: bool) -> list[Statement]:
    bodies = [atom.body for atom in goal.atoms if extended and atom.body is not None]
    return [goal, *[inner for body in bodies for inner in _opened(body, extended)]]
