"""Problems and verdicts, as the editor shows them in the text."""

from __future__ import annotations

import os
from collections.abc import Iterable
from pathlib import Path
from typing import Final

from lsprotocol import types

from sayso.lsp.document import Document
from sayso.lsp.findings import Standing
from sayso.lsp.positions import Text
from sayso.model.diagnostics import NOWHERE, Diagnostic, Span
from sayso.model.records import replace
from sayso.report.console import Tone

_SEVERITY: Final = types.DiagnosticSeverity
_SEVERITIES: Final[dict[Tone | None, types.DiagnosticSeverity]] = {
    "bad": _SEVERITY.Error,
    "doubtful": _SEVERITY.Warning,
    "good": _SEVERITY.Information,
    None: _SEVERITY.Hint,
}


def diagnostics(document: Document) -> list[types.Diagnostic]:
    problems = [
        _mark(document, problem.span, _worded(problem), "bad" if problem.severity == "error" else "doubtful")
        for problem in document.problems
    ]
    return problems + [_verdict(document, goal) for goal in document.goals.values()]


def hints(document: Document, within: types.Range) -> list[types.InlayHint]:
    """The verdicts as text at the ends of their lines, for editors that only underline a diagnostic."""
    lines = ((place(document, goal.span).start.line, goal) for goal in document.goals.values())
    return [
        types.InlayHint(document.text.end_of_line(line), goal.headline, padding_left=True, tooltip=goal.label)
        for line, goal in lines
        if within.start.line <= line <= within.end.line
    ]


def place(document: Document, span: Span) -> types.Range:
    """What lies in an included file is marked on the `include` that leads to it."""
    if _is_elsewhere(document, span):
        span = document.names.includes.get(os.path.abspath(span.file), NOWHERE)
    return document.text.range(span)


def location(document: Document, span: Span) -> types.Location:
    if not _is_elsewhere(document, span):
        return types.Location(document.uri, document.text.range(span))
    found = Text(span.file, span.text, document.text.encoding).range(replace(span, line=1))
    start, end = (types.Position(max(span.line - 1, 0), edge.character) for edge in (found.start, found.end))
    return types.Location(Path(os.path.abspath(span.file)).as_uri(), types.Range(start, end))


def _verdict(document: Document, goal: Standing) -> types.Diagnostic:
    message = "\n".join([goal.headline, *map(_worded, goal.notes)])
    return _mark(document, goal.span, message, goal.tone, goal.label, goal.notes)


def _mark(
    document: Document,
    span: Span,
    message: str,
    tone: Tone | None,
    label: str | None = None,
    notes: Iterable[Diagnostic] = (),
) -> types.Diagnostic:
    related = [(note.span, note.message) for note in notes if note.span.line]
    if _is_elsewhere(document, span):
        related.insert(0, (span, "in this included file"))
        message = f"{replace(span, file=os.path.basename(span.file))}: {message}"
    further = [types.DiagnosticRelatedInformation(location(document, where), what) for where, what in related]
    return types.Diagnostic(
        place(document, span), message, _SEVERITIES[tone], label, source="sayso", related_information=further or None
    )


def _worded(problem: Diagnostic) -> str:
    return f"{problem.message}\nhelp: {problem.hint}" if problem.hint else problem.message


def _is_elsewhere(document: Document, span: Span) -> bool:
    return span.file not in ("", document.text.path)
