"""Where destructors can reach inside a term, and at what price.

All of it is worked out from the term as written, without following bindings, so it is kept on the cell for good.
"""

from __future__ import annotations

from typing import final

from sayso.model.terms import Term
from sayso.search.algebra.reducers import Reducer, useful
from sayso.search.interrupts import breathe
from sayso.search.state.cells import EXP, NAME, PAIR, REST, VAR, XOR, Cell, is_unsorted, renamed, summed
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
        self.residue: Cell | None = None
        """If the term is a factor of a sum, and so may be a pair: the sum of the other factors."""
        self.masks: list[Cell] = []
        """The same for each factor that is opened on the way."""
        self.peels = False
        """What is had here is not the term, but whatever comes of applying a rule that peels to it."""

    def then(self, inner: Position) -> Position:
        joined = Position(inner.term)
        joined.keys = self.keys + inner.keys
        joined.equations = self.equations + inner.equations
        joined.exceptions = self.exceptions + inner.exceptions
        joined.through = self.through + inner.through
        joined.masks = self.masks + inner.masks if self.residue is None else [*self.masks, self.residue, *inner.masks]
        joined.residue = inner.residue
        joined.peels = inner.peels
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


def written_factors(whole: Cell, zero: Cell) -> list[Cell]:
    if whole.op == XOR:
        return written_factors(whole.left, zero) + written_factors(whole.right, zero)
    return [] if whole is zero else [whole]


def _base(power: Cell) -> Position:
    opening = Position(written_base(power))
    opening.keys = written_exponents(power)
    opening.through = [power]
    return opening


@final
class Destructor:
    """A rule whose result is a part of the term that it is applied to."""

    def __init__(self, major: Term, keys: tuple[Term, ...], path: tuple[int, ...], vocabulary: Vocabulary) -> None:
        whole = vocabulary.patterns([major, *keys])
        self.major = whole[0]
        self.keys = whole[1:]
        self.path = list(path)
        self.unless: list[Cell] = []


@final
class Destructors:
    def __init__(self, vocabulary: Vocabulary) -> None:
        self.vocabulary = vocabulary
        self.nil = vocabulary.nil
        self.anything = vocabulary.anything
        self.rules: list[Destructor] = []
        self.reducers: list[Reducer] = []
        for rule in vocabulary.theory.rules:
            self.rules.append(Destructor(rule.major, rule.keys, (rule.result,), vocabulary))
            self.rules[-1].unless = [vocabulary.patterns([pattern])[0] for pattern in rule.unless]
        for use in useful(vocabulary.theory):
            if use.rule.depth == 0:
                self.rules.append(Destructor(use.found, use.needs, use.rule.kept[use.level :], vocabulary))
            else:
                self.reducers.append(Reducer(use, vocabulary))

    def within(self, cell: Cell, beside: Cell | None) -> list[Position]:
        """The positions of a term that stands alone, or in a sum beside another."""
        return self.positions(cell) if beside is None else self._summands(cell, [beside])

    def outlines(self, cell: Cell) -> list[Cell] | None:
        """Patterns for all that peeling can make of the term. None if that is not known."""
        own = [reducer for reducer in self.reducers if reducer.found.op == cell.op]
        reducers = self.reducers if any(reducer.wraps for reducer in own) else own
        if not all(reducer.is_sealed for reducer in reducers):
            return None
        if reducers is not own:
            return [reducer.result for reducer in reducers]
        args = arguments(cell, self.nil)
        for reducer in own:
            args[reducer.path[0]] = self.vocabulary.unknown()
        return [self.vocabulary.apply(self.vocabulary.functions[cell.op], args)]

    def _summands(self, cell: Cell, beside: list[Cell]) -> list[Position]:
        zero = self.vocabulary.zero
        terms = written_factors(cell, zero)
        found: list[Position] = []
        for index, term in enumerate(terms):
            factor = Position(term)
            factor.residue = summed([*terms[:index], *terms[index + 1 :], *beside] or [zero], zero)
            found.append(factor)
            found += [factor.then(inner) for inner in self.positions(term) if inner.term is not term or inner.peels]
        return found

    def positions(self, cell: Cell) -> list[Position]:
        notes = memo(cell)
        found = notes.positions
        if found is None:
            breathe()
            if cell.op == PAIR:
                found = list(dict.fromkeys(self.positions(cell.left) + self.positions(cell.right)))
            elif cell.op == XOR:
                found = self._summands(cell, [])
            else:
                found = [Position(cell)]
                if any(r.found.op == cell.op and self._fit(r.found, cell, {}, []) for r in self.reducers):
                    found.append(Position(cell))
                    found[-1].through, found[-1].peels = [cell], True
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
        copies: dict[Cell, Cell] = {}
        equations: list[tuple[Cell, Cell]] = []
        if not self._fit(rule.major, cell, copies, equations):
            return None
        opening = Position(self._part(rule, cell, copies, equations))
        opening.equations = equations
        for pattern in rule.unless:
            conditions: list[tuple[Cell, Cell]] = []
            if self._fit(pattern, cell, {}, conditions):
                if not conditions:
                    return None
                opening.exceptions.append(Differ(pattern, cell))
        opening.keys = [renamed(key, copies) for key in rule.keys]
        opening.through = [cell]
        return opening

    def _part(self, rule: Destructor, cell: Cell, copies: dict[Cell, Cell], equations: list[tuple[Cell, Cell]]) -> Cell:
        """The result as it is written or, if it lies inside a variable, a variable for it."""
        pattern, is_written = rule.major, True
        for index in rule.path:
            is_written = is_written and cell.op == pattern.op
            pattern = arguments(pattern, self.nil)[index]
            cell = arguments(cell, self.nil)[index] if is_written else cell
        if is_written:
            return cell
        part = self.vocabulary.unknown()
        equations.append((part, renamed(pattern, copies)))
        return part

    def _fit(self, pattern: Cell, cell: Cell, copies: dict[Cell, Cell], equations: list[tuple[Cell, Cell]]) -> bool:
        """Lay a rule's pattern over a term, noting the equations that must hold for it to match."""
        if pattern.op == VAR and pattern.mask == self.anything and pattern not in copies:
            copies[pattern] = cell
        elif pattern.op == VAR or cell.op == VAR or cell.op == XOR:
            wanted = renamed(pattern, copies)
            if wanted is not cell:
                equations.append((wanted, cell))
            return wanted.mask & cell.mask != 0 or wanted.op == XOR or cell.op == XOR
        elif pattern.op == NAME or pattern.op != cell.op:
            return pattern is cell
        else:
            return self._fit(pattern.left, cell.left, copies, equations) and self._fit(
                pattern.right, cell.right, copies, equations
            )
        return True
