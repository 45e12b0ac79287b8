"""Branching on a postponed equation. This comes first, so all other needs may take every equation as solved."""

from __future__ import annotations

from typing import Final, final

from sayso.search.algebra.equations import Case
from sayso.search.rules import Branch
from sayso.search.state.bindings import Postponed
from sayso.search.state.pattern import GiveUp, Option, Pattern

_MOST_EQUATIONS: Final = 500
_LIMIT: Final = f"one branch of the search had to solve more than {_MOST_EQUATIONS} equations"


def solutions(pattern: Pattern) -> list[Option] | None:
    """The cases of the equation that has the fewest. None if no equation is open."""
    best: list[Option] | None = None
    waiting = pattern.bindings.open_equations()
    if waiting and len(pattern.bindings.postponed) > _MOST_EQUATIONS:
        return [GiveUp(_LIMIT)]
    for postponed in waiting:
        cases = pattern.bindings.cases(postponed.equation.left, postponed.equation.right)
        if best is None or len(cases) < len(best):
            best = [Solve(postponed, case, index > 0) for index, case in enumerate(cases)]
    return best


@final
class Solve(Option):
    def __init__(self, postponed: Postponed, case: Case, is_further: bool) -> None:
        self.postponed = postponed
        self.case = case
        self.is_further = is_further

    def apply(self, pattern: Pattern) -> bool:
        pattern.bindings.raise_flag(self.postponed.solved)
        return pattern.bindings.unify_all(self.case)

    def rules(self, pattern: Pattern) -> list[Branch]:
        return [Branch.SOLVE] if self.is_further else []
