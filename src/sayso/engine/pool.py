"""Workers seen from the coordinator. Whether they are local processes or a cluster's is left to subclasses."""

from __future__ import annotations

import pickle
import threading
from abc import ABC, abstractmethod
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from queue import Empty, SimpleQueue
from secrets import token_hex
from time import monotonic
from typing import Final, Protocol

from sayso.engine.tasks import Task
from sayso.engine.worker import Request
from sayso.model.diagnostics import InternalError
from sayso.model.protocol import Model
from sayso.search.query import Outcome

_OVERDUE: Final = 1.0


class WorkerLost(Exception):
    pass


class Worker(Protocol):
    def call(self, request: bytes) -> bytes:
        """Have `worker.serve` answer the request, and wait for it. Raises `WorkerLost`."""

    def abort(self) -> None:
        """End the call under way, if that is in our power."""


@dataclass(eq=False, slots=True)
class Errand:
    worker: Worker
    task: Task
    sent: float
    outcome: Outcome | None = None
    """None in an errand that has come back means that its worker was lost."""
    seconds: float = 0.0

    @property
    def is_overdue(self) -> bool:
        return monotonic() > self.sent + self.task.seconds + _OVERDUE


class Pool(ABC):
    """Threads wait for the workers and post what happened; only the coordinator's thread changes the pool."""

    def __init__(self) -> None:
        self._idle: list[Worker] = []
        self._busy: list[Worker] = []
        self._news: SimpleQueue[Callable[[], None]] = SimpleQueue()
        self._returned: list[Errand] = []
        self._keys: dict[int, tuple[Model, str]] = {}
        """By the model's identity, which the entry keeps from being used again."""

    @property
    def size(self) -> int:
        return len(self._idle) + len(self._busy)

    def has_idle_worker(self) -> bool:
        return bool(self._idle)

    @abstractmethod
    def grow(self) -> None:
        """There is more work than there are workers: find another if possible."""

    @abstractmethod
    def close(self) -> None:
        """Stop at once, whatever is under way."""

    @abstractmethod
    def _forget(self, worker: Worker) -> None:
        """The worker was lost."""

    def send(self, model: Model, task: Task) -> Errand:
        errand = Errand(self._idle.pop(), task, monotonic())
        self._busy.append(errand.worker)
        _, key = self._keys.setdefault(id(model), (model, token_hex()))
        self._in_background(lambda: self._run(errand, key, model))
        return errand

    def collect(self, patience: float) -> list[Errand]:
        """The errands that have come back, after waiting at most this many seconds for news."""
        try:
            self._news.get(timeout=patience)()
            while True:
                self._news.get_nowait()()
        except Empty:
            returned, self._returned = self._returned, []
            return returned

    def _in_background(self, wait: Callable[[], Callable[[], None]]) -> None:
        """Run `wait` on a thread of its own. `collect` then runs what it returned, or raises what it raised."""

        def post() -> None:
            try:
                self._news.put(wait())
            except Exception as error:
                self._news.put(partial(_raise, error))

        threading.Thread(target=post, daemon=True).start()

    def _run(self, errand: Errand, key: str, model: Model) -> Callable[[], None]:
        worker, request = errand.worker, Request(key, errand.task)
        with suppress(WorkerLost):
            errand.outcome = _ask(worker, request) or _ask(worker, replace(request, model=replace(model, sources={})))
        errand.seconds = monotonic() - errand.sent
        return lambda: self._take_back(errand)

    def _take_back(self, errand: Errand) -> None:
        self._busy.remove(errand.worker)
        self._returned.append(errand)
        if errand.outcome is None:
            self._forget(errand.worker)
        else:
            self._idle.append(errand.worker)


def _ask(worker: Worker, request: Request) -> Outcome | None:
    reply: Outcome | InternalError | None = pickle.loads(worker.call(pickle.dumps(request)))
    if isinstance(reply, InternalError):
        raise reply
    return reply


def _raise(error: Exception) -> None:
    raise error
