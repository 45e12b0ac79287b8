"""A slice of one search: the unit of work in this process, in a worker process and on a cluster alike."""

from __future__ import annotations

from time import monotonic
from typing import Protocol

from sayso.model.records import dataclass
from sayso.search.query import Coverage, Outcome, Path, Query


class Explorer(Protocol):
    def explore(self, query: Query, path: Path, seconds: float) -> Outcome: ...


@dataclass(frozen=True, slots=True)
class Task:
    query: Query
    paths: tuple[Path, ...]
    seconds: float

    def perform(self, explorer: Explorer) -> Outcome:
        """Explore the paths in order until time is up. What is left comes back in `rest`, still in order."""
        deadline = monotonic() + self.seconds
        cut, patterns, limit, coverage = False, 0, None, Coverage()
        for done, path in enumerate(self.paths, 1):
            outcome = explorer.explore(self.query, path, max(deadline - monotonic(), self.seconds / 10))
            cut, patterns = cut or outcome.cut, patterns + outcome.patterns
            limit, coverage = limit or outcome.limit, coverage | outcome.coverage
            if outcome.run is not None or outcome.trace is not None or outcome.rest or monotonic() >= deadline:
                rest = (*outcome.rest, *self.paths[done:])
                return Outcome(outcome.run, rest, cut, patterns, limit, trace=outcome.trace, coverage=coverage)
        return Outcome(None, (), cut, patterns, limit, coverage=coverage)
