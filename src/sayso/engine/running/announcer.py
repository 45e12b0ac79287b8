"""Tells the listener about one file after the other, although several may be searched at once."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable
from time import monotonic
from typing import TYPE_CHECKING, Final

from sayso.engine.running.job import Job
from sayso.engine.running.signals import interrupt_deferred
from sayso.model.diagnostics import ModelError

if TYPE_CHECKING:
    from sayso.engine.running.listener import Listener

_PROGRESS_INTERVAL: Final = 0.1
_HOLD: Final = 1.0
"""Verdicts wait out a file's first second, so that a quick file reads the same every time: in its own order."""


class Announcer:
    def __init__(self, jobs: Iterable[Job], listener: Listener) -> None:
        self._jobs = deque(jobs)
        self._listener = listener
        self._has_started = False
        self._told: set[str] = set()
        self._progress_due = 0.0

    def catch_up(self) -> None:
        """Say whatever has not been said. Ctrl-C waits meanwhile, so that nothing is said twice or by half."""
        with interrupt_deferred():
            while self._jobs and self._tell(self._jobs[0]):
                self._jobs.popleft()
                self._has_started, self._told = False, set()

    def _tell(self, job: Job) -> bool:
        """Returns whether all has now been said about this file."""
        if isinstance(job.result, ModelError):
            self._listener.failed(job.file, job.result)
            return True
        if job.result is None and not job.is_open:
            return False
        if not self._has_started:
            self._has_started = True
            self._listener.started(job.file, job.model, job.logic)
        if job.result is not None or job.seconds >= _HOLD:
            self._tell_verdicts(job)
        if job.result is not None:
            self._listener.finished(job.result)
            return True
        if job.progress is not None and monotonic() >= self._progress_due:
            self._progress_due = monotonic() + _PROGRESS_INTERVAL
            self._listener.progress(job.progress)
        return False

    def _tell_verdicts(self, job: Job) -> None:
        for goal in job.goals:
            if goal.label in job.settled and goal.label not in self._told:
                self._told.add(goal.label)
                self._listener.verdict(job.file, job.settled[goal.label])
