"""Runs a command as a whole process and says what it cost."""

from __future__ import annotations

import json
import os
import signal
import sys
import tempfile
import threading
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from time import perf_counter
from typing import Any, Final

from benchmarks.launch import launch

SAYSO: Final = (sys.executable, "-m", "sayso")
_MAXRSS_PER_MEGABYTE: Final = 1 << (20 if sys.platform == "darwin" else 10)


@dataclass(frozen=True, slots=True)
class Measurement:
    status: int | None
    """The exit code, or None if the process was stopped at the cap."""
    output: str
    wall: float
    cpu: float
    """Seconds, the process's own and those of the children that it waited for."""
    megabytes: float
    """Peak resident memory."""


def measure(
    command: Sequence[str],
    cap: float,
    *,
    cores: int = 1,
    folder: str | None = None,
    environment: Mapping[str, str] | None = None,
) -> Measurement:
    with tempfile.TemporaryFile() as output:
        started = perf_counter()
        child, group = launch(command, output, cores, folder, environment or {})
        timer = threading.Timer(cap, _kill, [group])
        timer.start()
        try:
            _, status, usage = os.wait4(child, 0)
        except KeyboardInterrupt:
            _kill(group)
            raise
        finally:
            timer.cancel()
        wall = perf_counter() - started
        output.seek(0)
        return Measurement(
            None if wall >= cap else os.waitstatus_to_exitcode(status),
            output.read().decode(errors="replace"),
            min(wall, cap),
            usage.ru_utime + usage.ru_stime,
            usage.ru_maxrss / _MAXRSS_PER_MEGABYTE,
        )


def _kill(group: int) -> None:
    with suppress(ProcessLookupError):
        os.killpg(group, signal.SIGKILL)


def verify(model: str, sessions: int, cap: float, *options: str, jobs: int = 1) -> Measurement:
    command = [*SAYSO, "verify", model, "--json", f"--sessions={sessions}", f"--jobs={jobs}", *options]
    return measure(command, cap, cores=jobs)


def goals(verification: Measurement) -> list[dict[str, Any]] | None:
    """What `sayso verify --json` said of each goal, or None if it did not finish or refused the model."""
    if verification.status not in (0, 1, 3):
        return None
    with suppress(ValueError):
        found: list[dict[str, Any]] = json.loads(verification.output)["goals"]
        return found
    return None


def patterns(verification: Measurement) -> int:
    return sum(goal["patterns"] for goal in goals(verification) or ())
