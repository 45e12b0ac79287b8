"""The parser for `grammar.lark`."""

from __future__ import annotations

from functools import cache

from lark import Lark

from sayso.syntax.native.keywords import CONTEXTUAL
from sayso.syntax.parser import build_parser


@cache
def parser() -> Lark:
    starts = ["model", "message", "goal"]
    return build_parser("sayso.syntax.native", "grammar.lark", start=starts, lexer="basic", keep_all_tokens=True)


@cache
def token_kinds() -> dict[str, str]:
    """The parser's name for each keyword and sign."""
    return {terminal.pattern.value: terminal.name for terminal in parser().terminals}


@cache
def reserved_kinds() -> dict[str, str]:
    """As `token_kinds`, without the words that can also be names. The sign for `or` is never a name."""
    kinds = token_kinds()
    return {word: kind for word, kind in kinds.items() if word not in CONTEXTUAL} | {"∨": kinds["or"]}
