"""Stopping code that never looks at the clock, and shielding code that must not be stopped half-way."""

from __future__ import annotations

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager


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


@contextmanager
def interrupt_deferred() -> Iterator[None]:
    """Hold a first Ctrl-C back until the block ends. A second one goes through at once."""
    on_main_thread = threading.current_thread() is threading.main_thread()
    if not on_main_thread or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield
        return

    def restore(*_: object) -> object:
        return signal.signal(signal.SIGINT, signal.default_int_handler)

    signal.signal(signal.SIGINT, restore)
    try:
        yield
    finally:
        was_pressed = restore() is not restore
    if was_pressed:
        raise KeyboardInterrupt
