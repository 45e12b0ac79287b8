"""The cases of an equation that is not solved by comparing heads and arguments. Each case is a list of simpler ones."""

from __future__ import annotations

from sayso.search.state.cells import ANY_VALUE, VAR, Cell, is_flexible, raised, same, split, take_out

Case = list[tuple[Cell, Cell]]


def cases(one: Cell, other: Cell) -> list[Case]:
    """For two powers. An exponent of one is an exponent of the other, or lies in a variable that is its base."""
    mine: list[Cell] = []
    theirs: list[Cell] = []
    base, other_base = split(one, mine), split(other, theirs)
    mine = [exponent for exponent in mine if not take_out(exponent, theirs)]
    can_grow = is_flexible(other_base) and not same(base, other_base)
    if not mine or not theirs:
        return [[(raised(base, mine), raised(other_base, theirs))]]
    if (len(mine) > len(theirs) and not can_grow) or (len(theirs) > len(mine) and not is_flexible(base)):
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
