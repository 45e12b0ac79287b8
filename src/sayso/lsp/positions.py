"""Between places in the cleaned text, which Sayso reads, and positions in the text that the editor holds."""

from __future__ import annotations

import re
from bisect import bisect_right
from functools import cached_property
from typing import Final

from lsprotocol.types import Position, Range

from sayso.model.diagnostics import Span
from sayso.syntax.source import LINE_END, Source, clean

_EDITOR_LINE_END: Final = re.compile(r"\r\n?|\n")
_UNITS: Final = {"utf-8": ("utf-8", 1), "utf-16": ("utf-16-le", 2), "utf-32": ("utf-32-le", 4)}


class Text:
    def __init__(self, path: str, raw: str, encoding: str) -> None:
        """`encoding` names the units in which the editor counts along a line."""
        self.path, self.raw, self.encoding = path, raw, encoding

    @cached_property
    def source(self) -> Source:
        return Source(self.path, clean(self.raw))

    def offset(self, position: Position) -> int:
        """The position as an offset in `source`."""
        if position.line >= len(self._editor_lines):
            return len(self.source.text)
        start, end = self._editor_lines[position.line]
        line = self.raw[start:end]
        column = bisect_right(range(len(line) + 1), position.character, key=lambda n: self._width(line[:n])) - 1
        return len(clean(self.raw[: start + column]))

    def range(self, span: Span) -> Range:
        """The part of the span that is on its first line. The file as a whole is marked on its first line."""
        start, end = self._lines[min(max(span.line, 1), len(self._lines)) - 1]
        if not span.line:
            return Range(self._position(start), self._position(end))
        line = self.raw[start:end]
        first, last = (
            bisect_right(range(len(line) + 1), max(column, 0), key=lambda n: len(clean(line[:n]))) - 1
            for column in (span.column - 1, span.column - 1 + span.length)
        )
        return Range(self._position(start + first), self._position(start + last))

    def end_of_line(self, line: int) -> Position:
        return self._position(self._editor_lines[line][1])

    @cached_property
    def _lines(self) -> list[tuple[int, int]]:
        return _extents(self.raw, LINE_END)

    @cached_property
    def _editor_lines(self) -> list[tuple[int, int]]:
        return _extents(self.raw, _EDITOR_LINE_END)

    def _position(self, offset: int) -> Position:
        line = bisect_right(self._editor_lines, offset, key=lambda extent: extent[0]) - 1
        return Position(line, self._width(self.raw[self._editor_lines[line][0] : offset]))

    def _width(self, text: str) -> int:
        codec, size = _UNITS[self.encoding]
        return len(text.encode(codec, "surrogatepass")) // size


def _extents(text: str, line_end: re.Pattern[str]) -> list[tuple[int, int]]:
    edges = [0, *(edge for found in line_end.finditer(text) for edge in found.span()), len(text)]
    return list(zip(edges[::2], edges[1::2], strict=True))
