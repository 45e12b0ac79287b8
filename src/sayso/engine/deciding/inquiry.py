"""The book-keeping of one query while its tree is searched slice by slice."""

from __future__ import annotations

from typing import Final

from sayso.engine.deciding.plans import Ask, Finding
from sayso.engine.deciding.tasks import Task
from sayso.model.diagnostics import InternalError
from sayso.model.records import replace
from sayso.search.query import Coverage, Outcome, Path

SHORTEST_SLICE: Final = 0.04
LONGEST_SLICE: Final = 0.4
"""Each slice has to find its place in the tree again, but compiled code cannot be stopped in the middle of one."""
_GROWTH: Final = 0.05
"""A slice as a share of the search so far. Near the end, other workers may have to sit out one slice."""
_MOST_LOSSES: Final = 3


class Inquiry:
    """Every part of the tree is at all times in `_waiting`, in a task that is out, or searched.

    The query is closed only when the first two are empty and no slice has met a limit. That is why a lost task can
    never lead to `safe`.
    """

    def __init__(self, ask: Ask) -> None:
        self.ask = ask
        self.finding: Finding | None = None
        self.patterns = 0
        self.seconds = 0.0
        self._waiting: tuple[Path, ...] = ((),)
        self._tasks_out = 0
        self._losses = 0
        self._cut = False
        self._limit: str | None = None
        self._coverage = Coverage()

    @property
    def has_work(self) -> bool:
        return self.finding is None and bool(self._waiting)

    def take(self, workers: int, time_left: float) -> Task:
        """Hand out one worker's share. Slices grow with the search, and stay short while others lack work."""
        # A search on a budget stays in one piece, so that it meets the same patterns in the same order every time.
        sharers = workers if self.ask.budget is None else 1
        share = -(-len(self._waiting) // sharers)
        paths, self._waiting = self._waiting[:share], self._waiting[share:]
        self._tasks_out += 1
        is_brief = self.ask.budget is not None or (sharers > 1 and not self._waiting)
        seconds = SHORTEST_SLICE if is_brief else min(max(self.seconds * _GROWTH, SHORTEST_SLICE), LONGEST_SLICE)
        query = self.ask.query
        if self.ask.budget is not None:
            query = replace(query, effort=self.ask.budget - self.patterns + 1)
        return Task(query, paths, min(seconds, time_left))

    def record(self, outcome: Outcome, seconds: float) -> None:
        self._tasks_out -= 1
        self._waiting = outcome.rest + self._waiting
        self._cut |= outcome.cut
        self._limit = self._limit or outcome.limit
        self._coverage |= outcome.coverage
        self.seconds += seconds
        sessions, budget = self.ask.query.sessions, self.ask.budget
        if outcome.run is not None and len(outcome.run.sessions) > sessions:
            raise InternalError(f"the search went beyond its bound in {self.ask.query}")
        if outcome.trace is not None and len(outcome.trace.cast) > sessions:
            raise InternalError(f"the search went beyond its bound in {self.ask.query}")
        self.patterns += outcome.patterns
        if budget is not None and self.patterns > budget:
            self.patterns = budget  # How far the last slice overshot depends on the machine.
            self.finding = Finding(sessions, patterns=self.patterns)
        elif outcome.run is not None or outcome.trace is not None:
            self.finding = Finding(sessions, outcome.run, patterns=self.patterns, trace=outcome.trace)
        elif not self._waiting and not self._tasks_out:
            limit = self._limit
            self.finding = Finding(sessions, None, limit is None, self._cut, self.patterns, limit, None, self._coverage)

    def give_back(self, task: Task) -> None:
        """The task's worker was lost. Try again, unless it looks as if this search is what kills them."""
        self._tasks_out -= 1
        self._waiting = task.paths + self._waiting
        self._losses += 1
        if self._losses >= _MOST_LOSSES:
            self.finding = Finding(self.ask.query.sessions, patterns=self.patterns)
