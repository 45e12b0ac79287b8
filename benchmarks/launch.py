"""Starts a process so that its cost is its own.

Linux counts a process's peak memory from the fork, so a child of the benchmark never shows less than the benchmark
holds. A small shell therefore does the fork and exits, and the benchmark adopts the child that it leaves.
"""

from __future__ import annotations

import ctypes
import os
import subprocess
import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import IO, Final

_SET_CHILD_SUBREAPER: Final = 36
# The child waits for the end of the shell's input, so that it cannot finish before it is adopted.
_FORK_AND_LEAVE: Final = 'exec 3<&0; { read -r _ <&3; exec "$@" 3<&-; } 2>/dev/null & echo $! >&2'


def launch(
    command: Sequence[str], output: IO[bytes], cores: int, folder: str | None, environment: Mapping[str, str]
) -> tuple[int, int]:
    """The id of a child to wait for, and that of its process group. On Linux it is confined to that many cores."""
    linux = sys.platform == "linux"
    with _adopting(linux):
        shell = subprocess.Popen(
            ["/bin/sh", "-c", _FORK_AND_LEAVE if linux else 'exec "$@" </dev/null 2>/dev/null', "sh", *command],
            stdin=subprocess.PIPE,
            stdout=output,
            stderr=subprocess.PIPE,
            cwd=folder,
            env={**os.environ, **environment},
            start_new_session=True,
        )
        assert shell.stdin is not None
        assert shell.stderr is not None
        with shell.stdin, shell.stderr:
            if not linux:
                shell.returncode = 0  # The caller waits for it.
                return shell.pid, shell.pid
            child = int(shell.stderr.readline())
            shell.wait()
            os.sched_setaffinity(child, sorted(os.sched_getaffinity(0))[-cores:])
            return child, shell.pid


@contextmanager
def _adopting(possible: bool) -> Iterator[None]:
    def adopt(orphans: bool) -> None:
        if possible and ctypes.CDLL(None, use_errno=True).prctl(_SET_CHILD_SUBREAPER, int(orphans), 0, 0, 0):
            raise OSError(ctypes.get_errno(), "cannot adopt the process to be measured")

    adopt(True)
    try:
        yield
    finally:
        adopt(False)
