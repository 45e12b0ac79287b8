"""The names of an SPDL text, with those of the files that it includes."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator
from contextlib import suppress
from typing import Final

from sayso.lsp.names.glossary import SPDL_FUNCTIONS
from sayso.lsp.names.index import Index, Kind, Scope, Symbol, Word, listed
from sayso.model.diagnostics import ModelError, Span
from sayso.model.records import replace
from sayso.syntax.source import Source, read_source
from sayso.syntax.spdl.claims import KINDS
from sayso.syntax.spdl.reader import MAX_INCLUDES, include_paths
from sayso.syntax.spdl.scope import TYPES

_WORD: Final = re.compile(
    r"""(?P<comment>(?://|\#).*|(?s:/\*.*?(?:\*/|\Z)))|(?P<text>"[^"\n]*")|(?P<name>@?[A-Za-z0-9^'!-]+)|(?P<sign>\S)"""
)
_DECLARING: Final[dict[str, tuple[Kind, str]]] = {
    "const": ("value", "constant"),
    "secret": ("value", "secret constant"),
    "fresh": ("value", "fresh value"),
    "var": ("value", "variable"),
    "hashfunction": ("callable", "hash function"),
    "function": ("callable", "hash function"),
    "usertype": ("sort", "type"),
    "macro": ("value", "macro"),
}
_KEYWORDS: Final = (
    *_DECLARING,
    *("protocol", "singular", "role", "include", "option", "run", "send", "recv", "read", "claim", "not", "match"),
    *("inversekeys", "inversekeyfunctions", "compromised", "untrusted", "knows"),
)


class SpdlIndex(Index):
    def __init__(self, source: Source, read: dict[str, SpdlIndex | None] | None = None) -> None:
        """`read` has the files met so far, with None for one that is being read or cannot be."""
        super().__init__(source, _WORD)
        self._read_files: dict[str, SpdlIndex | None] = {os.path.abspath(source.name): None} if read is None else read
        self._open: list[Scope] = []
        self._links: list[tuple[Word, Symbol]] = []
        for statement in self._statements():
            self._read(statement)
        if read is None:
            self.built_in("callable", SPDL_FUNCTIONS.items())
            self.built_in("sort", ((name, "built-in type") for name in TYPES))
            self.built_in("value", ((name, "kind of claim") for name in KINDS))
            self.built_in("keyword", ((word, "keyword") for word in _KEYWORDS))

    def meaning_at(self, offset: int) -> Symbol | None:
        word = self.word_at(offset)
        if word is not None and self.source.text[word.start - 1 : word.start] == "_":
            return None  # A label is not the name that is spelt like it.
        links = (symbol for text, symbol in self._links if text.start <= offset < text.end)
        return next(links, None) or super().meaning_at(offset)

    def _statements(self) -> Iterator[list[Word]]:
        """A statement ends at a `;`, at the brace of a block, or before a keyword. A block's `}` stands alone."""
        statement: list[Word] = []
        braces = 0
        for word in self.words:
            is_keyword = word.text in _KEYWORDS and not (statement and statement[-1].text in ("secret", "_"))
            closes = word.text == "}" and not braces
            if statement and (is_keyword or closes):
                yield statement
                statement, braces = [], 0
            statement.append(word)
            braces += (word.text == "{") - (word.text == "}")
            if closes or word.text == ";" or (word.text == "{" and statement[0].text in ("protocol", "role")):
                yield statement
                statement, braces = [], 0
        if statement:
            yield statement

    def _read(self, statement: list[Word]) -> None:
        is_prefixed = len(statement) > 1 and statement[0].text == "secret" and statement[1].text in _DECLARING
        keyword, *rest = statement[1:] if is_prefixed else statement
        scope = self._open[-1] if self._open else self.everywhere
        match keyword.text:
            case "protocol":
                self._close(0, keyword.start)
                self._open.append(Scope(keyword.end))
                self.declare(listed(rest[2:]), "role", "role", self._open[0], statement[:-1] or statement)
            case "role":
                self._close(1, keyword.start)
                self._open.append(Scope(keyword.end, role=rest[0].text if rest else ""))
            case "}":
                self._close(max(len(self._open) - 1, 0), keyword.start)
            case "include" if rest and rest[0].group == "text":
                self._include(rest[0], scope)
            case text if text in _DECLARING:
                kind, what = _DECLARING[text]
                scope = self.everywhere if text in ("macro", "usertype") else scope
                self.declare(
                    listed(rest), kind, f"secret {what}" if is_prefixed else what, scope, statement, keyword.end
                )

    def _include(self, text: Word, scope: Scope) -> None:
        for path in map(os.path.abspath, include_paths(self.source.name, text.text[1:-1])):
            self.includes.setdefault(path, self.span(text))
            if os.path.isfile(path):
                self._links.append((text, Symbol(text.text, "value", "included file", Scope(), span=Span(path))))
                if (other := self._index_of(path)) is not None:
                    self._adopt(other, text, scope)
                return

    def _index_of(self, path: str) -> SpdlIndex | None:
        if path not in self._read_files and len(self._read_files) <= MAX_INCLUDES:
            self._read_files[path] = None
            with suppress(ModelError):
                self._read_files[path] = SpdlIndex(read_source(path), self._read_files)
        return self._read_files.get(path)

    def _adopt(self, other: SpdlIndex, text: Word, scope: Scope) -> None:
        for path in other.includes:
            self.includes.setdefault(path, self.span(text))
        outermost = {symbol.name: symbol for symbol in other.symbols if symbol.scope is other.everywhere}
        for symbol in outermost.values():
            is_global = symbol.what in ("macro", "type")
            self.symbols.append(replace(symbol, scope=self.everywhere if is_global else scope, since=text.end))

    def _close(self, depth: int, offset: int) -> None:
        while len(self._open) > depth:
            self._open.pop().end = offset
