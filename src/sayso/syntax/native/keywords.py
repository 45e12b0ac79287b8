"""Words that are keywords only in their place, and names everywhere else."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, Final

from sayso.syntax.native.tokens import NAME
from sayso.syntax.shift_reduce import Reader, Token, Tree

CONTEXTUAL: Final[Mapping[str, tuple[str, ...]]] = {
    **dict.fromkeys(("use", "despite", "or", "privacy", "anonymous"), ()),
    "later": (NAME, "EXISTS"),
}
"""Each is a keyword where the grammar takes it and takes no name. Where it takes both, the word is a keyword only
before a token of one of these kinds, none of which can follow a name."""


def feed(reader: Reader, tokens: Sequence[Token], index: int) -> Any:
    """Give the parser one token, as a keyword if it is one here. The last token gives the tree."""
    token = tokens[index]
    if token.type == NAME and token.value in CONTEXTUAL:
        kind, choices = token.value.upper(), reader.choices()
        if kind in choices and (NAME not in choices or tokens[index + 1].type in CONTEXTUAL[token.value]):
            token = Token(kind, token.value, token.start_pos, token.end_pos)
    return reader.feed_token(token)


def feed_all(reader: Reader, tokens: Sequence[Token]) -> Tree:
    for index, token in enumerate(tokens):
        tree: Tree = feed(reader, tokens, index) if token.value in CONTEXTUAL else reader.feed_token(token)
    return tree
