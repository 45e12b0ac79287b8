"""The translation of one model's names, sorts and functions into cells."""

from __future__ import annotations

from collections.abc import Iterator
from typing import final

from sayso.model import terms
from sayso.model.formulas import Formula, Member, Pred, children, in_order
from sayso.model.protocol import Choose, Model
from sayso.model.terms import AGENT, DISHONEST, App, Name, Term, Var
from sayso.model.variables import step_parts
from sayso.search.state.bindings import Bindings
from sayso.search.state.cells import (
    ANY_VALUE,
    CORRUPT,
    EXP,
    FIRST_FREE_BIT,
    FIRST_FUNCTION,
    HIDDEN,
    HONEST,
    NAME,
    PAIR,
    REST,
    SYNTAX,
    UNSORTED,
    VAR,
    XOR,
    Cell,
    compound,
    raised,
    summed,
)

Scope = dict[Term, Cell]
"""The cells of variables, and of the terms already translated, so that equal terms share a cell."""


@final
class Vocabulary:
    def __init__(self, model: Model) -> None:
        self.theory = model.theory
        self.ops = {name: FIRST_FUNCTION + i for i, name in enumerate(model.theory.functions)}
        self.ops |= {terms.PAIR: PAIR, terms.EXP: EXP, terms.XOR: XOR}
        self.functions = {op: name for name, op in self.ops.items()}
        self.sort_bits: dict[str | None, int] = {None: UNSORTED}
        self.members: dict[int, Cell] = {}
        self.listed = 0
        """The bits of all list members. A variable with no other bit has finitely many values."""
        self.public = HONEST | CORRUPT
        """The bits all of whose values the intruder starts with."""
        self._kinds: dict[object, int] = {}
        self._constants: dict[Name, Cell] = {}
        self._symbols: dict[object, Cell] = {}
        self._next_bit = FIRST_FREE_BIT
        self._sorts: dict[int, int] = {}
        self.nil = self.symbol("nil")
        for members in _lists(model):
            for name in in_order(members):
                if name not in self._constants:
                    self._list(name)
        self.zero = self.constant(terms.ZERO)
        self.honest = HONEST | self._sorts.get(HONEST, 0)
        self.anything = ANY_VALUE

    def bindings(self) -> Bindings:
        return Bindings(self.members, self.zero if self.theory.has_sums else None)

    def _new_bit(self) -> int:
        self._next_bit *= 2
        return self._next_bit // 2

    def _sort_bit(self, sort: str | None) -> int:
        if sort not in self.sort_bits:
            self.sort_bits[sort] = self._new_bit()
        return self.sort_bits[sort]

    def _list(self, name: Name) -> None:
        """Give a list member a bit of its own, and admit it wherever its sort is admitted."""
        cell, bit = self.constant(name), self._new_bit()
        self._sorts[cell.mask] = self._sorts.get(cell.mask, 0) | bit
        cell.mask = bit
        self.members[bit] = cell
        self.listed |= bit
        if name.is_public:
            self.public |= bit

    def sort_mask(self, sort: str | None) -> int:
        if sort is None:
            return self.anything
        if sort == AGENT:
            return self.honest | self.sort_mask(DISHONEST)
        bit = CORRUPT if sort == DISHONEST else self._sort_bit(sort)
        return bit | self._sorts.get(bit, 0)

    def list_mask(self, members: frozenset[Name]) -> int:
        mask = 0
        for name in members:
            mask |= self._constants[name].mask
        return mask

    def _name(self, name: Name, kind: object) -> Cell:
        if name.sort == AGENT:
            cell = Cell(NAME, CORRUPT if name.origin == "dishonest" else HONEST)
        else:
            cell = Cell(NAME, self._sort_bit(name.sort))
        cell.name = name
        cell.public = name.is_public
        cell.kind = self._kinds.setdefault(kind, len(self._kinds) + 1)
        return cell

    def constant(self, name: Name) -> Cell:
        if name not in self._constants:
            self._constants[name] = self._name(name, name)
        return self._constants[name]

    def fresh(self, var: Var, role: int, slot: int) -> Cell:
        """The name that the session in this slot makes. Its `index` is the slot until the run is numbered."""
        return self._name(Name(var.name, var.sort, "fresh", slot), (role, var))

    def symbol(self, key: object, mask: int = 0) -> Cell:
        """A piece of syntax, which no variable can stand for."""
        if key not in self._symbols:
            self._symbols[key] = Cell(NAME, mask)
            self._symbols[key].public = True
        return self._symbols[key]

    def witness(self) -> Cell:
        return Cell(VAR, self.anything | HIDDEN)

    def unknown(self) -> Cell:
        return Cell(VAR, self.anything)

    def wildcard(self, sort: str | None) -> Cell:
        cell = Cell(VAR, self.sort_mask(sort))
        cell.wild = True
        return cell

    def apply(self, fn: str, args: list[Cell]) -> Cell:
        if fn == terms.EXP:
            return raised(args[0], args[1:])
        if fn == terms.XOR:
            return summed(args, self.zero)
        rest = args[-1] if len(args) > 1 else self.nil
        for arg in reversed(args[1:-1]):
            rest = compound(REST, arg, rest, True)
        return compound(self.ops[fn], args[0] if args else self.nil, rest, self.theory.is_public(fn))

    def phrase(self, key: object, parts: list[Cell]) -> Cell:
        """A symbol followed by parts."""
        rest = self.nil
        for part in reversed(parts):
            rest = compound(SYNTAX, part, rest, False)
        return compound(SYNTAX, self.symbol(key), rest, False)

    def row(self, atom: Pred, scope: Scope) -> Cell:
        return self.phrase(("row", atom.name), [self.term(arg, scope) for arg in atom.args])

    def term(self, term: Term, scope: Scope) -> Cell:
        """Variables that are not in the scope are added to it."""
        cell = scope.get(term)
        if cell is None:
            if isinstance(term, App):
                cell = self.apply(term.fn, [self.term(arg, scope) for arg in term.args])
            elif isinstance(term, Name):
                cell = self.constant(term)
            else:
                assert isinstance(term, Var), "a bound variable is in scope wherever it occurs"
                cell = Cell(VAR, self.sort_mask(term.sort))
            scope[term] = cell
        return cell

    def patterns(self, group: list[Term]) -> list[Cell]:
        """The terms, over `wild` variables that they share."""
        scope: Scope = {var: self.wildcard(var.sort) for term in group for var in terms.variables(term)}
        return [self.term(term, scope) for term in group]

    def is_public(self, atom: Cell) -> bool:
        """Whether a name or a free variable is known from the start, whatever it becomes."""
        return atom.public if atom.op == NAME else atom.mask & ~self.public == 0

    def is_finite(self, cell: Cell) -> bool:
        return cell.op == VAR and cell.mask & ~self.listed == 0

    def values_of(self, variable: Cell) -> list[Cell]:
        """The list members that a variable admits."""
        return [member for bit, member in self.members.items() if bit & variable.mask]


def _lists(model: Model) -> Iterator[frozenset[Name]]:
    parts = [goal.secret for goal in model.goals if goal.secret is not None]
    for role in model.roles:
        for step in role.steps:
            parts += step_parts(step)
            if isinstance(step, Choose):
                yield step.members
    while parts:
        part = parts.pop()
        if isinstance(part, Member):
            yield part.members
        elif isinstance(part, Formula):
            parts += children(part)
