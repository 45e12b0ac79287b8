"""Runs the tables that lark has made of a grammar, to the tree that lark would build. Errors are left to lark."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from typing import Any, Final, Self, TypeAlias, TypeGuard

END: Final = "$END"
Tables: TypeAlias = dict[str, Any]
"""See `tables.extract`."""


class Token(str):
    __slots__ = ("end_pos", "start_pos", "type", "value")
    type: str
    """The name of a terminal of the grammar, or `END`."""
    value: str
    start_pos: int
    end_pos: int

    def __new__(cls, kind: str, value: str, start_pos: int = 0, end_pos: int = 0) -> Self:
        token = str.__new__(cls, value)
        token.type, token.value, token.start_pos, token.end_pos = kind, value, start_pos, end_pos
        return token


class Tree:
    __slots__ = ("children", "data")

    def __init__(self, data: str, children: list[Any]) -> None:
        self.data = data
        """The name of a rule or of an alias."""
        self.children = children


def is_token(part: object) -> TypeGuard[Token]:
    """Tells tokens from trees, among lark's too."""
    return isinstance(part, str)


class Refused(Exception):
    """The text is not in the language."""


def lex(tables: Tables, text: str) -> Iterator[Token]:
    """The tokens of a text, without `END`."""
    keywords, ignored, match = tables["keywords"], tables["ignored"], re.compile(tables["scanner"]).match
    end = 0
    while found := match(text, end):
        kind, value, end = found.lastgroup, found[0], found.end()
        if kind not in ignored:
            yield Token(keywords.get((kind, value), kind), value, found.start(), end)
    if end < len(text):
        raise Refused


class Reader:
    """One parse, which is given its tokens one by one."""

    def __init__(self, tables: Tables, start: str) -> None:
        self._states: list[dict[str, int]] = tables["states"]
        self._rules = tables["rules"]
        first, self._last = tables["starts"][start]
        self._stack: list[int] = [first]
        self._values: list[Any] = []

    def choices(self) -> Mapping[str, int]:
        """The symbols that the present state has an action for."""
        return self._states[self._stack[-1]]

    def feed_token(self, token: Token) -> Any:
        """Feeding `END` gives the tree."""
        states, stack, values, kind = self._states, self._stack, self._values, token.type
        while (action := states[stack[-1]].get(kind)) is not None:
            if action >= 0:
                stack.append(action)
                values.append(token)
                return None
            symbol, size, name, kept, may_vanish = self._rules[~action]
            if may_vanish and size == 1 and kept is None:  # Most reductions only rename a part.
                stack[-1] = states[stack[-2]][symbol]
            else:
                first = len(values) - size
                children = values[first:] if kept is None else _kept(values[first:], kept)
                values[first:] = [children[0] if may_vanish and len(children) == 1 else Tree(name, children)]
                stack[first + 1 :] = [states[stack[first]][symbol]]
            if kind == END and stack[-1] == self._last:
                return values[-1]
        raise Refused


def _kept(parts: list[Any], kept: tuple[tuple[int, bool], ...]) -> list[Any]:
    children: list[Any] = []
    for index, is_inlined in kept:
        if not is_inlined:
            children.append(parts[index])
        elif children:
            children += parts[index].children
        else:  # Taking the list over keeps a left-recursive rule linear.
            children = parts[index].children
    return children
