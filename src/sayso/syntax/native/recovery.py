"""Finding several syntax errors in one go: after each, parsing starts afresh at a later line."""

from __future__ import annotations

from typing import Any

from lark import UnexpectedToken

from sayso.model.diagnostics import Diagnostic
from sayso.syntax.limits import MAX_ERRORS
from sayso.syntax.native.grammar import grammar, token_kinds
from sayso.syntax.native.keywords import feed
from sayso.syntax.native.mistakes import DECLARATIONS, STEPS, Mistake
from sayso.syntax.native.tokens import NAME, starts_line
from sayso.syntax.shift_reduce import Token
from sayso.syntax.source import Source


def syntax_errors(source: Source, tokens: list[Token], start: str) -> list[Diagnostic]:
    """The errors in a text that does not parse. After an error in a question, parsing does not go on."""
    errors: list[Diagnostic] = []
    position, lead_in = 0, ""
    while len(errors) < MAX_ERRORS and (failure := _first_failure(tokens, position, lead_in, start)):
        index, expected = failure
        errors.append(Mistake(source, tokens, index, expected, start).diagnostic())
        restart = _restart(source, tokens, max(index, position + 1)) if start == "model" and index else None
        if restart is None:
            break
        position, lead_in = restart
    return errors


def _first_failure(tokens: list[Token], position: int, lead_in: str, start: str) -> tuple[int, set[str]] | None:
    """Parse `lead_in`, then the tokens from `position`: the index of the first bad one, and what could stand there."""
    kinds = token_kinds()
    reader: Any = grammar().lark.parse_interactive(start=start)
    for word in lead_in.split():
        reader.feed_token(Token(kinds.get(word, NAME), word))
    for index in range(position, len(tokens)):
        try:
            feed(reader, tokens, index)
        except UnexpectedToken:
            words = {kind: word for word, kind in kinds.items()}
            return index, {words.get(kind, kind) for kind in reader.accepts()}
    return None


def _restart(source: Source, tokens: list[Token], earliest: int) -> tuple[int, str] | None:
    """The next line that starts a declaration or a step, and a text that puts the parser in the state for it.

    When braces do not pair up, there is no telling which block a step is in, so only declarations count.
    """
    words = [token.value for token in tokens]
    balanced = words.count("{") == words.count("}")
    depth = words[:earliest].count("{") - words[:earliest].count("}")
    for index, word in enumerate(words[earliest:], earliest):
        depth += (word == "{") - (word == "}")
        if word in STEPS:
            if balanced and depth > 0 and starts_line(source, tokens, index):
                return index, "protocol p role r ( a ) { " + "if a { " * (depth - 1)
        elif (
            word in DECLARATIONS
            and (depth <= 0 or (word == "role" and not balanced))
            and starts_line(source, tokens, index)
        ):
            return index, "protocol p"
    return None
