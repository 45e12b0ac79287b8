"""Depth-first search through states, in time slices. Paths mean what they do in the backward search."""

from __future__ import annotations

from time import monotonic
from typing import Final, final

from sayso.model.protocol import Model
from sayso.model.traces import Trace
from sayso.search.privacy.expanding import expand
from sayso.search.privacy.roles.stepping import Tally
from sayso.search.privacy.schedule import casts, start
from sayso.search.privacy.space import Follows, Space
from sayso.search.privacy.steps import Step
from sayso.search.query import Coverage, Distinguish, Outcome, Path, Query

_MOST_KEPT: Final = 600_000
"""Nodes are kept so that each is made once. With more than this, the next slice starts afresh."""


@final
class Level:
    """The children of one node. The first level has the casts, and no steps."""

    def __init__(self, steps: list[Step], count: int) -> None:
        self.steps = steps
        self.next = 0
        self.end = count


@final
class PrivacySearcher:
    def __init__(self, model: Model, follows: Follows, reduce: bool = True) -> None:
        """Without `reduce`, every order of moves and of sessions is searched; only tests ask for that."""
        self.space = Space(model, follows, reduce)
        self.casts: list[tuple[int, ...]] = []
        self.honest = False

    def explore(self, query: Query, path: Path = (), seconds: float = 0.2) -> Outcome:
        started = monotonic()
        self._begin(query)
        stack = self._descend(path)
        deadline = max(started + seconds, 2 * monotonic() - started)
        effort, patterns = query.effort or -1, 0
        while stack:
            if stack[-1].next == stack[-1].end:
                stack.pop()
                continue
            if patterns == effort or (patterns > 0 and monotonic() > deadline):
                return self._outcome(None, _remainder(stack), patterns)
            patterns += 1
            result = self._advance(stack)
            if isinstance(result, Trace):
                return self._outcome(result, (), patterns)
            if result:
                stack.append(Level(result, len(result)))
        return self._outcome(None, (), patterns)

    def _begin(self, query: Query) -> None:
        assert isinstance(query.aim, Distinguish)
        if self.space.size() > _MOST_KEPT:
            self.space = Space(self.space.model, self.space.follows, self.space.reduce)
        self.space.logic, self.space.tally, self.space.limit = query.logic, Tally(), None
        self.honest = query.aim.honest
        if not self.casts or len(self.casts[0]) != query.sessions:
            self.casts = casts(self.space, query.sessions)

    def _advance(self, stack: list[Level]) -> Trace | list[Step]:
        level = stack[-1]
        step = level.steps[level.next] if level.steps else start(self.space, self.casts[level.next], self.honest)
        level.next += 1
        return expand(self.space, step)

    def _descend(self, path: Path) -> list[Level]:
        stack = [Level([], len(self.casts))]
        for depth in range(len(path) - 1):
            if depth > 0:
                steps = self._advance(stack)
                assert not isinstance(steps, Trace), "a path leads through no attack"
                stack.append(Level(steps, len(steps)))
            stack[-1].next = path[depth + 1]
            if depth < path[0]:
                stack[-1].end = stack[-1].next + 1
        return stack

    def _outcome(self, trace: Trace | None, rest: tuple[Path, ...], patterns: int) -> Outcome:
        tally = self.space.tally
        coverage = Coverage(frozenset([place for send in tally.sends for place in send.places]), tally.either)
        return Outcome(None, rest, True, patterns, self.space.limit, trace, coverage)


def _remainder(stack: list[Level]) -> tuple[Path, ...]:
    """The current branch, and each other child of the topmost node that has any left."""
    top = min([depth for depth, level in enumerate(stack) if level.next < level.end])
    trail = [level.next - 1 for level in stack]
    trail[-1] += 1
    siblings = [(top + 1, *trail[:top], index) for index in range(trail[top] + 1, stack[top].end)]
    return ((top + 1, *trail), *siblings)
