"""Worker processes on this machine.

They are fresh interpreters that speak over pipes. `multiprocessing` would either fork, which is unsafe in a caller
with threads, or import the caller's script again, which is unsafe in one without a main guard.
"""

from __future__ import annotations

import os
import subprocess
import sys
from collections.abc import Callable
from contextlib import suppress
from typing import Final

from sayso.engine.running.attempt import can_be_attempted
from sayso.engine.running.pool import Pool, Worker, WorkerLost
from sayso.engine.running.worker import READY, read_frame, write_frame

_PROGRAM: Final = "import sys; sys.path[:] = sys.argv[1:]; from sayso.engine.running.worker import main; main()"
_MOST_PER_CORE: Final = 4


def worker_count(jobs: int | None) -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return cores if jobs is None else min(jobs, _MOST_PER_CORE * cores)


class _Process:
    def __init__(self) -> None:
        # A session of its own keeps Ctrl-C and the group's SIGTERM from it: stopping is the coordinator's business.
        self._process = subprocess.Popen(
            [sys.executable, "-c", _PROGRAM, *map(str, sys.path)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            start_new_session=True,
        )
        assert self._process.stdin is not None and self._process.stdout is not None
        self._requests, self._replies = self._process.stdin, self._process.stdout

    def comes_up(self) -> bool:
        with suppress(OSError, ValueError):
            return any(line.endswith(READY) for line in self._replies)
        return False

    def call(self, request: bytes) -> bytes:
        try:
            write_frame(self._requests, request)
            return read_frame(self._replies)
        except (EOFError, OSError, ValueError) as error:
            raise WorkerLost from error

    def abort(self) -> None:
        self._process.kill()

    def close(self) -> None:
        self.abort()
        self._process.wait()
        for pipe in (self._requests, self._replies):
            with suppress(OSError):
                pipe.close()


class Processes(Pool):
    """Starts with two and adds more on demand. If none comes up, the coordinator goes on searching by itself."""

    def __init__(self, most: int) -> None:
        super().__init__()
        self._most = most
        self._processes: dict[Worker, _Process] = {}
        """One that failed to come up stays here, so that it is not tried again for ever."""
        self.grow()
        self.grow()

    def can_attempt(self, file: str) -> bool:
        return can_be_attempted(file)

    def grow(self) -> None:
        if len(self._processes) >= self._most:
            return
        try:
            process = _Process()
        except OSError:
            self._most = len(self._processes)
            return
        self._processes[process] = process

        def wait() -> Callable[[], None]:
            ready = [process] if process.comes_up() else []
            return lambda: self._idle.extend(ready)

        if not self._in_background(wait):
            process.close()

    def close(self) -> None:
        for process in self._processes.values():
            process.close()

    def _forget(self, worker: Worker) -> None:
        self._processes.pop(worker).close()
        self.grow()
