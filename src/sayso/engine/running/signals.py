"""Ctrl-C and SIGTERM as requests to stop, and shielding code that must not be stopped half-way."""

from __future__ import annotations

import signal
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from time import monotonic
from typing import Final

_ECHO: Final = 0.5
"""Signals within this many seconds are one request: `timeout` sends its signal to the process and then to its group."""
_DEFAULTS: Final = {signal.SIGINT: signal.default_int_handler, signal.SIGTERM: signal.SIG_DFL}


class Terminated(KeyboardInterrupt):
    """SIGTERM."""


class _Handler:
    def __init__(self) -> None:
        self.is_holding = False
        self.held: type[KeyboardInterrupt] | None = None
        self._deaf_until = 0.0

    def __call__(self, number: int, _: object) -> None:
        if monotonic() < self._deaf_until:
            return
        self._deaf_until = monotonic() + _ECHO
        request = Terminated if number == signal.SIGTERM else KeyboardInterrupt
        if not self.is_holding:
            raise request
        self.is_holding, self.held = False, request


@contextmanager
def stopped_by(*numbers: signal.Signals) -> Iterator[_Handler]:
    """Within the block these signals raise `KeyboardInterrupt`, except those that the caller ignores or handles."""
    if threading.current_thread() is not threading.main_thread():
        yield _Handler()
        return
    handler = next((found for found in map(signal.getsignal, _DEFAULTS) if isinstance(found, _Handler)), _Handler())
    with ExitStack() as undo:
        for number in numbers:
            if signal.getsignal(number) is _DEFAULTS[number]:
                undo.callback(signal.signal, number, signal.getsignal(number))
                signal.signal(number, handler)
        yield handler


@contextmanager
def interrupt_deferred() -> Iterator[None]:
    """Hold a first request to stop back until the block ends. A second one goes through at once."""
    with stopped_by(signal.SIGINT) as handler:
        handler.held, handler.is_holding = None, True
        try:
            yield
        finally:
            handler.is_holding = False
    if handler.held is not None:
        raise handler.held
