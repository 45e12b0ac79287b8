"""How the checker says no."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from itertools import count
from typing import Final

from sayso.model.formulas import Part
from sayso.model.show import show

_QUOTED_SYMBOLS: Final = 60


class Rejection(Exception):
    """A proof or an attack is not valid. The message says where and why."""


def require(condition: object, reason: str, *parts: Part) -> None:
    """Reject unless the condition holds. Each `{}` in the reason is filled with the next of `parts`."""
    if not condition:
        raise Rejection(reason.format(*map(quote, parts)) if parts else reason)


def quote(part: Part) -> str:
    """The part as text, cut short if it is large."""
    symbols = count()
    return f"`{show(part, lambda _: '...' if next(symbols) >= _QUOTED_SYMBOLS else None)}`"


@contextmanager
def place(where: str) -> Iterator[None]:
    """Put the place in front of any rejection raised inside."""
    try:
        yield
    except Rejection as rejection:
        raise Rejection(f"{where}: {rejection}") from None
