"""The names of a `.sayso` text."""

from __future__ import annotations

import re
from bisect import bisect_right
from collections.abc import Iterator
from typing import Final

from sayso.lsp.names.glossary import ALGEBRAS, EITHER, NATIVE_FUNCTIONS, NATIVE_SORTS
from sayso.lsp.names.index import Index, Kind, Scope, Symbol, Word, listed
from sayso.model.records import replace
from sayso.syntax.native.grammar import reserved_kinds, token_kinds
from sayso.syntax.source import Source

_WORD: Final = re.compile(r"(?P<comment>#.*)|(?P<name>(?:[\w']|[^\s\x00-\x7f∃∧∨∈⋈→])+)|(?P<sign>\S)")
_INSIDE: Final = ("and", "exists", "in", "says", "unique")
"""The reserved words that start no statement."""
_PREFIXES: Final = ("private", "dishonest")
_GLOBAL: Final[dict[str, tuple[Kind, str]]] = {
    "const": ("value", "constant"),
    "agent": ("value", "agent"),
    "list": ("value", "list"),
    "sort": ("sort", "sort"),
    "function": ("callable", "function"),
    "predicate": ("callable", "predicate"),
    "define": ("callable", "definition"),
    "role": ("role", "role"),
}
_LOCAL: Final = {"fresh": "fresh name", "var": "variable", "choose": "choice", "let": "abbreviation"}


