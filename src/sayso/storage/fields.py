"""JSON values that are read with care, so that each complaint names its place."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TypeVar

T = TypeVar("T")


class MalformedError(Exception):
    def __init__(self, problem: str, hint: str = "") -> None:
        self.problem = problem
        self.hint = hint


class Field:
    """A JSON value and the path to it, which every complaint names."""

    def __init__(self, value: object, path: str) -> None:
        self.value = value
        self.path = path

    def wrong(self, complaint: str) -> MalformedError:
        return MalformedError(f"malformed attack: {f'`{self.path}`' if self.path else 'the file'} {complaint}")

    def of(self, kind: type[T], described: str) -> T:
        if type(self.value) is not kind:
            raise self.wrong("is missing" if self.value is None and self.path else f"must be {described}")
        return self.value

    def __getitem__(self, key: str) -> Field:
        return Field(self.of(dict, "an object").get(key), f"{self.path}.{key}".removeprefix("."))

    def items(self) -> list[Field]:
        return [Field(item, f"{self.path}[{i}]") for i, item in enumerate(self.of(list, "a list"))]

    def text(self) -> str:
        if not self.of(str, "a string").isprintable():
            raise self.wrong("must be printable text")
        return self.of(str, "a string")

    def optional_text(self) -> str | None:
        return None if self.value is None else self.text()

    def number(self) -> int:
        if self.of(int, "a whole number") < 0:
            raise self.wrong("must not be negative")
        return self.of(int, "a whole number")

    def among(self, choices: Sequence[str]) -> str:
        if self.value not in choices:
            raise self.wrong(f"must be one of {', '.join(choices)}")
        return self.text()

    def row(self, table: Sequence[T]) -> T:
        if self.number() >= len(table):
            raise self.wrong("must refer to an earlier row of its table")
        return table[self.number()]
