"""Depth-first search through patterns, which can stop at any time and hand on what is left.

A path is a depth followed by the indexes of the options to take from the root. It covers the pattern that these lead
to, and the later options of every choice on the way that lies at that depth or deeper.
"""

from __future__ import annotations

from time import monotonic
from typing import Final, final

from sayso.model.hidden_speakers import with_hidden_speakers
from sayso.model.protocol import Model
from sayso.search.goals.aims import Begin
from sayso.search.probing import Probe
from sayso.search.query import Distinguish, Outcome, Path, Query, Reach
from sayso.search.rules import Branch
from sayso.search.space import Space
from sayso.search.state.pattern import Mark, Option, Pattern

_LONGEST_STRETCH: Final = 10
_CROWD: Final = 200
_CROWD_GROWTH: Final = 4
"""A pattern is probed if its needs have `_CROWD` combinations of options, times this for each fork above it: the
deeper it lies, the more there are like it. That depends on the branch alone, so every process prunes alike."""


@final
class Choice:
    def __init__(self, pattern: Pattern, options: list[Option], crowd: int) -> None:
        self.crowd = crowd * _CROWD_GROWTH if len(options) > 1 else crowd
        """How many combinations make a pattern below this choice worth probing."""
        self.mark = Mark(pattern)
        self.options = options
        self.next = 0
        self.end = len(options)


@final
class Searcher:
    def __init__(self, model: Model, without: frozenset[Branch] = frozenset()) -> None:
        """Leaving out branching rules makes the search incomplete; only tests do so."""
        self.model = model
        self.without = without
        self.with_losses = {goal.label for goal in model.goals if goal.losses}
        self.spaces: dict[tuple[str, bool, str | None], Space] = {}

    def explore(self, query: Query, path: Path = (), seconds: float = 0.2) -> Outcome:
        space = self._space(query)
        pattern, chooser = space.pattern, space.chooser
        starts = space.begin(query)
        if query.sessions == 0 and any(isinstance(start, Begin) for start in starts):
            return Outcome(None, (), True, 0)
        started = monotonic()
        stack = self._descend(space, starts, path)
        # A slice that took long to find its place goes on for as long again, or it would hardly advance.
        retracing = monotonic() - started
        deadline = started + max(seconds, min(2 * retracing, retracing + _LONGEST_STRETCH * seconds))
        effort = query.effort or -1
        cut, patterns = False, 0
        while stack:
            choice = stack[-1]
            if choice.next == choice.end:
                stack.pop()
                continue
            if 0 < effort <= patterns or (patterns > 0 and monotonic() > deadline):
                return Outcome(None, _remainder(stack), cut, patterns, pattern.limit)
            patterns += 1
            if not self._advance(space, choice):
                continue
            options = chooser.options(pattern)
            if options is None:
                return Outcome(space.run(starts[stack[0].next - 1]), (), cut, patterns)
            is_crowded = chooser.combinations >= choice.crowd
            is_held_back = not cut and chooser.is_held_back(pattern, len(options))
            if is_crowded:
                probe = Probe(space)
                patterns += probe.patterns
                if probe.is_hopeless:
                    options, is_held_back = [], probe.cut
            cut = cut or is_held_back
            if options:
                stack.append(Choice(pattern, options, choice.crowd))
        return Outcome(None, (), cut, patterns, pattern.limit)

    def _space(self, query: Query) -> Space:
        aim = query.aim
        assert not isinstance(aim, Distinguish), "privacy has a search of its own"
        label = aim.despite if isinstance(aim, Reach) else aim.label
        despite = label if label in self.with_losses else None
        key = query.logic, query.hidden_speakers, despite
        if key not in self.spaces:
            model = with_hidden_speakers(self.model) if query.hidden_speakers else self.model
            self.spaces[key] = Space(model, query.logic == "extended", despite)
        return self.spaces[key]

    def _advance(self, space: Space, choice: Choice) -> bool:
        """Take the next option of a choice."""
        space.pattern.undo(choice.mark)
        option = choice.options[choice.next]
        choice.next += 1
        if self.without and not self.without.isdisjoint(option.rules(space.pattern)):
            return False
        if not option.apply(space.pattern):
            return False
        space.make_room()
        return True

    def _descend(self, space: Space, starts: list[Option], path: Path) -> list[Choice]:
        """Retrace a path, up to its last choice."""
        stack = [Choice(space.pattern, starts, _CROWD)]
        for depth, index in enumerate(path[1:]):
            if depth > 0:
                advanced = self._advance(space, stack[-1])
                options = space.chooser.options(space.pattern)
                assert advanced and options is not None, "a path leads through open patterns"
                stack.append(Choice(space.pattern, options, stack[-1].crowd))
            stack[-1].next = index
            if depth < path[0]:
                stack[-1].end = index + 1
        return stack


def _remainder(stack: list[Choice]) -> tuple[Path, ...]:
    """What is left: the current branch, and each other option of the topmost open choice, to share out."""
    trail = [choice.next - 1 for choice in stack[:-1]] + [stack[-1].next]
    top = next(depth for depth, choice in enumerate(stack) if choice.next < choice.end)
    others = [(top + 1, *trail[:top], index) for index in range(trail[top] + 1, stack[top].end)]
    return ((top + 1, *trail), *others)
