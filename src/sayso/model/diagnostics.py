"""Places in source text, and what is said about them."""

from __future__ import annotations

from typing import Final, Literal

from sayso.model.records import dataclass


@dataclass(frozen=True, slots=True)
class Span:
    file: str
    line: int = 0
    """Counted from 1, as is `column`. 0 means the file as a whole."""
    column: int = 0
    length: int = 1
    text: str = ""
    """The whole source line."""

    def __str__(self) -> str:
        return f"{self.file}:{self.line}:{self.column}" if self.line else self.file


NOWHERE: Final = Span("")
_EXCERPT_WIDTH: Final = 120


@dataclass(frozen=True, slots=True)
class Diagnostic:
    message: str
    span: Span = NOWHERE
    hint: str = ""
    """What to do about it."""
    severity: Literal["error", "warning"] = "error"

    def __str__(self) -> str:
        span = self.span
        lines = [f"{span}: {self.severity}: {self.message}".removeprefix(": ")]
        if span.line and span.text:
            column = max(span.column - 1, 0)
            start = max(column - _EXCERPT_WIDTH // 2, 0) if len(span.text) > _EXCERPT_WIDTH else 0
            excerpt = "".join(c if c.isprintable() else " " for c in span.text[start : start + _EXCERPT_WIDTH])
            marks = "^" * max(min(span.length, len(excerpt) - (column - start)), 1)
            lines += [f"{span.line:5} | {excerpt}", f"      | {' ' * (column - start)}{marks}"]
        if self.hint:
            lines.append(f"  help: {self.hint}")
        return "\n".join(lines)


class ModelError(Exception):
    """Bad input. `diagnostics` holds every error found, each with its place."""

    def __init__(self, *diagnostics: Diagnostic) -> None:
        super().__init__(*diagnostics)
        self.diagnostics = diagnostics

    def __str__(self) -> str:
        return "\n".join(map(str, self.diagnostics))


class InternalError(Exception):
    """A defect in Sayso, such as an attack that the checker rejects. Never a verdict."""
