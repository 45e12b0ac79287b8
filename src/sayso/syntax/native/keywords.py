"""Words that are keywords only in their place, and names everywhere else."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, Final

from lark import Token

from sayso.syntax.native.tokens import NAME

if TYPE_CHECKING:
    from lark.parsers.lalr_interactive_parser import InteractiveParser

CONTEXTUAL: Final[Mapping[str, tuple[str, ...]]] = {
    **dict.fromkeys(("use", "despite", "or", "privacy", "anonymous"), ()),
    "later": (NAME, "EXISTS"),
}
"""Each is a keyword where the grammar takes it and takes no name. Where it takes both, the word is a keyword only
before a token of one of these kinds, none of which can follow a name."""


def feed(reader: InteractiveParser, tokens: Sequence[Token], index: int) -> Any:
    """Give the parser one token, as a keyword if it is one here. The last token gives the tree."""
    token = tokens[index]
    if token.type == NAME and token.value in CONTEXTUAL:
        kind, choices = token.value.upper(), reader.choices()  # type: ignore[no-untyped-call]
        if kind in choices and (NAME not in choices or tokens[index + 1].type in CONTEXTUAL[token.value]):
            token = Token(kind, token.value, token.start_pos, end_pos=token.end_pos)
    return reader.feed_token(token)
