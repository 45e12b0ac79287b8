"""The coordinator: it opens files, hands out tasks, takes in what comes back and keeps the listener informed."""

from __future__ import annotations

import gc
import os
from collections import deque
from collections.abc import Callable, Iterable
from functools import partial
from time import monotonic
from typing import TYPE_CHECKING, Any, Final

from sayso.engine.deciding.inquiry import Inquiry
from sayso.engine.recursion import deep_recursion
from sayso.engine.running.announcer import Announcer
from sayso.engine.running.job import Job
from sayso.engine.running.memory import OUT_OF_MEMORY, fits
from sayso.engine.settings import Settings
from sayso.model.diagnostics import ModelError
from sayso.model.results import Report

if TYPE_CHECKING:
    from sayso.engine.running.listener import Listener
    from sayso.engine.running.pool import Errand, Pool

_WORTH_WORKERS: Final = 0.25
"""Seconds of work after which worker processes are likely to pay for their start."""
_PATIENCE: Final = 0.1
"""The longest wait for a worker, in seconds, before the clocks are looked at again."""


def verify_files(
    paths: Iterable[str | os.PathLike[str]], settings: Settings, listener: Listener
) -> list[Report | ModelError]:
    """One result for each path. After Ctrl-C the goals still open are `unknown`, and this returns as usual.

    Raises `ModelError` only if the cluster cannot be used.
    """
    return Verification(paths, settings, listener).run()


class Verification:
    def __init__(self, paths: Iterable[str | os.PathLike[str]], settings: Settings, listener: Listener) -> None:
        self.was_interrupted = False
        self._settings = settings
        self._jobs = [Job(os.fspath(path), settings) for path in paths]
        self._unopened = deque(self._jobs)
        self._open: list[Job] = []
        self._announcer = Announcer(self._jobs, listener)
        self._pool: Pool | None = None
        self._errands: dict[Errand[Any], tuple[Job, Callable[[], None]]] = {}
        """Those under way, each with its file and with what to do when it is back."""
        self._worked = 0.0

    def run(self) -> list[Report | ModelError]:
        with deep_recursion():
            try:
                self._work()
            except KeyboardInterrupt:
                self.was_interrupted = True
                for job in self._jobs:
                    job.stop("interrupted")
                self._announcer.catch_up()
            finally:
                if self._pool is not None:
                    self._pool.close()
        return [job.result for job in self._jobs if job.result is not None]

    def _work(self) -> None:
        if self._settings.cluster is not None:
            from sayso.engine.running.cluster import Cluster

            self._pool = Cluster(self._settings.cluster)
        while self._open or self._unopened:
            if not fits(self._step):
                for job in self._open or [self._take_next()]:
                    job.stop(OUT_OF_MEMORY)
            self._open = [job for job in self._open if job.result is None]
            self._announcer.catch_up()

    def _step(self) -> None:
        if self._pool is not None and self._is_of_use(self._pool):
            self._delegate(self._pool)
        else:
            self._work_alone()

    def _is_of_use(self, pool: Pool) -> bool:
        return pool.has_idle_worker() or any(job.result is None for job, _ in self._errands.values())

    def _work_alone(self) -> None:
        """One step on this thread: all there is with one job, and the way on while no worker is to be had."""
        if self._pool is not None:
            self._pool.grow()
            self._collect(self._pool, 0)
        started = monotonic()
        if (work := self._next_work()) is not None:
            _do_for(work[0], partial(work[0].search_here, work[1]))
        elif self._unopened:
            self._open_next()
        self._worked += monotonic() - started
        if self._worked > _WORTH_WORKERS and self._pool is None and self._has_work():
            self._start_workers()

    def _start_workers(self) -> None:
        if self._settings.jobs != 1 and self._settings.engine == "search":
            from sayso.engine.running.processes import Processes, worker_count

            if (count := worker_count(self._settings.jobs)) > 1:
                self._pool = Processes(count)

    def _delegate(self, pool: Pool) -> None:
        """Give every idle worker something to do. A further file is begun only when the open ones have no task."""
        while pool.has_idle_worker() and self._has_work():
            if (work := self._next_work()) is not None:
                self._send_task(pool, *work)
            elif pool.can_attempt(self._unopened[0].file):
                self._send_file(pool, self._take_next())
            else:
                self._open_next()
                return
        if self._has_work():
            pool.grow()
        self._collect(pool, _PATIENCE)

    def _send_task(self, pool: Pool, job: Job, inquiry: Inquiry) -> None:
        task = inquiry.take(pool.size, job.time_left)
        errand = pool.search(job.model, task)

        def take_in() -> None:
            if errand.reply is None:
                job.agenda.give_back(inquiry, task)
            else:
                job.agenda.record(inquiry, errand.reply, errand.seconds)

        self._errands[errand] = job, lambda: job.stop(OUT_OF_MEMORY) if errand.lacked_memory else job.attend(take_in)

    def _send_file(self, pool: Pool, job: Job) -> None:
        errand = pool.attempt(job.file, self._settings)
        self._errands[errand] = job, lambda: job.open() if errand.reply is None else job.adopt(errand.reply)

    def _collect(self, pool: Pool, patience: float) -> None:
        started = monotonic()
        errands = pool.collect(patience)
        waited = monotonic() - started
        searched = dict.fromkeys(job for job, _ in self._errands.values() if job.is_open)
        for errand in errands:
            _do_for(*self._errands.pop(errand))
        for job in searched:
            job.charge(waited)
        for errand, (job, _) in self._errands.items():
            # A task of a file that is still being searched may take as long as it needs.
            if errand.is_overdue and (job.result is not None or not job.is_open):
                errand.worker.abort()

    def _has_work(self) -> bool:
        return bool(self._unopened) or self._next_work() is not None

    def _next_work(self) -> tuple[Job, Inquiry] | None:
        return next(((job, inquiry) for job in self._open if (inquiry := job.next_inquiry()) is not None), None)

    def _take_next(self) -> Job:
        self._open.append(self._unopened.popleft())
        return self._open[-1]

    def _open_next(self) -> None:
        job = self._take_next()
        _do_for(job, job.open)


def _do_for(job: Job, action: Callable[[], None]) -> None:
    """A file that takes more memory than there is ends here, and leaves its memory to the others."""
    if not fits(action):
        job.stop(OUT_OF_MEMORY)
        gc.collect()
