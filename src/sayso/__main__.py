"""The `sayso` command as a process of its own, also started by `python -m sayso`."""

import gc
import sys

from sayso.cli import main


def start() -> int:
    # Most objects here live until the process ends. Scanning them often, and again on exit, slows every command.
    # A larger first threshold would let the search's short-lived cycles outgrow the processor's cache.
    gc.set_threshold(3_000, 50, 50)
    status = main()
    gc.freeze()
    return status


if __name__ == "__main__":
    sys.exit(start())
