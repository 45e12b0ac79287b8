"""The errors and warnings of one model, gathered so that they can be reported together."""

from __future__ import annotations

from collections.abc import Iterable

from sayso.model.diagnostics import Diagnostic, ModelError, Span
from sayso.syntax.limits import MAX_ERRORS


class Notes:
    """Only the first error at a place is kept, as the others follow from it. Equal warnings are given once."""

    def __init__(self) -> None:
        self._errors: dict[Span, Diagnostic] = {}
        self._warnings: dict[str, Diagnostic] = {}
        self._causes: dict[Span, Diagnostic] = {}

    def copy(self) -> Notes:
        twin = Notes()
        twin._errors, twin._warnings, twin._causes = dict(self._errors), dict(self._warnings), dict(self._causes)
        return twin

    def blame(self, spans: Iterable[Span], cause: Diagnostic) -> None:
        """Report the cause in place of any error at these places."""
        self._causes |= dict.fromkeys(spans, cause)

    def error(self, span: Span, message: str, hint: str) -> None:
        error = self._causes.get(span) or Diagnostic(message, span, hint)
        self._errors.setdefault(error.span, error)
        if len(self._errors) >= MAX_ERRORS:
            self.stop_on_errors()

    def warn(self, span: Span, message: str, hint: str) -> None:
        self._warnings.setdefault(message, Diagnostic(message, span, hint, "warning"))

    def stop_on_errors(self) -> None:
        if self._errors:
            raise ModelError(*_in_order(self._errors.values()))

    def warnings(self) -> list[Diagnostic]:
        return _in_order(self._warnings.values())


def _in_order(diagnostics: Iterable[Diagnostic]) -> list[Diagnostic]:
    return sorted(diagnostics, key=lambda note: (note.span.file, note.span.line, note.span.column))
