"""Room on the stack for the deepest terms that a model may hold."""

from __future__ import annotations

import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Final

_LIMIT: Final = 20_000
_lock: Final = threading.Lock()
_earlier_limits: Final[list[int]] = []
"""One entry for each block now open. The limit belongs to the process, so only the last to end puts it back."""


@contextmanager
def deep_recursion() -> Iterator[None]:
    with _lock:
        _earlier_limits.append(sys.getrecursionlimit())
        sys.setrecursionlimit(max(_LIMIT, _earlier_limits[-1]))
    try:
        yield
    finally:
        with _lock:
            sys.setrecursionlimit(_earlier_limits.pop())
