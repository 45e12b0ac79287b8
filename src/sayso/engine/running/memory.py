"""Running out of memory, and having enough left to say so."""

from __future__ import annotations

import errno
import gc
from collections.abc import Callable
from contextlib import suppress
from mmap import mmap
from typing import Final

OUT_OF_MEMORY: Final = "memory ran out"
_RESERVE_BYTES: Final = 4 << 20
_reserve: Final[list[mmap]] = []
"""Address space that is never touched. It is given up when memory runs out, to make room for the report."""


def fits(action: Callable[[], object]) -> bool:
    """Run `action`, and return False if memory ran out in it. What it alone held has then been freed."""
    if not _reserve:
        with suppress(OSError, MemoryError):
            _reserve.append(mmap(-1, _RESERVE_BYTES))
    try:
        action()
        return True
    except MemoryError:
        _reserve.clear()
    except Exception as error:
        if not is_shortage(error):
            raise
        _reserve.clear()
    gc.collect()
    return False


def is_shortage(error: BaseException) -> bool:
    """Python has several ways to say it, depending on whether an object, a stack or a library found no room."""
    match error:
        case MemoryError() | OSError(errno=errno.ENOMEM):
            return True
        case RuntimeError():
            return str(error).startswith(("can't start new thread", "can't allocate"))
        case ImportError():
            return any(sign in str(error) for sign in ("failed to map segment", "cannot map zero-fill", "allocate mem"))
        case SystemError():
            return any(sign in str(error) for sign in ("without exception set", "without setting an exception"))
    return False
