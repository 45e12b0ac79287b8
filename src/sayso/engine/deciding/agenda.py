"""The plans of one model and the queries that they wait for: which goes next, and who gets the answer."""

from __future__ import annotations

from time import monotonic
from typing import Final

from sayso.engine.deciding.inquiry import Inquiry
from sayso.engine.deciding.plans import Ask, Finding, Plan
from sayso.engine.deciding.tasks import Explorer, Task
from sayso.model.records import dataclass
from sayso.search.query import Outcome

_HEAD_START: Final = 4
"""How many times as much time a search at the lowest open bound gets as one at a higher bound."""


@dataclass(eq=False, slots=True)
class Pursuit:
    """A running plan and what it has cost. A shared query is charged to one of the plans that wait for it."""

    plan: Plan[None]
    done: bool = False
    patterns: int = 0
    seconds: float = 0.0


class Agenda:
    def __init__(self, *, extras_last: bool = False) -> None:
        """With `extras_last`, searches on a budget get only the time that no verdict has a use for."""
        self._extras_last = extras_last
        self._inquiries: dict[Ask, Inquiry] = {}
        self._waiters: dict[Inquiry, list[Pursuit]] = {}
        """Holds just the inquiries that are still open."""

    @property
    def done(self) -> bool:
        return not self._waiters

    def pursue(self, plan: Plan[None]) -> Pursuit:
        pursuit = Pursuit(plan)
        self._advance(pursuit, None)
        return pursuit

    def next_inquiry(self) -> Inquiry | None:
        """The one that has had the least time, so that no hard search holds up an easy one; low bounds come first."""
        ready = [inquiry for inquiry in self._waiters if inquiry.has_work]
        if self._extras_last:
            ready = [inquiry for inquiry in ready if inquiry.ask.budget is None] or ready
        lowest = min((inquiry.ask.query.sessions for inquiry in ready), default=0)

        def turn(inquiry: Inquiry) -> tuple[float, int]:
            sessions = inquiry.ask.query.sessions
            return inquiry.seconds * (1 if sessions == lowest else _HEAD_START), sessions

        return min(ready, key=turn, default=None)

    def asker(self, inquiry: Inquiry) -> Pursuit:
        return self._waiters[inquiry][0]

    def work(self, inquiry: Inquiry, explorer: Explorer, time_left: float = float("inf")) -> None:
        """Search one slice in this process."""
        started = monotonic()
        outcome = inquiry.take(1, time_left).perform(explorer)
        self.record(inquiry, outcome, monotonic() - started)

    def record(self, inquiry: Inquiry, outcome: Outcome, seconds: float) -> None:
        if inquiry in self._waiters:
            before = inquiry.patterns
            inquiry.record(outcome, seconds)
            self.asker(inquiry).patterns += inquiry.patterns - before
            self.asker(inquiry).seconds += seconds
            self._answer(inquiry)

    def give_back(self, inquiry: Inquiry, task: Task) -> None:
        if inquiry in self._waiters:
            inquiry.give_back(task)
            self._answer(inquiry)

    def _answer(self, inquiry: Inquiry) -> None:
        if inquiry.finding is not None:
            for pursuit in self._waiters.pop(inquiry):
                self._advance(pursuit, inquiry.finding)

    def _advance(self, pursuit: Pursuit, finding: Finding | None) -> None:
        """Run the plan until it ends or asks something that has no answer yet."""
        while True:
            try:
                ask = next(pursuit.plan) if finding is None else pursuit.plan.send(finding)
            except StopIteration:
                pursuit.done = True
                return
            inquiry = self._inquiries.setdefault(ask, Inquiry(ask))
            finding = inquiry.finding
            if finding is None:
                self._waiters.setdefault(inquiry, []).append(pursuit)
                return
