"""The search's own terms, which are bound in place and unbound on backtracking.

Every compound cell is binary: `f(a)` is `f(a, nil)` and `f(a, b, c)` is `f(a, REST(b, c))`. Sorts, honesty and
list membership are one mechanism: a value has one bit in its `mask`, and a variable the bits of the values it admits.
"""

from __future__ import annotations

from typing import Final, final

from sayso.model.terms import Name
from sayso.search.interrupts import breathe

# Values of `op`. The model's functions are numbered from FIRST_FUNCTION.
VAR: Final = 0
NAME: Final = 1
PAIR: Final = 2
REST: Final = 3
SYNTAX: Final = 4
"""Joins the parts of an assertion or a table row, so that these can be unified like terms."""
EQUATION: Final = 5
"""No term: an equation with several solutions, which waits on the trail until the search branches on it."""
EXP: Final = 6
"""`left` raised to one exponent. The order of nested exponents does not count."""
XOR: Final = 7
"""`left` added to `right`, which is a sum again or else the constant `zero`. It may be equal to a term of any shape."""
FIRST_FUNCTION: Final = 8

# Bits of `mask`. Sorts and the members of lists take those from FIRST_FREE_BIT up.
HIDDEN: Final = 1
"""An eigenvariable. Only a witness admits one."""
LOCAL: Final = 2
"""A variable bound inside a `says` that is matched as written. Nothing admits one."""
COMPOUND: Final = 4
UNSORTED: Final = 8
HONEST: Final = 16
CORRUPT: Final = 32
POWER: Final = 64
"""A power has this bit in place of COMPOUND."""
FIRST_FREE_BIT: Final = 128
ANY_VALUE: Final = ~(HIDDEN | LOCAL)


@final
class Cell:
    left: Cell
    right: Cell
    below: Cell
    """The variable that was bound just before this one."""

    def __init__(self, op: int, mask: int) -> None:
        self.op = op
        self.mask = mask
        self.ref: Cell | None = None
        self.taint = mask & (HIDDEN | LOCAL)
        """The HIDDEN and LOCAL bits of everything written inside. A run's variables never hold a tainted cell."""
        self.public = False
        """A name that the intruder starts with, or a compound whose function anyone can apply."""
        self.wild = False
        """A variable of a pattern that is only ever matched against."""
        self.exposed = False
        """A fresh name that is in the clear when it first leaves its session, so it is first learnt there."""
        self.kind = 0
        """For a name: the same in all sessions for one fresh name of one role, and unique otherwise."""
        self.name: Name | None = None
        self.digest = 0
        self.epoch = 0
        self.passed = 0
        """The last walk that this cell has passed, so that a walk over shared terms visits it once."""
        self.memo: object = None
        """What has been worked out about the cell as it is written, which holds under any bindings."""


def compound(op: int, left: Cell, right: Cell, public: bool) -> Cell:
    cell = Cell(op, POWER if op == EXP else POWER | COMPOUND if op == XOR else COMPOUND)
    cell.left = left
    cell.right = right
    cell.taint = left.taint | right.taint
    cell.public = public
    return cell


def value(cell: Cell) -> Cell:
    """Follow bindings to a free variable, a name or a compound."""
    ref = cell.ref
    while ref is not None:
        cell = ref
        ref = cell.ref
    return cell


def is_unsorted(cell: Cell) -> bool:
    """Whether it is a variable that admits compound terms."""
    return cell.op == VAR and cell.mask & COMPOUND != 0


def head(cell: Cell) -> Cell:
    """As `value`, but a sum only if two or more of its factors are left once equal ones cancel."""
    cell = value(cell)
    if cell.op != XOR:
        return cell
    found: list[Cell] = []
    zero = add_factors(cell, found)
    return cell if len(found) > 1 else found[0] if found else zero


def add_factors(whole: Cell, found: list[Cell]) -> Cell:
    """Add the factors of a sum to the list, where equal ones cancel. Returns `zero`."""
    zero = whole
    while zero.op == XOR:
        zero = zero.right
    while whole.op == XOR:
        term = value(whole.left)
        if term.op == XOR:
            add_factors(term, found)
        elif term is not zero and not take_out(term, found):
            found.append(term)
        whole = whole.right
    return zero


def factors(whole: Cell) -> list[Cell]:
    """Those of a sum, or of `zero`."""
    found: list[Cell] = []
    add_factors(whole, found)
    return found


def summed(terms: list[Cell], zero: Cell) -> Cell:
    """A sum, even of one term."""
    whole = zero
    for term in reversed(terms):
        whole = compound(XOR, term, whole, True)
    return whole


def total(terms: list[Cell], zero: Cell) -> Cell:
    return terms[0] if len(terms) == 1 else summed(terms, zero)


