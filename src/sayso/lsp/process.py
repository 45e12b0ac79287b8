"""A worker from the server's side."""

from __future__ import annotations

import asyncio
import io
import pickle
import sys
from collections.abc import Callable
from contextlib import suppress
from typing import Final

from sayso.engine.running.worker import HEADER, READY, write_frame
from sayso.lsp.findings import Check, Findings

_PROGRAM: Final = "import sys; sys.path[:] = sys.argv[1:]; from sayso.lsp.worker import main; main()"


async def perform(check: Check, hear: Callable[[Findings], None]) -> bool:
    """Returns whether the check ran to its end. Cancelling this kills the worker."""
    pipe = asyncio.subprocess.PIPE
    try:
        process = await asyncio.create_subprocess_exec(
            sys.executable, "-c", _PROGRAM, *map(str, sys.path), stdin=pipe, stdout=pipe
        )
    except OSError:
        return False
    assert process.stdin is not None and process.stdout is not None
    try:
        write_frame(request := io.BytesIO(), pickle.dumps(check))
        process.stdin.write(request.getvalue())
        await process.stdout.readuntil(READY)
        while True:
            size = int.from_bytes(await process.stdout.readexactly(HEADER))
            if (reply := pickle.loads(await process.stdout.readexactly(size))) is None:
                await process.wait()
                return True
            hear(reply)
    except (EOFError, OSError):
        return False
    finally:
        with suppress(ProcessLookupError):
            process.kill()
        process.stdin.close()
        await process.stdout.read()  # A process counts as ended only when its pipes are empty.
        await process.wait()
