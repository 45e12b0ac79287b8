"""Looking for one hopeless need before many are multiplied together.

Needs that have nothing to do with each other multiply, and the search would find one of them hopeless again under
every combination of the others. So where a pattern has many, each is first followed alone, with the needs that it
brings, for a few steps. A run has to meet every need, so if one alone has no way out, the pattern holds no run.
"""

from __future__ import annotations

from typing import Final, final

from sayso.search.choice import Focus
from sayso.search.space import Space
from sayso.search.state.pattern import GiveUp, Known, Mark, Need

_PATTERNS_PER_OPTION: Final = 20


@final
class Probe:
    def __init__(self, space: Space) -> None:
        self.space = space
        self.patterns = 0
        self.is_hopeless = False
        self.cut = False
        """The need that is hopeless may not be so with more sessions."""
        self._allowed = 0
        self._held_back = False
        pattern = space.pattern
        needs: list[Known | Need] = [need for need in pattern.needs if not need.done]
        needs += [known for known in pattern.known if known.way is None]
        for need in reversed(needs):  # What the goal itself asks for comes after the receives that lead to it.
            self._allowed, self._held_back = -1, False
            if self._fails(Focus(need, Mark(pattern))):
                self.is_hopeless, self.cut = True, self._held_back
                if not self.cut:
                    return

    def _fails(self, focus: Focus) -> bool:
        """Whether every branch ends within the patterns allowed. Leaves the pattern as it was."""
        pattern, chooser = self.space.pattern, self.space.chooser
        options = chooser.options(pattern, focus)
        if options is None:
            return False
        if self._allowed < 0:
            self._allowed = _PATTERNS_PER_OPTION * (len(options) + 1)
        self._held_back = self._held_back or chooser.is_held_back(pattern, len(options))
        mark = Mark(pattern)
        for option in options:
            if self._allowed == 0 or isinstance(option, GiveUp):
                return False
            self._allowed -= 1
            self.patterns += 1
            fails = not option.apply(pattern)
            if not fails:
                self.space.make_room()
                fails = self._fails(focus)
            pattern.undo(mark)
            if not fails:
                return False
        return True