def _same_sum(whole: Cell, other: Cell) -> bool:
    found: list[Cell] = []
    add_factors(summed([other], add_factors(whole, found)), found)
    return not found


def may_grow(base: Cell) -> bool:
    """Whether a base may turn out to be a power, by a binding or because the rest of a sum cancels."""
    if base.op == XOR:
        return any(is_unsorted(term) or term.op == EXP for term in factors(base))
    return is_flexible(base)


def is_flexible(base: Cell) -> bool:
    """Whether it is a variable that admits powers."""
    return base.op == VAR and base.mask & POWER != 0


def split(cell: Cell, exponents: list[Cell]) -> Cell:
    """The base of a term. Its exponents are added to the list, outermost first."""
    cell = head(cell)
    while cell.op == EXP:
        exponents.append(cell.right)
        cell = head(cell.left)
    return cell


def raised(base: Cell, exponents: list[Cell]) -> Cell:
    """The inverse of `split`."""
    for exponent in reversed(exponents):
        base = compound(EXP, base, exponent, True)
    return base


def take_out(cell: Cell, cells: list[Cell]) -> bool:
    """Remove from the list one term that is the `same`, if it has one."""
    for index, other in enumerate(cells):
        if same(cell, other):
            del cells[index]
            return True
    return False


def _same_power(a: Cell, b: Cell) -> bool:
    mine: list[Cell] = []
    theirs: list[Cell] = []
    return same(split(a, mine), split(b, theirs)) and all(take_out(e, theirs) for e in mine) and not theirs


def same(a: Cell, b: Cell) -> bool:
    """Whether two terms are equal whatever their free variables become."""
    while True:
        a = value(a)
        b = value(b)
        if a is b:
            return True
        if a.op == XOR or b.op == XOR:
            return _same_sum(a, b) if a.op == XOR else _same_sum(b, a)
        if a.op != b.op or a.op <= NAME:
            return False
        if a.op == EXP:
            return _same_power(a, b)
        if not same(a.left, b.left):
            return False
        a = a.right
        b = b.right


def digest(cell: Cell, epoch: int) -> int:
    """A number that terms share when they are the `same`. Nothing may be bound or unbound within one epoch."""
    cell = value(cell)
    if cell.op <= NAME:
        return (id(cell) >> 4) & 0xFFFFFF
    if cell.epoch != epoch:
        cell.epoch = epoch
        if cell.op == XOR:
            terms: list[Cell] = []
            zero = add_factors(cell, terms)
            cell.digest = sum([digest(term, epoch) for term in terms or [zero]]) & 0xFFFFFF
            return cell.digest
        weight = 1 if cell.op == EXP else 37  # So the order of exponents does not count.
        cell.digest = (digest(cell.left, epoch) * weight + digest(cell.right, epoch) * 11 + cell.op) & 0xFFFFFF
    return cell.digest


def occurs(leaf: Cell, cell: Cell) -> bool:
    while True:
        cell = value(cell)
        if cell.op <= NAME:
            return cell is leaf
        if occurs(leaf, cell.left):
            return True
        cell = cell.right


def leaves(cells: list[Cell]) -> list[Cell]:
    """The names and free variables in these terms, each once."""
    seen: dict[Cell, None] = {}
    todo = list(cells)
    while todo:
        cell = value(todo.pop())
        if cell not in seen:
            seen[cell] = None
            if cell.op > NAME:
                todo += (cell.left, cell.right)
    return [cell for cell in seen if cell.op <= NAME]


def resolved(cell: Cell) -> Cell:
    """The term as it stands now, in a form that outlives the current bindings."""
    cell = value(cell)
    if cell.op <= NAME:
        return cell
    if cell.op == XOR:
        terms: list[Cell] = []
        zero = add_factors(cell, terms)
        return total([resolved(term) for term in terms], zero)
    left, right = resolved(cell.left), resolved(cell.right)
    return cell if left is cell.left and right is cell.right else compound(cell.op, left, right, cell.public)


def renamed(pattern: Cell, copies: dict[Cell, Cell]) -> Cell:
    """A copy of a pattern, with each variable replaced by its entry in `copies` or else by a new variable."""
    if pattern.op == NAME:
        return pattern
    if pattern.op != VAR:
        return compound(pattern.op, renamed(pattern.left, copies), renamed(pattern.right, copies), pattern.public)
    if pattern not in copies:
        copies[pattern] = Cell(VAR, pattern.mask)
    return copies[pattern]


def components(cell: Cell, found: list[Cell]) -> list[Cell]:
    """Add to `found` what splitting pairs gives."""
    cell = head(cell)
    if cell.op == PAIR:
        return components(cell.right, components(cell.left, found))
    found.append(cell)
    return found


def contains(cells: list[Cell], wanted: Cell) -> bool:
    breathe()
    return any(same(cell, wanted) for cell in cells)
