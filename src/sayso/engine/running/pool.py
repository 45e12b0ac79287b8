"""Workers seen from the coordinator. Whether they are local processes or a cluster's is left to subclasses."""

from __future__ import annotations

import pickle
import threading
from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import partial
from queue import Empty, SimpleQueue
from secrets import token_hex
from time import monotonic
from typing import Any, Final, Generic, Protocol, TypeVar

from sayso.engine.deciding.tasks import Task
from sayso.engine.running import attempt
from sayso.engine.running.memory import fits, is_shortage
from sayso.engine.running.worker import Request
from sayso.engine.settings import Settings
from sayso.model.diagnostics import InternalError
from sayso.model.protocol import Model
from sayso.model.records import dataclass, field, replace
from sayso.model.results import Report
from sayso.search.query import Outcome

_OVERDUE: Final = 1.0


class WorkerLost(Exception):
    pass


class Worker(Protocol):
    def call(self, request: bytes) -> bytes:
        """Have `worker.serve` answer the request, and wait for it. Raises `WorkerLost`."""

    def abort(self) -> None:
        """End the call under way, if that is in our power."""


Reply = TypeVar("Reply")


@dataclass(eq=False, slots=True)
class Errand(Generic[Reply]):
    worker: Worker
    allowed: float
    sent: float = field(default_factory=monotonic)
    reply: Reply | None = None
    is_lost: bool = False
    lacked_memory: bool = False
    seconds: float = 0.0

    @property
    def is_overdue(self) -> bool:
        return monotonic() > self.sent + self.allowed + _OVERDUE


class Pool(ABC):
    """Threads wait for the workers and post what happened; only the coordinator's thread changes the pool."""

    def __init__(self) -> None:
        self._idle: list[Worker] = []
        self._busy: list[Worker] = []
        self._news: SimpleQueue[Callable[[], None]] = SimpleQueue()
        self._returned: list[Errand[Any]] = []
        self._keys: dict[int, tuple[Model, str]] = {}
        """By the model's identity, which the entry keeps from being used again."""

    @property
    def size(self) -> int:
        return len(self._idle) + len(self._busy)

    def has_idle_worker(self) -> bool:
        return bool(self._idle)

    def can_attempt(self, file: str) -> bool:
        """Whether the workers can read this file themselves."""
        return False

    @abstractmethod
    def grow(self) -> None:
        """There is more work than there are workers: find another if possible."""

    @abstractmethod
    def close(self) -> None:
        """Stop at once, whatever is under way."""

    @abstractmethod
    def _forget(self, worker: Worker) -> None:
        """The worker was lost."""

    def search(self, model: Model, task: Task) -> Errand[Outcome]:
        _, key = self._keys.setdefault(id(model), (model, token_hex()))

        def exchange(worker: Worker) -> Outcome:
            outcome: Outcome | None = _ask(worker, Request(key, task))
            return outcome or _ask(worker, Request(key, task, _without_sources(model)))

        return self._send(task.seconds, exchange)

    def attempt(self, file: str, settings: Settings) -> Errand[Report]:
        return self._send(attempt.SECONDS, lambda worker: _ask(worker, attempt.Attempt(file, settings)))

    def collect(self, patience: float) -> list[Errand[Any]]:
        """The errands that have come back, after waiting at most this many seconds for news."""
        try:
            self._news.get(timeout=patience)()
            while True:
                self._news.get_nowait()()
        except Empty:
            returned, self._returned = self._returned, []
            return returned

    def _in_background(self, wait: Callable[[], Callable[[], None]]) -> bool:
        """Run `wait` on a thread of its own, if there is room for one.

        `collect` then runs what it returned, or raises what it raised.
        """

        def post() -> None:
            try:
                self._news.put(wait())
            except Exception as error:
                self._news.put(partial(_raise, error))

        return fits(threading.Thread(target=post, daemon=True).start)

    def _send(self, allowed: float, exchange: Callable[[Worker], Reply | None]) -> Errand[Reply]:
        errand: Errand[Reply] = Errand(self._idle.pop(), allowed)
        self._busy.append(errand.worker)

        def wait() -> Callable[[], None]:
            try:
                errand.reply = exchange(errand.worker)
            except WorkerLost:
                errand.is_lost = True
            except Exception as error:
                if not is_shortage(error):
                    raise
                errand.is_lost = errand.lacked_memory = True  # Half a reply may be left unread.
            errand.seconds = monotonic() - errand.sent
            return lambda: self._take_back(errand)

        if not self._in_background(wait):
            errand.is_lost = True
            self._take_back(errand)
        return errand

    def _take_back(self, errand: Errand[Any]) -> None:
        self._busy.remove(errand.worker)
        self._returned.append(errand)
        if errand.is_lost:
            self._forget(errand.worker)
        else:
            self._idle.append(errand.worker)


def _without_sources(model: Model) -> Model:
    privacy = model.privacy and replace(model.privacy, right=_without_sources(model.privacy.right))
    return replace(model, sources={}, privacy=privacy)


def _ask(worker: Worker, request: Request | attempt.Attempt) -> Any:
    reply = pickle.loads(worker.call(pickle.dumps(request)))
    if isinstance(reply, InternalError | MemoryError):
        raise reply
    return reply


def _raise(error: Exception) -> None:
    raise error
