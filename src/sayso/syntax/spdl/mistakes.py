"""Syntax errors in the user's words, several in one go."""

from __future__ import annotations

import unicodedata
from typing import Final

from lark import Lark, Token, UnexpectedToken

from sayso.model.diagnostics import Diagnostic, Span
from sayso.syntax.limits import MAX_ERRORS
from sayso.syntax.source import Source, describe_character
from sayso.syntax.suggest import did_you_mean

_END: Final = "$END"

# Each word that starts a statement, with an example of it.
_EXAMPLES: Final = {
    "protocol": "protocol name(I,R) { ... }",
    "role": "role I { ... }",
    "singular": "singular role I { ... }",
    "const": "const a, b: Nonce;",
    "secret": "secret a, b: Nonce;",
    "fresh": "fresh n, m: Nonce;",
    "var": "var x, y: Nonce;",
    "usertype": "usertype Timestamp;",
    "hashfunction": "hashfunction h;",
    "function": "function h;",
    "inversekeys": "inversekeys(a, b);",
    "inversekeyfunctions": "inversekeyfunctions(pk2, sk2);",
    "compromised": "compromised sk(Eve);",
    "untrusted": "untrusted Eve;",
    "knows": "knows sk(I);",
    "send": "send_1(I,R, {n}pk(R));",
    "recv": "recv_1(I,R, {n}pk(R));",
    "read": "read_1(I,R, {n}pk(R));",
    "claim": "claim_i1(I, Secret, n);",
    "match": "match(x, h(n));",
    "not": "not match(I, R);",
    "macro": "macro m = h(n);",
    "include": 'include "common.spdl";',
    "option": 'option "--one-role-per-agent";',
    "run": "run name.I(Alice, Bob);",
}
_FIXES: Final = {
    character: fix
    for characters, fix in (
        ("%", "comments start with `//` or `#`; put one of them in front, or remove the line"),
        ("“”„«»", 'write a plain `"`'),
        ("’‘′`´", "write a plain `'`"),
        ("–—−‐‑", "write a plain `-`"),
        ("[]<>⟨⟩", "write a tuple as `(a, b)`, and an encryption as `{a, b}key`"),
        ("|‖∥", "join the parts of a message with `,`"),
        ("⊕+*×·/", "there are no operators; declare a function, as in `hashfunction f;`, and write `f(a, b)`"),
        ("→⟶⇒", "write a message as `send_1(A,B, m);` in one role and `recv_1(A,B, m);` in the other"),
        ('"', 'close the text with `"` on the same line; only `include` and `option` take text'),
    )
    for character in characters
}
_CLOSERS: Final = {"(": ")", "{": "}"}
_NAME_RULE: Final = "a name holds ASCII letters, digits, `-`, `^` and `'`"


def syntax_errors(parser: Lark, source: Source, tokens: list[Token]) -> list[Diagnostic]:
    """The first mistake of each statement that has one."""
    tokens = [*tokens, Token(_END, "", tokens[-1].end_pos)]
    errors: list[Diagnostic] = []
    index = 0
    while index < len(tokens) - 1 and len(errors) < MAX_ERRORS:
        start, state = index, parser.parse_interactive(start="start")
        try:
            for index in range(start, len(tokens)):
                state.feed_token(tokens[index])
        except UnexpectedToken as error:
            errors.append(_Mistake(source, tokens, start, index, set(error.expected)).explain())
            may_start = tokens[index] in _EXAMPLES or tokens[index].type == _END
            index = _next_statement(tokens, max(index if may_start else index + 1, start + 1))
    return errors


def _next_statement(tokens: list[Token], index: int) -> int:
    """A keyword in the middle of a line is more likely a misused name than the start of a statement."""
    while tokens[index].type != _END:
        token, before = tokens[index], tokens[index - 1]
        if before == ";" or (token in _EXAMPLES and (before in ("{", "}", ")") or before.line != token.line)):
            break
        index += 1
    return index


