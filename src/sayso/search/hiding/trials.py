"""Short searches, without a bound, for a run that holds the pattern. Each leaves the pattern as it was."""

from __future__ import annotations

from collections.abc import Callable
from typing import Final, final

from sayso.search.choice import Chooser
from sayso.search.state.cells import Cell
from sayso.search.state.order import Node
from sayso.search.state.pattern import Mark, Pattern

_PATTERNS: Final = 600
"""The budget for one secret. It is counted in patterns, so the outcome is the same in every process."""
_PATTERNS_EACH: Final = 120
MOST_SESSIONS: Final = 6
"""A trial fails when its pattern has more. There must be room for two beyond that, so no option is withheld."""


@final
class Trials:
    def __init__(self, pattern: Pattern, chooser: Chooser, make_room: Callable[[], None]) -> None:
        self.pattern = pattern
        self.chooser = chooser
        self.make_room = make_room
        self.end = Node()
        """The end of the run."""
        self.left = _PATTERNS
        self.floor = 0

    def is_impossible(self) -> bool:
        pattern = self.pattern
        mark = Mark(pattern)
        self.floor, pattern.limit = max(self.left - _PATTERNS_EACH, 0), None
        closed = self._closes() and pattern.limit is None
        pattern.undo(mark)
        return closed

    def stays_opaque(self, term: Cell) -> bool:
        pattern = self.pattern
        mark = Mark(pattern)
        stays = not (pattern.learn(term.left, self.end) and pattern.learn(term.right, self.end)) or self.is_impossible()
        pattern.undo(mark)
        return stays

    def _closes(self) -> bool:
        pattern = self.pattern
        if self.left <= self.floor or len(pattern.sessions) > MOST_SESSIONS:
            return False
        self.left -= 1
        self.make_room()
        options = self.chooser.options(pattern)
        if options is None:
            return False
        mark = Mark(pattern)
        for option in options:
            if option.apply(pattern) and not self._closes():
                return False
            pattern.undo(mark)
        return True
