"""From text to a parse tree, stopping early at input that is over a limit."""

from __future__ import annotations

from functools import cache
from itertools import islice
from typing import Any, Final

from lark import Lark, Tree, UnexpectedInput

from sayso.model.diagnostics import ModelError
from sayso.syntax.limits import MAX_FILE_TOKENS, MAX_NESTING, over_limit, too_deep
from sayso.syntax.parser import build_parser
from sayso.syntax.source import Source

_BRACKETS: Final = {"(": 1, "{": 1, ")": -1, "}": -1}


@cache
def _parser() -> Lark:
    return build_parser(__package__, "spdl.lark", lexer="basic", start=["start", "stray"], maybe_placeholders=False)


def parse(source: Source) -> Tree[Any]:
    state = _parser().parse_interactive(source.text, start="start")
    depth = 0
    try:
        for count, token in enumerate(state.iter_parse(), 1):
            depth = 0 if token.type == "SEMICOLON" else depth + _BRACKETS.get(token.value, 0)
            if depth > MAX_NESTING:
                raise too_deep(source.span(token.start_pos or 0))
            if count > MAX_FILE_TOKENS:
                message = f"the file has more than {MAX_FILE_TOKENS:,} words and signs, which is the limit"
                raise over_limit(message, source.span(token.start_pos or 0), "use macros for repeated terms")
        tree: Tree[Any] = state.feed_eof()  # type: ignore[no-untyped-call]
    except UnexpectedInput:
        from sayso.syntax.spdl.mistakes import syntax_errors

        tokens = list(islice(_parser().lex(source.text), MAX_FILE_TOKENS))
        raise ModelError(*syntax_errors(_parser(), source, tokens)) from None
    return tree
