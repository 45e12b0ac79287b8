"""Syntax errors in the user's words: what was expected, and the likely fix."""

from __future__ import annotations

from typing import Final

from lark import Token

from sayso.model.diagnostics import Diagnostic
from sayso.syntax.native.tokens import END, NAME, STRAY, extent, starts_line
from sayso.syntax.source import Source, describe_character
from sayso.syntax.suggest import closest

# Each word that starts a declaration or a step, with an example of it.
DECLARATIONS: Final = {
    "const": "const yes, no",
    "private": "private const k: key",
    "agent": "agent alice, bob",
    "dishonest": "dishonest agent eve",
    "sort": "sort colour",
    "list": "list votes = [0, 1]",
    "function": "function commit/2",
    "rule": "rule commit(m, r), r -> m",
    "predicate": "predicate eligible/1",
    "fact": "fact eligible(alice)",
    "define": "define valid(c) = exists x. hash(x) = c",
    "logic": "logic extended",
    "intruder": "intruder knows sk(bob)",
    "role": "role Client(A, B) { ... }",
    "secret": "secret label: n",
}
STEPS: Final = {
    "fresh": "fresh n, m: nonce",
    "var": "var x, y: nonce",
    "choose": "choose v in [0, 1]",
    "knows": "knows sk(B)",
    "let": "let c = senc(m, k)",
    "send": "send A, aenc(n, pk(B))",
    "recv": "recv A, aenc(x, pk(B))",
    "assert": "assert x = n",
    "deny": "deny seen(x)",
    "if": "if x = n { ... } else { ... }",
    "insert": "insert seen(x)",
    "delete": "delete seen(x)",
    "event": "event accepted(A, n)",
    "require": "require label: accepted(A, n)",
    "unreachable": "unreachable label",
    "secret": "secret label: n",
}
_EXAMPLES: Final = {"protocol": "protocol my_protocol", **DECLARATIONS, **STEPS}

_FIXES: Final = {
    text: fix
    for texts, fix in (
        (";", "leave it out: nothing is needed between steps or declarations"),
        ("// /* %", "comments start with `#`"),
        ("== := ≡ ≈ ＝", "write `=`"),
        ("=> ⇒ ⟶ ↦", "a `rule` is written with `->`; formulas have no implication"),
        ("& && ^ ⋀", "write `and`"),
        ("| || ∨ or", "formulas have no `or`; `x in [a, b]` says that x is one of several constants"),
        ("!= ≠ ! ~ ¬ ∉ not", "formulas have no negation; a role tests for it with `deny`, as in `deny x = y`"),
        ("∀ forall", "the only quantifier is `exists`"),
        ("< > ⟨ ⟩ 〈 〉", "write a tuple as `(a, b)`; numerals have no order, so write a range as `x in [0, 1, 2]`"),
        ('" “ ” ‘ `', "there are no strings; declare a name with `const` and use it without quotes"),
        ("- – — − ‐ ‑", "names hold letters, digits, `_` and `'`; the arrow of a `rule` is `->`"),
        ("+ * ⊕ · ×", "there is no arithmetic; declare a function, as in `function add/2`"),
    )
    for text in texts.split()
}
_CLOSERS: Final = {"(": ")", "[": "]", "{": "}"}
_CONTINUATIONS: Final = {"(", "=", "in", "says", "and"}
_WHOLE: Final = {"model": "file", "message": "message", "goal": "goal"}


def explain(source: Source, tokens: list[Token], index: int, expected: set[str], start: str) -> Diagnostic:
    """Why the token at `index` cannot stand there. `expected` holds the keywords, signs and `NAME` that could."""
    token = tokens[index]
    begin, end = extent(token)
    text = source.text[begin:end]
    if token.type == STRAY:
        message = f"{describe_character(text) if len(text) == 1 else f'`{text}`'} is not part of the language"
    else:
        found = f"the end of the {_WHOLE[start]}" if token.type == END else f"`{text}`"
        message = f"expected {_describe(expected, _WHOLE[start])}, but found {found}"
    hint = _fix_for_token(token, expected) or _fix_for_place(source, tokens, index, expected)
    if not hint and start == "goal" and token == ",":
        hint = "the goal is one term or formula: write `(a, b)` for a tuple and `a and b` for two formulas"
    hint = hint or _example(tokens, index, start)
    if token.type != END and index and token in _EXAMPLES and not {"send", "role"} & expected:
        # The next line has begun, so what is missing belongs at the end of the one before.
        begin = end = extent(tokens[index - 1])[1] if starts_line(source, token) else begin
    return Diagnostic(message, source.span(begin, max(end - begin, 1)), hint)


