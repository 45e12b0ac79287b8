"""The one way to a terminal or a pipe. Colour and wrapping are for terminals; control characters never pass."""

from __future__ import annotations

import io
import os
from collections.abc import Iterable
from contextlib import suppress
from typing import Final, Literal, TextIO, TypeAlias

from sayso.model.diagnostics import Diagnostic
from sayso.model.records import replace
from sayso.report.wording import printable, reason, wrap

Tone: TypeAlias = Literal["good", "bad", "doubtful", "strong", "faint"]
Segment: TypeAlias = str | tuple[str, Tone]

_CODES: Final[dict[Tone, str]] = {"good": "1;32", "bad": "1;31", "doubtful": "1;33", "strong": "1", "faint": "2"}
_NARROWEST: Final = 24


class OutputLost(Exception):
    """The stream takes no more. The cause is the `OSError`."""


class Console:
    def __init__(self, stream: TextIO | None) -> None:
        """Without a stream, what is written goes nowhere."""
        self.stream = stream or io.StringIO()
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
        self.is_terminal = self.stream.isatty() and os.environ.get("TERM") != "dumb"
        self._colour = self.is_terminal and not os.environ.get("NO_COLOR")
        self._after_text = False

    def line(self, *segments: Segment) -> None:
        self._write("".join(map(self._paint, segments)))

    def lines(self, lines: Iterable[Iterable[Segment]]) -> None:
        """One or more, written at once."""
        self._write("\n".join(["".join(map(self._paint, segments)) for segments in lines]))

    def gap(self) -> None:
        """An empty line, unless there is one already or nothing to set apart."""
        if self._after_text:
            self.line()

    def paragraph(self, lead: Segment, text: str, tone: Tone | None = None) -> None:
        """Write `lead` and `text`. On a terminal the text is wrapped, and its later lines start below its first."""
        margin = len(lead if isinstance(lead, str) else lead[0])
        width = self.columns() - margin
        for line in wrap(text, width) if width >= _NARROWEST else [text]:
            self.line(lead, (line, tone) if tone else line)
            lead = " " * margin

    def paragraphs(self, lead: str, texts: Iterable[str]) -> None:
        """One below the other, with `lead` before the first."""
        for text in texts:
            self.paragraph(lead, text)
            lead = " " * len(lead)

    def diagnostics(self, diagnostics: Iterable[Diagnostic], indent: str = "") -> None:
        for diagnostic in diagnostics:
            span = replace(diagnostic.span, file=printable(diagnostic.span.file))
            first, *rest = str(replace(diagnostic, span=span)).split("\n")
            self.line(indent, (first, "bad" if diagnostic.severity == "error" else "doubtful"))
            for line in rest:
                self.line(indent, line)

    def columns(self) -> int:
        """The terminal's width, or 0 where lines are not wrapped."""
        with suppress(OSError):
            if self.is_terminal:
                return os.get_terminal_size(self.stream.fileno()).columns
        return 0

    def _paint(self, segment: Segment) -> str:
        if isinstance(segment, str):
            return printable(segment)
        text, tone = segment
        return f"\x1b[{_CODES[tone]}m{printable(text)}\x1b[0m" if self._colour else printable(text)

    def _write(self, line: str) -> None:
        self._after_text = bool(line)
        try:
            self.stream.write(line + "\n")
            self.stream.flush()
        except OSError as error:
            # What is still buffered would fail again, and loudly, when Python exits.
            with suppress(OSError), open(os.devnull, "w") as nowhere:
                os.dup2(nowhere.fileno(), self.stream.fileno())
            raise OutputLost(reason(error)) from error
