"""From text to a parse tree, stopping early at input that is over a limit."""

from __future__ import annotations

from functools import cache, partial
from itertools import islice
from typing import Final

from sayso.model.diagnostics import ModelError
from sayso.syntax.grammar import Grammar, Lexer
from sayso.syntax.limits import MAX_FILE_TOKENS, MAX_NESTING, over_limit, too_deep
from sayso.syntax.shift_reduce import END, Reader, Token, Tree
from sayso.syntax.source import Source

_BRACKETS: Final = {"(": 1, "{": 1, ")": -1, "}": -1}


@cache
def grammar() -> Grammar:
    return Grammar("sayso.syntax.spdl", "spdl.lark", ("start", "stray"))


def parse(source: Source) -> Tree:
    tree = grammar().parse("start", partial(feed, source))
    if tree is None:
        from sayso.syntax.spdl.mistakes import syntax_errors

        lark = grammar().lark
        raise ModelError(*syntax_errors(lark, source, list(islice(lark.lex(source.text), MAX_FILE_TOKENS))))
    return tree


def feed(source: Source, reader: Reader, lex: Lexer) -> Tree:
    depth = 0
    for count, token in enumerate(lex(source.text), 1):
        depth = 0 if token.type == "SEMICOLON" else depth + _BRACKETS.get(token.value, 0)
        if depth > MAX_NESTING:
            raise too_deep(source.span(token.start_pos))
        if count > MAX_FILE_TOKENS:
            message = f"the file has more than {MAX_FILE_TOKENS:,} words and signs, which is the limit"
            raise over_limit(message, source.span(token.start_pos), "use macros for repeated terms")
        reader.feed_token(token)
    tree: Tree = reader.feed_token(Token(END, ""))
    return tree
