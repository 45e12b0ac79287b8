"""The parser for `grammar.lark`."""

from __future__ import annotations

from functools import cache

from lark import Lark

from sayso.syntax.parser import build_parser


@cache
def parser() -> Lark:
    starts = ["model", "message", "goal"]
    return build_parser("sayso.syntax.native", "grammar.lark", start=starts, lexer="basic", keep_all_tokens=True)


@cache
def token_kinds() -> dict[str, str]:
    """The parser's name for each keyword and sign."""
    return {terminal.pattern.value: terminal.name for terminal in parser().terminals}
