"""The `sayso` command as a process of its own, also started by `python -m sayso`."""

import atexit
import gc
import os
import sys
from contextlib import suppress

from sayso.cli import main


def start() -> int:
    # Most objects here live until the process ends, and scanning them often slows every command.
    # A larger first threshold would let the search's short-lived cycles outgrow the processor's cache.
    gc.set_threshold(3_000, 50, 50)
    statuses: list[int] = []
    atexit.register(_leave, statuses)  # Registered first, so that it runs after the handlers of any library.
    statuses.append(main())
    return statuses[0]


def _leave(statuses: list[int]) -> None:
    """End the process without taking its modules and objects apart one by one."""
    with suppress(OSError, ValueError):
        for stream in filter(None, (sys.stdout, sys.stderr)):
            stream.flush()
        if statuses:
            os._exit(statuses[0])


if __name__ == "__main__":
    sys.exit(start())