def _describe(expected: set[str], whole: str) -> str:
    if "send" in expected:
        return "a step or `}`"
    if "role" in expected:
        return "a declaration or a role"
    if NAME in expected and "(" in expected:
        return "a term or formula" if "exists" in expected else "a term"
    signs = expected - _CONTINUATIONS - {NAME, END} or expected - {NAME, END}
    options = ["a name"] * (NAME in expected) + [f"`{sign}`" for sign in sorted(signs - {"agent"} or signs)]
    return " or ".join(options + [f"the end of the {whole}"] * (END in expected))


def _fix_for_token(token: Token, expected: set[str]) -> str:
    if token.value in _FIXES:
        return _FIXES[token.value]
    if token.type == STRAY:
        from unicodedata import normalize

        plain = normalize("NFKC", token.value)
        return f"write `{plain}`" if plain != token and plain.isascii() else "remove it, or put it in a `#` comment"
    if token.type == NAME and (guess := closest(token.value, filter(str.isalpha, expected - {NAME}))):
        return f"did you mean `{guess}`?"
    if token == "{" and NAME in expected and "(" in expected:
        return "write encryption as `senc(m, k)` or `aenc(m, pk(B))`, and a tuple as `(a, b)`"
    return ""


def _fix_for_place(source: Source, tokens: list[Token], index: int, expected: set[str]) -> str:
    token = tokens[index]
    is_keyword = token.type != NAME and token.isalpha()
    if "protocol" in expected:
        return "a model starts with its name, as in `protocol my_protocol`"
    if index == 2 and token == "(":
        return "this looks like SPDL; give the file the extension .spdl"
    if is_keyword and NAME in expected and not starts_line(source, token):
        return f"`{token}` is a reserved word; if it is meant as a name, choose another"
    if "role" in expected and token in STEPS:
        return f"`{token}` is a step, which belongs between the braces of a role"
    if "send" in expected and token in DECLARATIONS and token != "role":
        return f"`{token}` starts a declaration, which belongs outside the roles"
    opener = _unclosed(tokens[:index])
    if opener is None:
        return f"this `{token}` closes nothing; remove it" if token in _CLOSERS.values() else ""
    closer = _CLOSERS[opener]
    if closer in expected and (token.type == END or token in _EXAMPLES or token in _CLOSERS.values()):
        if opener == "{" and token in (")", "]"):
            return f"this `{token}` closes nothing; remove it"
        return f"close the `{opener}` of line {source.span(extent(opener)[0]).line} with `{closer}`"
    if token.type == NAME and "," in expected and not starts_line(source, token):
        return f"is a `,` missing before `{token}`?"
    return ""


def _unclosed(tokens: list[Token]) -> Token | None:
    """The innermost bracket still open. Round and square ones do not outlast their step."""
    stack: list[Token] = []
    for token in tokens:
        while token in _EXAMPLES and stack and stack[-1] != "{":
            stack.pop()
        if token in _CLOSERS:
            stack.append(token)
        elif stack and token == _CLOSERS[stack[-1]]:
            stack.pop()
    return stack[-1] if stack else None


def _example(tokens: list[Token], index: int, start: str) -> str:
    """How to write the declaration, step or quantifier that the error is in."""
    for position in reversed(range(index)):
        token = tokens[position]
        if token == "exists" and "." not in tokens[position:index]:
            return "write it like `exists x, y. senc(x, y) = c`"
        if token in ("{", "}"):
            return f"a step starts with one of: {', '.join(STEPS)}; a declaration with: {', '.join(DECLARATIONS)}"
        if start == "model" and token in _EXAMPLES and not (token == "agent" and tokens[position - 1] == ":"):
            return f"write it like `{_EXAMPLES[token]}`"
    return "write terms like `senc(m, k)` and formulas like `exists x. hash(x) = h and x in [0, 1]`"
