"""The `sayso` command."""

from __future__ import annotations

from collections.abc import Sequence

from sayso.cli.status import Status

__all__ = ["main"]


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command line and return its exit code. Nothing that goes wrong leaves as a traceback."""
    try:
        # Imported here so that Ctrl-C during start-up is as quiet as it is later.
        from sayso.cli.dispatch import run

        return int(run(argv))
    except KeyboardInterrupt:
        return int(Status.INTERRUPTED)
