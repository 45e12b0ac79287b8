"""Stopping code that never looks at the clock."""

from __future__ import annotations

import threading
from collections.abc import Callable


class TimeUp(BaseException):
    """Like `KeyboardInterrupt`, it can arise anywhere, and `except Exception` lets it through."""


def within(seconds: float, action: Callable[[], None]) -> None:
    """Run `action`, raising `TimeUp` inside it if it lasts longer than this.

    A watchdog thread does it rather than an alarm signal, which would serve the main thread only and may be the
    caller's. Compiled code notices only when it next runs Python code, so the search also keeps time itself.
    """
    if seconds >= threading.TIMEOUT_MAX:
        action()
        return
    running = threading.Lock()
    watched = threading.get_ident()

    def watch() -> None:
        if not running.acquire(timeout=seconds):
            import ctypes

            ctypes.pythonapi.PyThreadState_SetAsyncExc(ctypes.c_ulong(watched), ctypes.py_object(TimeUp))

    watchdog = threading.Thread(target=watch, daemon=True)
    try:
        with running:
            watchdog.start()
            action()
    finally:
        # If the watchdog fires at the last moment, the exception arrives here and not in the caller's code.
        if watchdog.is_alive():
            watchdog.join()
