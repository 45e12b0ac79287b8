"""What a worker does, on a cluster or as a local process."""

from __future__ import annotations

import os
import pickle
import threading
import traceback
from importlib import import_module
from queue import SimpleQueue
from typing import IO, Final

from sayso.engine.deciding.explorers import explorer_for
from sayso.engine.deciding.tasks import Explorer, Task
from sayso.engine.recursion import deep_recursion
from sayso.engine.running.memory import fits
from sayso.model.diagnostics import InternalError
from sayso.model.protocol import Model
from sayso.model.records import dataclass
from sayso.search.query import Outcome

_MODELS_KEPT: Final = 4
HEADER: Final = 8
"""The bytes that give the size of a frame."""
READY: Final = b"sayso worker ready\n"
"""Ends whatever Python printed while it started. Only frames follow."""


@dataclass(frozen=True, slots=True)
class Request:
    key: str
    """Names the model, which is sent along only after a worker has said that it lacks it."""
    task: Task
    model: Model | None = None

    def perform(self) -> Outcome | None:
        """None if the model is needed."""
        searchers = _shelf.searchers
        searcher = searchers.pop(self.key, None)
        if searcher is None:
            if self.model is None:
                return None
            searcher = explorer_for(self.model)
        outcome = self.task.perform(searcher)
        searchers[self.key] = searcher
        if len(searchers) > _MODELS_KEPT:
            del searchers[next(iter(searchers))]
        return outcome


class _Shelf(threading.local):
    """A searcher serves one thread, and a cluster's worker may have several."""

    def __init__(self) -> None:
        self.searchers: dict[str, Explorer] = {}


_shelf: Final = _Shelf()


def serve(request: bytes) -> bytes:
    """Perform a `Request` or an `Attempt`. Reply with its result, a `MemoryError` or an `InternalError`, pickled."""
    replies: list[bytes] = []
    with deep_recursion():
        try:
            if fits(lambda: replies.append(pickle.dumps(pickle.loads(request).perform()))):
                return replies[0]
            _shelf.searchers.clear()
            return pickle.dumps(MemoryError())
        except Exception:
            return pickle.dumps(InternalError(f"a worker failed:\n{traceback.format_exc()}"))


def write_frame(pipe: IO[bytes], frame: bytes) -> None:
    pipe.write(len(frame).to_bytes(HEADER) + frame)
    pipe.flush()


def read_frame(pipe: IO[bytes]) -> bytes:
    header = pipe.read(HEADER)
    frame = pipe.read(size := int.from_bytes(header))
    if len(header) < HEADER or len(frame) < size:
        raise EOFError
    return frame


def main() -> None:
    """Answer requests from standard input. It closes when the coordinator ends, however that happens; so do we."""
    requests: SimpleQueue[bytes] = SimpleQueue()
    # The pipes get descriptors of their own, so that nothing else in this process can print into them.
    incoming, outgoing = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    with open(os.devnull, "r+b") as nowhere:
        os.dup2(nowhere.fileno(), 0)
        os.dup2(nowhere.fileno(), 1)

    def listen() -> None:
        try:
            while True:
                requests.put(read_frame(incoming))
        finally:
            os._exit(0)

    threading.Thread(target=listen, daemon=True).start()
    import_module("sayso.search.searcher")  # Before it is ready, so that no task is charged for it.
    outgoing.write(READY)
    outgoing.flush()
    while True:
        write_frame(outgoing, serve(requests.get()))
