"""Names for bound variables, chosen so that nothing can be captured or mistaken for something else."""

from __future__ import annotations

from collections.abc import Container

from sayso.model.terms import Bound


class Binders:
    """Each binder of a formula keeps its written name if that is free, and otherwise gets a number: `x`, `x2`, `x3`."""

    def __init__(self, *reserved: Container[str]) -> None:
        self._reserved = reserved
        self._first_free: dict[str, int] = {}
        """For a written name, the lowest number that gives no reserved name."""
        self._taken: set[str] = set()
        self._last: dict[str, int] = {}

    def start_formula(self) -> None:
        self._taken.clear()
        self._last.clear()

    def new(self, written: str) -> Bound:
        number = self._last.get(written) or self._first_free.get(written, 1)
        while True:
            name = written if number == 1 else f"{written}{'_' * written[-1].isdigit()}{number}"
            if not any(name in names for names in self._reserved):
                self._first_free.setdefault(written, number)
                if name not in self._taken:
                    break
            number += 1
        self._last[written] = number
        self._taken.add(name)
        return Bound(name)
