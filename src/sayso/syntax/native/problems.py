"""The errors and warnings of one text, gathered so that they can be reported together."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from sayso.model.diagnostics import Diagnostic, ModelError, Span
from sayso.syntax.limits import MAX_ERRORS, LimitError
from sayso.syntax.native.tree import Node
from sayso.syntax.source import Source


class Problems:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.failures = 0
        """How often an error was met. One error is met again on each path through its step."""
        self._errors: dict[Diagnostic, None] = {}
        self._warnings: dict[Diagnostic, None] = {}
        self.of_unused: set[Diagnostic] = set()
        """The warnings that say that a name is never used."""

    def span(self, node: Node) -> Span:
        return self.source.span(node.start, node.end - node.start)

    def error(self, node: Node, message: str, hint: str) -> ModelError:
        """An error for the caller to raise."""
        return ModelError(Diagnostic(message, self.span(node), hint))

    def twice(self, node: Node, first: Node, what: str = "") -> ModelError:
        message = f"{what} `{node.text}` is declared twice, here and on line {self.span(first).line}"
        return self.error(node, message.lstrip(), "rename or remove one of them")

    def warn(self, node: Node, message: str, hint: str) -> None:
        self._warnings[Diagnostic(message, self.span(node), hint, "warning")] = None

    def unused(self, name: Node, what: str) -> None:
        if not name.text.startswith("_"):
            message, hint = f"{what} `{name.text}` is never used", "remove it, or start its name with `_`"
            self.warn(name, message, hint)
            self.of_unused.add(Diagnostic(message, self.span(name), hint, "warning"))

    @contextmanager
    def gathering(self) -> Iterator[None]:
        """Note an error raised in the block and go on after it, until a limit or too many errors are met."""
        try:
            yield
        except ModelError as error:
            self._errors.update(dict.fromkeys(error.diagnostics))
            self.failures += 1
            if isinstance(error, LimitError) or len(self._errors) >= MAX_ERRORS or self.failures >= 10 * MAX_ERRORS:
                raise LimitError(*_in_file_order(self._errors)) from None

    def settle(self) -> tuple[Diagnostic, ...]:
        """Raise the errors if there are any, and otherwise give the warnings."""
        if self._errors:
            raise ModelError(*_in_file_order(self._errors))
        return (*self.source.warnings, *_in_file_order(self._warnings))


def _in_file_order(diagnostics: dict[Diagnostic, None]) -> list[Diagnostic]:
    return sorted(diagnostics, key=lambda diagnostic: (diagnostic.span.line, diagnostic.span.column))
