"""Plans: generators that ask the search questions, and neither know nor care where the answers are worked out."""

from __future__ import annotations

from collections.abc import Callable, Generator
from typing import TYPE_CHECKING, TypeAlias, TypeVar

from sayso.model.diagnostics import NOWHERE, Diagnostic, Span
from sayso.model.formulas import Logic
from sayso.model.records import dataclass, field, replace
from sayso.model.runs import Run
from sayso.search.query import Break, Coverage, Query, Reach

if TYPE_CHECKING:
    from sayso.model.traces import Trace


@dataclass(frozen=True, slots=True)
class Ask:
    query: Query
    budget: int | None = None
    """The most patterns to spend. Only questions that a goal can do without have one."""


@dataclass(frozen=True, slots=True)
class Finding:
    sessions: int
    """The bound of the query."""
    run: Run | None = None
    closed: bool = False
    """The whole tree was searched and holds no run. With neither this nor a run, nothing is known."""
    cut: bool = True
    patterns: int = 0
    limit: str | None = None
    """The search ended without a run, but left out what lies beyond this limit. So it is not closed."""
    trace: Trace | None = None
    """Takes the place of `run` for a privacy goal."""
    coverage: Coverage = field(default_factory=Coverage)

    @property
    def never(self) -> bool:
        """There is no run with any number of sessions."""
        return self.closed and not self.cut


T = TypeVar("T")
Plan: TypeAlias = Generator[Ask, Finding, T]


@dataclass(slots=True)
class Budget:
    """Counted in patterns and not in seconds, so that every machine gives the same notes."""

    patterns: int


def deepen(
    aim: Break | Reach,
    bounds: range,
    logic: Logic,
    budget: Budget | None = None,
    on_cleared: Callable[[int], None] | None = None,
    *,
    hidden_speakers: bool = False,
) -> Plan[Finding]:
    """Try each bound in turn, so that a run found is a smallest one. Returns the finding that ended the climb."""
    finding = Finding(bounds.start)
    for sessions in bounds:
        if budget is not None and budget.patterns <= 0:
            return Finding(sessions)
        query = Query(aim, sessions, logic, hidden_speakers=hidden_speakers)
        finding = yield Ask(query, None if budget is None else budget.patterns)
        if budget is not None:
            budget.patterns -= max(finding.patterns, 1)
        if finding.closed and on_cleared is not None:
            on_cleared(sessions)
        if finding.never or not finding.closed:
            break
    return finding


def in_world(plan: Plan[T], side: int) -> Plan[T]:
    """The plan, with each of its questions asked of this world."""
    try:
        ask = next(plan)
        while True:
            ask = plan.send((yield replace(ask, query=replace(ask.query, world=side))))
    except StopIteration as end:
        value: T = end.value
        return value


def note(message: str, span: Span = NOWHERE, hint: str = "") -> Diagnostic:
    return Diagnostic(message, span, hint, "warning")


def count_sessions(count: int) -> str:
    return "1 session" if count == 1 else f"{count} sessions"
