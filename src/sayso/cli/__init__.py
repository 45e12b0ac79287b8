"""The `sayso` command."""

from __future__ import annotations

import signal
from collections.abc import Sequence

from sayso.cli.status import Status
from sayso.engine.running.signals import Terminated, stopped_by

__all__ = ["main"]


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command line and return its exit code. Nothing that goes wrong leaves as a traceback."""
    try:
        with stopped_by(signal.SIGINT, signal.SIGTERM):
            # Imported here so that Ctrl-C during start-up is as quiet as it is later.
            from sayso.cli.dispatch import run

            return int(run(argv))
    except Terminated:
        return 128 + signal.SIGTERM
    except KeyboardInterrupt:
        return int(Status.INTERRUPTED)
