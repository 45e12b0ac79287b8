"""A change of variable for each sum that brings a new variable into a session.

After `recv xor(x, t)`, write `x` as `xor(y, t)`, so that the session has received plain `y`. Every value of `x` is one
for `y`, so no run is lost, and what the session sends later shows that all `x` can give away is `t`.
"""

from __future__ import annotations

from sayso.search.state.bindings import Bindings
from sayso.search.state.cells import (
    ANY_VALUE,
    NAME,
    VAR,
    XOR,
    Cell,
    components,
    factors,
    head,
    is_unsorted,
    occurs,
    summed,
)


def shift(terms: list[Cell], new: list[Cell], bindings: Bindings) -> None:
    """Outer sums go first. A variable that is met outside all sums is left as it is."""
    zero = bindings.zero
    assert zero is not None
    free = [variable for variable in new if is_unsorted(variable)]
    seen: set[Cell] = set()
    while terms and free:
        level = [part for part in dict.fromkeys(p for term in terms for p in components(term, [])) if part not in seen]
        seen.update(level)
        free = [variable for variable in free if variable not in level]
        for whole in level:
            parts = factors(head(whole)) if head(whole).op == XOR else []
            for variable in free:
                others = [part for part in parts if part is not variable]
                if len(others) < len(parts) and not any(occurs(variable, other) for other in others):
                    bindings.unify(variable, summed([Cell(VAR, ANY_VALUE), *others], zero))
                    free.remove(variable)
                    break
        inside = [head(part) for part in level if head(part).op > NAME]
        terms = [arg for part in inside for arg in (factors(part) if part.op == XOR else [part.left, part.right])]
