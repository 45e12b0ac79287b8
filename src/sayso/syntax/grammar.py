"""Parsing by a grammar. Importing lark takes longer than verifying most models, so a text without errors avoids it."""

from __future__ import annotations

import marshal
import os
import sys
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import cached_property, partial
from importlib import import_module
from typing import TYPE_CHECKING, Any, Final, TypeAlias

from sayso.syntax import cache
from sayso.syntax.shift_reduce import Reader, Refused, Tables, Token, Tree, lex

if TYPE_CHECKING:
    from lark import Lark

Lexer: TypeAlias = Callable[[str], Iterable[Token]]
_LAYOUT: Final = 1
"""Of what `tables.extract` returns."""


class Grammar:
    def __init__(self, package: str, file: str, starts: tuple[str, ...], *, keep_all_tokens: bool = False) -> None:
        self._package, self._file, self._starts, self._keep_all_tokens = package, file, starts, keep_all_tokens
        home: Any = import_module(package)
        text = home.__spec__.loader.get_data(os.path.join(home.__path__[0], file))
        key = repr((_LAYOUT, starts, keep_all_tokens, sys.implementation.cache_tag, text)).encode()
        saved = cache.load(f"{file}-tables", key)
        self._was_cached = saved is not None
        if saved is None:
            from sayso.syntax.tables import extract

            saved = marshal.dumps(extract(self.lark, starts))
            cache.store(f"{file}-tables", key, saved)
        self.tables: Tables = marshal.loads(saved)

    @cached_property
    def lark(self) -> Lark:
        from sayso.syntax.parser import build_parser

        options = {"lexer": "basic", "keep_all_tokens": self._keep_all_tokens, "maybe_placeholders": False}
        return build_parser(self._package, self._file, start=list(self._starts), **options)

    def parse(self, start: str, feed: Callable[[Reader, Lexer], Tree]) -> Tree | None:
        """`feed` gives a reader its tokens and returns the tree. None means that lark has found a syntax error.

        The reader, the tokens and the tree may be lark's own, which have the same attributes.
        """
        if self._was_cached:
            with suppress(Refused):
                return feed(Reader(self.tables, start), partial(lex, self.tables))
        from lark import UnexpectedInput

        lark: Any = self.lark
        try:
            return feed(lark.parse_interactive(start=start), lark.lex)
        except UnexpectedInput:
            return None
