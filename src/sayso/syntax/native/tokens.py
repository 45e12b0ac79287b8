"""Text cut into words and signs. A character that belongs to neither becomes a token that no rule accepts."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import Final

from sayso.syntax.limits import MAX_NAME_LENGTH, MAX_NESTING, over_limit, too_deep
from sayso.syntax.shift_reduce import END, Token
from sayso.syntax.source import Source

NAME: Final = "NAME"
STRAY: Final = "STRAY"

_SYMBOLS: Final = {"∃": "exists", "∧": "and", "∨": "∨", "∈": "in", "⋈": "=", "→": "->"}
_PRIMES: Final = str.maketrans("’′", "''")
_TOKEN: Final = re.compile(
    rf"\#.*|(?P<word>(?:[\w']|[^\s\x00-\x7f{''.join(_SYMBOLS)}])++)|(?P<sign>->|[=!:]=|=>|&&|\|\||/[/*]|\S)"
)
_BRACKETS: Final = {"(": ("(", 1), ")": ("(", -1), "{": ("{", 1), "}": ("{", -1)}


def tokenize(source: Source, kinds: Mapping[str, str], limit: int) -> list[Token]:
    """The tokens of a text, the last being `END`. `kinds` gives the parser's name for each keyword and sign."""
    tokens: list[Token] = []
    depths = {"(": 0, "{": 0}
    known: dict[str, tuple[str, str]] = {}
    """The kind and the value for each word or sign met so far. A stray character in a word has a place of its own."""
    for found in _TOKEN.finditer(source.text):
        text = found[0]
        start, end = found.span()
        if text in known:
            kind, value = known[text]
            token = Token(kind, value, start, end)
        elif found.lastgroup is None:
            continue
        else:
            token = _word(source, text, start, kinds) if found.lastgroup == "word" else _sign(text, start, kinds)
            if token.type != STRAY:
                known[text] = token.type, token.value
        tokens.append(token)
        if text in _BRACKETS:
            bracket, change = _BRACKETS[text]
            depths[bracket] += change
            if depths[bracket] > MAX_NESTING:
                raise too_deep(source.span(start))
        if len(tokens) > limit:
            message = f"the input has more than {limit:,} words and signs, which is the limit"
            raise over_limit(message, source.span(start), "make it smaller")
    end = extent(tokens[-1])[1] if tokens else 0
    return [*tokens, Token(END, "", end, end)]


def extent(token: Token) -> tuple[int, int]:
    """The offsets at which a token starts and ends."""
    return token.start_pos, token.end_pos


def starts_line(source: Source, tokens: list[Token], index: int) -> bool:
    return index == 0 or "\n" in source.text[extent(tokens[index - 1])[1] : extent(tokens[index])[0]]


def is_numeral(text: str) -> bool:
    return text.isascii() and text.isdigit()


def _sign(text: str, start: int, kinds: Mapping[str, str]) -> Token:
    sign = _SYMBOLS.get(text, text)
    return Token(kinds.get(sign, STRAY), sign, start, start + len(text))


def _word(source: Source, text: str, start: int, kinds: Mapping[str, str]) -> Token:
    if not text.isascii():
        import unicodedata

        text = text.translate(_PRIMES)
        for offset, character in enumerate(text, start):
            if not (character.isalnum() or character in "_'" or unicodedata.category(character) in ("Mn", "Mc")):
                return Token(STRAY, character, offset, offset + 1)
    if len(text) > MAX_NAME_LENGTH:
        message = f"this name or numeral is longer than {MAX_NAME_LENGTH} characters, which is the limit"
        raise over_limit(message, source.span(start, len(text)), "use a shorter one")
    return Token(kinds.get(text, NAME), text, start, start + len(text))