class NativeIndex(Index):
    def __init__(self, source: Source) -> None:
        super().__init__(source, _WORD)
        self._open: list[Scope] = []
        self._roles: dict[str, Scope] = {}
        self._is_before_body = False
        statements = list(self._statements())
        for statement in statements:
            self._read(statement)
        self._join_branches()
        self.built_in("callable", NATIVE_FUNCTIONS.items())
        self._read_undeclared(statements)
        self.built_in("sort", NATIVE_SORTS.items())
        self.built_in("keyword", ((word, "keyword") for word in token_kinds() if word.isalpha()))

    def expected(self, number: int) -> Kind:
        start = next((n for n in range(number, -1, -1) if self._starts_statement(n)), 0)
        if self.text(number - 1) == ":" and self.text(start + (self.text(start) == "private")) in (*_LOCAL, "const"):
            return "sort"
        return "role" if self.text(number + 1) == "." else super().expected(number)

    def visible(self, offset: int) -> list[Symbol]:
        """In a loss, `Role.` is followed by a name of that role."""
        number = sum(word.end <= offset for word in self.words)
        if self.text(number - 1) == "." and self.text(number - 3) in ("despite", "later", ","):
            role = self.text(number - 2)
            if members := [symbol for symbol in self.symbols if symbol.scope.role == role]:
                return members
        return super().visible(offset)

    def _starts_statement(self, number: int) -> bool:
        text, before = self.text(number), self.text(number - 1)
        if text in ("use", "privacy", "anonymous"):
            is_followed = number + 1 < len(self.words) and self.words[number + 1].group == "name"
            gap = self.source.text[self.words[number - 1].end : self.words[number].start]
            return is_followed and ("\n" in gap or self.text(number + 1) in ALGEBRAS)
        if before in _PREFIXES or (text, before) == ("agent", ":"):
            return False
        is_keyword = text.isalpha() and text in reserved_kinds() and text not in _INSIDE
        return is_keyword or text in ("{", "}") or before in ("{", "}")

    def _statements(self) -> Iterator[list[Word]]:
        starts = [number for number in range(len(self.words)) if not number or self._starts_statement(number)]
        return (self.words[start:end] for start, end in zip(starts, [*starts[1:], len(self.words)], strict=False))

    def _read(self, statement: list[Word]) -> None:
        is_prefixed = statement[0].text in _PREFIXES and len(statement) > 1
        keyword, *rest = statement[1:] if is_prefixed else statement
        if keyword.text in _GLOBAL:
            kind, what = _GLOBAL[keyword.text]
            what = f"{statement[0].text} {what}" if is_prefixed else what
            self.declare(listed(rest), kind, what, self.everywhere, statement)
        match keyword.text:
            case "role":
                self._close(len(self._open), keyword.start)
                self._open.append(Scope(keyword.end, role=rest[0].text if rest else ""))
                self._roles[self._open[0].role] = self._open[0]
                self._is_before_body = True
                self.declare(listed(rest[2:]), "value", "parameter", self._open[0], statement)
            case "{" if self._open:
                if not self._is_before_body:
                    self._open.append(Scope(keyword.start, role=self._open[0].role))
                self._is_before_body = False
            case "}":
                self._close(1, keyword.start)
            case "define":
                scope = Scope(keyword.end, self._limit(statement))
                self.declare(listed(rest[2:]), "value", "parameter", scope, statement)
            case "privacy":
                self.built_in("callable", EITHER.items())
            case "use" if rest:
                for name, kind, what in ALGEBRAS.get(rest[0].text, ()):
                    quoted = self.quote(statement)
                    self.symbols.append(Symbol(name, kind, what, self.everywhere, 0, self.span(rest[0]), quoted))
            case text if text in _LOCAL and self._open:
                self.declare(listed(rest), "value", _LOCAL[text], self._open[-1], statement, keyword.end)
        self._bind(statement)

    def _read_undeclared(self, statements: list[list[Word]]) -> None:
        """Events and the variables of a rule need no declaration, so their first mention stands for one."""
        known = {symbol.name for symbol in self.symbols if symbol.scope is self.everywhere}
        for statement in statements:
            names = [word for word in statement[1:] if word.group == "name"]
            if statement[0].text == "event" and names and names[0].text not in known:
                known.add(names[0].text)
                self.declare(names[:1], "callable", "event", self.everywhere, statement)
            elif statement[0].text == "rule":
                firsts = {word.text: word for word in reversed(names) if word.text not in known}
                variables = (word for text, word in firsts.items() if not text.isdigit() and text != "_")
                scope = Scope(statement[0].end, self._limit(statement))
                self.declare(variables, "value", "variable of this rule", scope, statement)

    def _join_branches(self) -> None:
        """A name that two branches declare can be used after them."""
        first: dict[tuple[str, str], Symbol] = {}
        for symbol in [symbol for symbol in self.symbols if symbol.what in _LOCAL.values()]:
            earlier = first.setdefault((symbol.scope.role, symbol.name), symbol)
            if earlier.scope.end < symbol.scope.start:
                self.symbols.append(replace(earlier, scope=self._roles[symbol.scope.role], since=symbol.scope.end))

    def _bind(self, statement: list[Word]) -> None:
        """An `exists` reaches to a comma or a closing bracket that is not inside it."""
        open_scopes: list[list[Scope]] = [[]]
        binders: set[int] = set()
        for number, word in enumerate(statement):
            if word.text in ("exists", "∃"):
                names = list(listed(statement[number + 1 :]))
                binders = set(range(number, number + 2 * len(names)))
                open_scopes[-1].append(scope := Scope(word.end, self._limit(statement)))
                self.declare(names, "value", "hidden by `exists`", scope, [word, *names])
            elif word.text in ("(", "["):
                open_scopes.append([])
            elif word.text in (")", "]", ",", "despite") and number not in binders:
                for scope in open_scopes.pop():
                    scope.end = word.start
                if word.text not in (")", "]") or not open_scopes:
                    open_scopes.append([])

    def _limit(self, statement: list[Word]) -> int:
        """Where the next statement starts."""
        after = bisect_right(self.words, statement[-1].start, key=lambda word: word.start)
        return self.words[after].start - 1 if after < len(self.words) else self.everywhere.end

    def _close(self, count: int, offset: int) -> None:
        for _ in range(min(count, len(self._open))):
            self._open.pop().end = offset
