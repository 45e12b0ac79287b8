"""Macros, which hold from their definition to the end of the file, whatever block they stand in."""

from __future__ import annotations

from sayso.model.diagnostics import Diagnostic, Span
from sayso.model.records import replace
from sayso.syntax.spdl.notes import Notes
from sayso.syntax.spdl.tree import Compound, Expression, Word, words_of


class Macros:
    def __init__(self, notes: Notes) -> None:
        self._notes = notes
        self._bodies: dict[str, Expression] = {}
        self._names: dict[str, Word] = {}
        self._unused: dict[str, Word] = {}
        self._clashes: dict[str, tuple[int, Diagnostic]] = {}
        """For each macro that hides a declaration of an open block: that block's depth, and what to say."""

    def define(self, name: Word, body: Expression) -> None:
        self._bodies[name.text] = replace(body, macro=name.text) if isinstance(body, Compound) else body
        self._names[name.text] = self._unused[name.text] = name
        self._clashes.pop(name.text, None)

    def expand(self, name: str, span: Span) -> Expression | None:
        if name not in self._bodies:
            return None
        self._unused.pop(name, None)
        if name in self._clashes:
            self._notes.blame([span], self._clashes[name][1])
        return replace(self._bodies[name], span=span)

    def hides(self, declared: Word, depth: int) -> bool:
        """Whether a macro hides the declaration. Scyther allows that, so it is an error only if it leads to one."""
        text = declared.text
        words = list(words_of(self._bodies[text])) if text in self._bodies else []
        if not words or any(word.text == text for word in words):
            return False
        line = self._names[text].span.line
        message = f"the macro `{text}` of line {line} still applies here, and hides this declaration"
        hint = "rename one of them: a macro holds to the end of the file, even outside its role"
        cause = Diagnostic(message, declared.span, hint)
        self._clashes[text] = (depth, cause)
        self._notes.blame((word.span for word in words), cause)
        self._notes.warn(declared.span, message, hint)
        return True

    def leave(self, depth: int) -> None:
        """A block has closed, and `depth` are still open."""
        self._clashes = {name: clash for name, clash in self._clashes.items() if clash[0] <= depth}

    def warn_of_unused(self, file: str) -> None:
        for name in self._unused.values():
            if name.span.file == file:
                self._notes.warn(name.span, f"macro `{name.text}` is never used", "remove it")
