"""Declarations with their scopes, and looking a name up among them."""

from __future__ import annotations

import re
import sys
from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from textwrap import dedent
from typing import Final, Literal, TypeAlias

from sayso.model.diagnostics import Span
from sayso.model.records import NamedTuple, dataclass
from sayso.syntax.source import Source

Kind: TypeAlias = Literal["value", "callable", "sort", "role", "keyword"]
_LONGEST_DECLARATION: Final = 1_000


class Word(NamedTuple):
    text: str
    start: int
    end: int
    group: str
    """`name`, `sign`, `text` or `comment`."""


@dataclass
class Scope:
    start: int = 0
    end: int = sys.maxsize
    """One that is never closed runs to the end of the text."""
    role: str = ""


@dataclass(frozen=True)
class Symbol:
    name: str
    kind: Kind
    what: str
    scope: Scope
    since: int = 0
    """The offset from which it is visible."""
    span: Span | None = None
    """None for what is built in."""
    declaration: str = ""


class Index:
    """A subclass reads one language."""

    def __init__(self, source: Source, pattern: re.Pattern[str]) -> None:
        self.source = source
        self._pieces = [Word(found[0], *found.span(), found.lastgroup or "") for found in pattern.finditer(source.text)]
        self.words = [word for word in self._pieces if word.group != "comment"]
        self.everywhere = Scope()
        self.symbols: list[Symbol] = []
        self.includes: dict[str, Span] = {}
        """Each path that an `include` may read, directly or not, with that `include` in this text."""

    def word_at(self, offset: int) -> Word | None:
        """The name that the offset is in, or right behind."""
        near = bisect_right(self.words, offset, key=lambda word: word.start)
        words = reversed(self.words[max(near - 2, 0) : near])
        return next((word for word in words if word.group == "name" and offset <= word.end), None)

    def meaning_at(self, offset: int) -> Symbol | None:
        if (word := self.word_at(offset)) is None:
            return None
        span, number = self.span(word), self.words.index(word)
        named = [symbol for symbol in self.visible(word.start) if symbol.name == word.text and symbol.kind != "keyword"]
        declared_here = (symbol for symbol in self.symbols if symbol.span == span)
        fitting = (symbol for symbol in named if symbol.kind == self.expected(number))
        return next(declared_here, None) or next(fitting, None) or next(iter(named), None)

    def offers_at(self, offset: int) -> list[Symbol]:
        if any(piece.group == "comment" and piece.start < offset <= piece.end for piece in self._pieces):
            return []
        word = self.word_at(offset)
        being_typed = None if word is None else self.span(word)
        offers: dict[str, Symbol] = {}
        for symbol in self.visible(offset if word is None else word.start):
            if symbol.span is None or symbol.span != being_typed:
                offers.setdefault(symbol.name, symbol)
        return list(offers.values())

    def visible(self, offset: int) -> list[Symbol]:
        """Those of the innermost scope come first, and in each scope the latest."""
        found = (
            symbol for symbol in self.symbols if max(symbol.since, symbol.scope.start) <= offset <= symbol.scope.end
        )
        return sorted(found, key=lambda symbol: (-symbol.scope.start, -symbol.since))

    def expected(self, number: int) -> Kind:
        """What the word with this number stands for, where one name has several meanings."""
        return "callable" if self.text(number + 1) == "(" else "value"

    def text(self, number: int) -> str:
        return self.words[number].text if 0 <= number < len(self.words) else ""

    def span(self, word: Word) -> Span:
        return self.source.span(word.start, word.end - word.start)

    def built_in(self, kind: Kind, entries: Iterable[tuple[str, str]]) -> None:
        self.symbols += [Symbol(name, kind, what, self.everywhere, -1) for name, what in entries]

    def declare(
        self, names: Iterable[Word], kind: Kind, what: str, scope: Scope, statement: Sequence[Word], since: int = 0
    ) -> None:
        quoted = self.quote(statement)
        self.symbols += [Symbol(name.text, kind, what, scope, since, self.span(name), quoted) for name in names]

    def quote(self, statement: Sequence[Word]) -> str:
        """The statement as written, with the comment that ends its line."""
        text, start, end = self.source.text, statement[0].start, statement[-1].end
        after = bisect_right(self._pieces, end - 1, key=lambda piece: piece.start)
        for piece in self._pieces[after : after + 1]:
            if piece.group == "comment" and "\n" not in text[end : piece.end]:
                end = piece.end
        margin = " " * min(self.span(statement[0]).column - 1, _LONGEST_DECLARATION)
        return dedent(margin + text[start : min(end, start + _LONGEST_DECLARATION)])


def listed(words: Sequence[Word]) -> Iterator[Word]:
    """The names that the words start with, as long as commas part them."""
    for number in range(0, len(words), 2):
        if words[number].group != "name" or (number and words[number - 1].text != ","):
            return
        yield words[number]
