"""The parser for `grammar.lark`."""

from __future__ import annotations

from functools import cache

from sayso.syntax.grammar import Grammar
from sayso.syntax.native.keywords import CONTEXTUAL


@cache
def grammar() -> Grammar:
    return Grammar("sayso.syntax.native", "grammar.lark", ("model", "message", "goal"), keep_all_tokens=True)


@cache
def token_kinds() -> dict[str, str]:
    """The parser's name for each keyword and sign."""
    return dict(grammar().tables["literals"])


@cache
def reserved_kinds() -> dict[str, str]:
    """As `token_kinds`, without the words that can also be names. The sign for `or` is never a name."""
    kinds = token_kinds()
    return {word: kind for word, kind in kinds.items() if word not in CONTEXTUAL} | {"∨": kinds["or"]}
