"""Where destructors can reach inside a term, and at what price.

All of it is worked out from the term as written, without following bindings, so it is kept on the cell for good.
"""

from __future__ import annotations

from typing import final

from sayso.model.theory import Rule
from sayso.search.interrupts import breathe
from sayso.search.state.cells import EXP, NAME, PAIR, REST, VAR, Cell, is_unsorted, renamed
from sayso.search.state.pattern import Constraint, Differ
from sayso.search.state.vocabulary import Vocabulary


@final
class Position:
    """A subterm that is not a pair, with what it takes to get there from the root."""

    def __init__(self, term: Cell) -> None:
        self.term = term
        self.keys: list[Cell] = []
        self.equations: list[tuple[Cell, Cell]] = []
        """The shapes that the destructors on the way ask of variables."""
        self.exceptions: list[Constraint] = []
        self.through: list[Cell] = []
        """The terms opened on the way, pairs aside."""
        self.is_open = is_unsorted(term)
        """An unsorted variable: destructors may go on into its value."""

    def then(self, inner: Position) -> Position:
        joined = Position(inner.term)
        joined.keys = self.keys + inner.keys
        joined.equations = self.equations + inner.equations
        joined.exceptions = self.exceptions + inner.exceptions
        joined.through = self.through + inner.through
        return joined


@final
class Memo:
    def __init__(self) -> None:
        self.openings: list[Position] | None = None
        self.positions: list[Position] | None = None
        self.recipes: list[list[Cell]] | None = None
        self.candidates: list[list[int]] | None = None
        self.leaks = False
        self.fewer: list[Cell] = []
        """For a power: terms that hold its outermost exponent less often than it does."""


def memo(cell: Cell) -> Memo:
    found = cell.memo
    if isinstance(found, Memo):
        return found
    cell.memo = made = Memo()
    return made


def arguments(cell: Cell, nil: Cell) -> list[Cell]:
    args = [cell.left]
    rest = cell.right
    while rest.op == REST:
        args.append(rest.left)
        rest = rest.right
    return args if rest is nil else [*args, rest]


def written_exponents(power: Cell) -> list[Cell]:
    exponents: list[Cell] = []
    while power.op == EXP:
        exponents.append(power.right)
        power = power.left
    return exponents


def written_base(power: Cell) -> Cell:
    while power.op == EXP:
        power = power.left
    return power


def _base(power: Cell) -> Position:
    opening = Position(written_base(power))
    opening.keys = written_exponents(power)
    opening.through = [power]
    return opening


@final
class Destructor:
    def __init__(self, rule: Rule, vocabulary: Vocabulary) -> None:
        whole = vocabulary.patterns([rule.major, *rule.keys])
        self.major = whole[0]
        self.keys = whole[1:]
        self.result = rule.result
        self.unless = [vocabulary.patterns([pattern])[0] for pattern in rule.unless]


@final
class Destructors:
    def __init__(self, vocabulary: Vocabulary) -> None:
        self.nil = vocabulary.nil
        self.anything = vocabulary.anything
        self.rules = [Destructor(rule, vocabulary) for rule in vocabulary.theory.rules]

    def positions(self, cell: Cell) -> list[Position]:
        notes = memo(cell)
        found = notes.positions
        if found is None:
            breathe()
            if cell.op == PAIR:
                found = list(dict.fromkeys(self.positions(cell.left) + self.positions(cell.right)))
            else:
                found = [Position(cell)]
                for opening in self._openings(cell):
                    found += [opening.then(inner) for inner in self.positions(opening.term)]
            notes.positions = found
        return found

    def recipes(self, cell: Cell) -> list[list[Cell]]:
        """Sets of terms with which whoever holds this compound can take it apart and build it again."""
        notes = memo(cell)
        found = notes.recipes
        if found is None:
            found = []
            if cell.public:
                args = arguments(cell, self.nil)
                for opening in self._openings(cell):
                    if not opening.equations and not opening.exceptions:
                        others = [arg for arg in args if arg is not opening.term and arg not in opening.keys]
                        found.append(opening.keys + others)
                if not found:
                    found.append(args)
            notes.recipes = found
        return found

    def _openings(self, cell: Cell) -> list[Position]:
        notes = memo(cell)
        found = notes.openings
        if found is None:
            found = [_base(cell)] if cell.op == EXP else []
            for rule in self.rules:
                opening = self._open(rule, cell) if rule.major.op == cell.op else None
                if opening is not None:
                    found.append(opening)
            notes.openings = found
        return found

    def _open(self, rule: Destructor, cell: Cell) -> Position | None:
        opening = Position(arguments(cell, self.nil)[rule.result])
        copies: dict[Cell, Cell] = {}
        if not self._fit(rule.major, cell, copies, opening.equations):
            return None
        for pattern in rule.unless:
            conditions: list[tuple[Cell, Cell]] = []
            if self._fit(pattern, cell, {}, conditions):
                if not conditions:
                    return None
                opening.exceptions.append(Differ(pattern, cell))
        opening.keys = [renamed(key, copies) for key in rule.keys]
        opening.through = [cell]
        return opening

    def _fit(self, pattern: Cell, cell: Cell, copies: dict[Cell, Cell], equations: list[tuple[Cell, Cell]]) -> bool:
        """Lay a rule's pattern over a term, noting the equations that must hold for it to match."""
        if pattern.op == VAR and pattern.mask == self.anything and pattern not in copies:
            copies[pattern] = cell
        elif pattern.op == VAR or cell.op == VAR:
            wanted = renamed(pattern, copies)
            if wanted is not cell:
                equations.append((wanted, cell))
            return wanted.mask & cell.mask != 0
        elif pattern.op == NAME or pattern.op != cell.op:
            return pattern is cell
        else:
            return self._fit(pattern.left, cell.left, copies, equations) and self._fit(
                pattern.right, cell.right, copies, equations
            )
        return True
