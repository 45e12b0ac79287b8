"""The cases of an equation that is not solved by comparing heads and arguments. Each case is a list of simpler ones."""

from __future__ import annotations

from sayso.search.state.cells import (
    ANY_VALUE,
    EXP,
    NAME,
    VAR,
    XOR,
    Cell,
    add_factors,
    compound,
    head,
    is_unsorted,
    may_grow,
    occurs,
    raised,
    same,
    split,
    summed,
    take_out,
    total,
    value,
)

Case = list[tuple[Cell, Cell]]


def cases(one: Cell, other: Cell, zero: Cell | None) -> list[Case]:
    """`zero` is None unless the model has sums."""
    one, other = head(one), head(other)
    if one.op == EXP and other.op == EXP:
        return _power_cases(one, other)
    assert zero is not None
    terms: list[Cell] = []
    add_factors(summed([one, other], zero), terms)
    return _sum_cases(terms, zero)


def _power_cases(one: Cell, other: Cell) -> list[Case]:
    """An exponent of one is an exponent of the other, or lies in the other's base."""
    mine: list[Cell] = []
    theirs: list[Cell] = []
    base, other_base = split(one, mine), split(other, theirs)
    mine = [exponent for exponent in mine if not take_out(exponent, theirs)]
    can_grow = may_grow(other_base) and not same(base, other_base)
    if not mine or not theirs:
        return [[(raised(base, mine), raised(other_base, theirs))]]
    if (len(mine) > len(theirs) and not can_grow) or (len(theirs) > len(mine) and not may_grow(base)):
        return []
    exponent, rest = mine[0], raised(base, mine[1:])
    found: list[Case] = []
    for index, partner in enumerate(theirs):
        if not any(same(partner, earlier) for earlier in theirs[:index]):
            found.append([(exponent, partner), (rest, raised(other_base, theirs[:index] + theirs[index + 1 :]))])
    if can_grow:
        root = Cell(VAR, ANY_VALUE)
        found.append([(other_base, raised(root, [exponent])), (rest, raised(root, theirs))])
    return found


def _sum_cases(terms: list[Cell], zero: Cell) -> list[Case]:
    """The terms add up to zero. A variable is the sum of the others if it can be, and else some two are equal."""
    if not terms:
        return [[]]
    isolated = isolate(terms, zero)
    if isolated is not None:
        return [[(isolated.variable, isolated.rest), *isolated.equations]]
    found: list[Case] = []
    done: list[Cell] = []
    for term in shields(terms) or terms[:1]:
        done.append(term)
        if term.op == VAR and term.mask & zero.mask:
            found.append([(term, zero), (total(terms[1:], zero), zero)])
        for partner in terms:
            if partner not in done and not is_unsorted(partner):
                rest = [each for each in terms if each is not term and each is not partner]
                found.append([(term, partner), (total(rest, zero), zero)])
    return found


def shields(terms: list[Cell]) -> list[Cell]:
    """The factors that hold a variable which is a factor too.

    If each such variable stands in one of them outside all sums, the largest of them lies in no variable's value.
    """
    variables = [term for term in terms if is_unsorted(term)]
    return [term for term in terms if term.op > NAME and any(occurs(variable, term) for variable in variables)]


class Isolated:
    """A variable of a sum, and the other factors without it. Each sum inside them that held it has a new variable."""

    def __init__(self, variable: Cell, others: list[Cell], zero: Cell) -> None:
        self.variable = variable
        self.equations: Case = []
        self.is_shielded = False
        """It also stands in another factor outside all sums, so it cannot be isolated."""
        self.rest = total([self._without(term) for term in others], zero)

    def _without(self, term: Cell) -> Cell:
        if not occurs(self.variable, term):
            return term
        term = head(term)
        if term.op <= NAME:
            self.is_shielded |= term is self.variable
            return term
        if term.op != XOR:
            return compound(term.op, self._without(term.left), self._without(term.right), term.public)
        for stand_in, inner in self.equations:
            if same(inner, term):
                return stand_in
        self.equations.append((Cell(VAR, ANY_VALUE), term))
        return self.equations[-1][0]


def isolate(terms: list[Cell], zero: Cell) -> Isolated | None:
    """For the first variable that occurs in no other factor or, failing that, only inside sums."""
    best: Isolated | None = None
    for term in terms:
        if is_unsorted(value(term)):
            isolated = Isolated(term, [other for other in terms if other is not term], zero)
            if not isolated.is_shielded and not isolated.equations:
                return isolated
            if not isolated.is_shielded and best is None:
                best = isolated
    return best