class _Mistake:
    """A token that cannot stand where it does."""

    def __init__(self, source: Source, tokens: list[Token], start: int, index: int, expected: set[str]) -> None:
        self.source = source
        self.token = tokens[index]
        self.after = tokens[index + 1 : index + 3]
        self.expected = expected
        self.at_start = "PROTOCOL" in expected
        first = next((i for i in range(index - 1, start - 1, -1) if tokens[i] in _EXAMPLES), index)
        self.statement = [] if self.at_start else tokens[first:index]
        """The tokens from the statement's keyword up to this one."""

    def explain(self) -> Diagnostic:
        if self.token.type == "STRAY":
            return self._stray()
        if not self.statement:
            return self._bad_start()
        return self._unfinished() or self._misplaced()

    def _span(self, token: Token) -> Span:
        return self.source.span(token.start_pos or 0, max(len(token), 1))

    def _here(self, message: str, hint: str) -> Diagnostic:
        return Diagnostic(message, self._span(self.token), hint)

    def _stray(self) -> Diagnostic:
        if self.token.startswith("/*"):
            return self._here("this comment is never closed", "end it with `*/`")
        character = self.token[0]
        plain = unicodedata.normalize("NFKC", character)
        if plain != character and plain.isascii():
            otherwise = f"write `{plain}`"
        else:
            otherwise = _NAME_RULE if character.isalnum() else "remove it, or put it in a `//` comment"
        return self._here(f"{describe_character(character)} is not part of SPDL", _FIXES.get(character, otherwise))

    def _bad_start(self) -> Diagnostic:
        token = self.token
        if token == "symmetric-role":
            hint = "remove the word: it concerns only compromise rules, which Scyther 1.3.0 does not have either"
            return self._here("`symmetric-role` is not supported", hint)
        if token.type == "NAME" and (self.after[0] == "=" or self.after == [":", "="]):
            sign = "=" if self.after[0] == "=" else ":="
            hint = f"write `macro {token} = ...;`, or declare `var {token};` and write `match({token}, ...);`"
            return self._here(f"SPDL has no assignment with `{sign}`", hint)
        otherwise = "remove it" if token.type != "NAME" else f"a statement starts with one of: {', '.join(_EXAMPLES)}"
        hint = did_you_mean(token, _EXAMPLES, otherwise)
        return self._here(f"expected a statement, but found `{token}`", hint)

    def _unfinished(self) -> Diagnostic | None:
        """The mistake, if it is that the statement stops short of a closing bracket or of its `;`."""
        token, last = self.token, self.statement[-1]
        moves_on = token.type == _END or token in _EXAMPLES or token == "}"
        opener = self._open_bracket()
        if opener is not None:
            if (moves_on or token in (";", ")")) and self.expected & {"COMMA", "RPAR", "RBRACE"}:
                hint = f"add the `{_CLOSERS[opener]}` that closes it"
                return Diagnostic(f"this `{opener}` is not closed", self._span(opener), hint)
        elif "SEMICOLON" in self.expected and (moves_on or token.line != last.line):
            span = self.source.span(last.end_pos or 0)
            return Diagnostic(f"a `;` is missing after this `{self.statement[0]}`", span, f"put `;` after `{last}`")
        return None

    def _open_bracket(self) -> Token | None:
        stack: list[Token] = []
        for token in self.statement:
            if token in _CLOSERS:
                stack.append(token)
            elif token in _CLOSERS.values() and stack:
                stack.pop()
        return stack[-1] if stack else None

    def _misplaced(self) -> Diagnostic:
        token, keyword, last = self.token, self.statement[0], self.statement[-1]
        hint = f"write it like `{_EXAMPLES[keyword]}`"
        if token == "_" and last.type == "NAME":
            return self._here("a name or label cannot hold `_`", f"write `-` instead: {_NAME_RULE}")
        if token == "(" and "UNDERSCORE" in self.expected:
            return self._here(f"this `{keyword}` has no label", hint)
        if token == ":" and self.after[0] == "=":
            return self._here("SPDL has no `:=`", hint)
        if token == "secret" and keyword == "claim":
            return self._here("`secret` is not a kind of claim", "letter case matters: write `Secret`")
        if token in _EXAMPLES and "NAME" in self.expected and token.line == last.line:
            return self._here(f"`{token}` is a reserved word", "if it is meant as a name, choose another")
        if last == "}" and "NAME" in self.expected:
            return self._here("a key is missing after `}`", "write an encryption as `{m}key`, and a tuple as `(a, b)`")
        if token.type == "NAME" and "COMMA" in self.expected:
            hint = f"is a `,` missing before `{token}`?"
        elif token == ")" and self._open_bracket() is None:
            hint = "this `)` closes nothing; remove it"
        found = "the end of the file" if token.type == _END else f"`{token}`"
        return self._here(f"did not expect {found} after `{last}`", hint)
