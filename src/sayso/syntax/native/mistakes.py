"""Syntax errors in the user's words: what was expected, and the likely fix."""

from __future__ import annotations

from typing import Final
from unicodedata import normalize

from sayso.model.diagnostics import Diagnostic
from sayso.syntax.native.tokens import NAME, STRAY, extent, starts_line
from sayso.syntax.shift_reduce import END, Token
from sayso.syntax.source import Source, describe_character
from sayso.syntax.suggest import did_you_mean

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
    "use": "use dh",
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
        ("| || ⋁", "write `or`"),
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
_CONTINUATIONS: Final = {"(", "=", "in", "says", "and", "or", "despite"}
_AFTER_GOALS: Final = (":", "despite")
_WHOLE: Final = {"model": "file", "message": "message", "goal": "goal"}


class Mistake:
    """The token at `index` cannot stand there. `expected` holds the keywords, signs and `NAME` that could."""

    def __init__(self, source: Source, tokens: list[Token], index: int, expected: set[str], start: str) -> None:
        self._source = source
        self._tokens = tokens
        self._before = [token.value for token in tokens[:index]]
        self._token = tokens[index]
        self._word: str = self._token.value
        self._expected = expected
        self._whole = _WHOLE[start]
        self._starts_line = starts_line(source, tokens, index)
        self._head = next((word for word in reversed(self._before) if word in _EXAMPLES or word in ("{", "}")), "")
        """The keyword of the step or declaration that the error is in, or a brace if it is in none."""

    def diagnostic(self) -> Diagnostic:
        begin, end = extent(self._token)
        text = self._source.text[begin:end]
        if self._token.type == STRAY:
            message = f"{describe_character(text) if len(text) == 1 else f'`{text}`'} is not part of the language"
        else:
            found = f"the end of the {self._whole}" if self._token.type == END else f"`{text}`"
            message = f"expected {self._wanted()}, but found {found}"
        unfinished = self._before and not {"send", "role"} & self._expected
        if unfinished and self._starts_line and (self._word in _EXAMPLES or self._word == "}"):
            # What is missing belongs at the end of the line before.
            begin = end = extent(self._tokens[len(self._before) - 1])[1]
        hint = self._foreign() or self._misplaced() or self._bracket() or self._separator() or self._example()
        return Diagnostic(message, self._source.span(begin, max(end - begin, 1)), hint)

    def _wanted(self) -> str:
        expected = self._expected
        if {"send", "}"} <= expected:
            return "a step or `}`"
        if "role" in expected:
            return "a declaration or a role"
        if {NAME, "("} <= expected:
            return "a term or formula" if "exists" in expected else "a term"
        signs = expected - _CONTINUATIONS - {NAME, END} or expected - {NAME, END}
        options = ["a name"] * (NAME in expected) + [f"`{sign}`" for sign in sorted(signs)]
        return " or ".join(options + [f"the end of the {self._whole}"] * (END in expected))

    def _foreign(self) -> str:
        """A misspelt keyword, or the notation of some other language."""
        for word in (self._word, *self._before[-1:]):
            if word in _FIXES:
                return _FIXES[word]
        if self._token.type == STRAY:
            plain = normalize("NFKC", self._word)
            return f"write `{plain}`" if plain != self._word and plain.isascii() else "remove it"
        if self._word == "{" and {NAME, "("} <= self._expected:
            return "write encryption as `senc(m, k)` or `aenc(m, pk(B))`, and a tuple as `(a, b)`"
        if self._word == "(" and self._before[-1:] == ["either"] and self._in_list():
            return "give it a name first, as in `let v = either(0, 1)`, and put that in the list"
        if self._word == "(" and self._in_list():
            return "lists hold names, not other terms; use `or`, as in `x = pk(A) or x = pk(B)`"
        if self._word == "(" and len(self._before) == 2 and self._head == "protocol":
            return "this looks like SPDL; give the file the extension .spdl"
        keywords = sorted(filter(str.isalpha, self._expected - {NAME}))
        return did_you_mean(self._word, keywords) if self._token.type == NAME else ""

    def _in_list(self) -> bool:
        opener = _unclosed(self._before)
        return opener is not None and self._before[opener] == "["

    def _misplaced(self) -> str:
        word, expected = self._word, self._expected
        if "protocol" in expected:
            return "a model starts with its name, as in `protocol my_protocol`"
        if self._token.type != NAME and word.isalpha() and NAME in expected and not self._starts_line:
            return f"`{word}` is a reserved word; if it is meant as a name, choose another"
        if self._before[-1:] == ["anonymous"] and expected == {"send"}:
            return "only a `send` can be anonymous, as in `anonymous send senc(v, k)`"
        if word == "anonymous" and "role" in expected:
            return "`anonymous send` is a step, which belongs between the braces of a role"
        if (word == "privacy" and "send" in expected) or (self._before[-2:-1] == ["privacy"] and word in _AFTER_GOALS):
            return "write `privacy label` by itself, outside the roles, and `either(a, b)` where the worlds differ"
        if word == "despite" and {"send", "role"} & expected:
            return "`despite` follows a goal, once, as in `secret label: k despite sk(A), later sk(B)`"
        if "role" in expected and word in STEPS:
            return f"`{word}` is a step, which belongs between the braces of a role"
        if "send" in expected and word in DECLARATIONS and word != "role":
            return f"`{word}` starts a declaration, which belongs outside the roles"
        return "`else` must come straight after the `}` of an `if`" if word == "else" else ""

    def _bracket(self) -> str:
        word, opener = self._word, _unclosed(self._before)
        closer = None if opener is None else _CLOSERS[self._before[opener]]
        if (word == "}" and closer is None) or (word in (")", "]") and closer in (None, "}")):
            return f"this `{word}` closes nothing; remove it"
        has_ended = self._token.type == END or word in _EXAMPLES or word in _CLOSERS.values()
        if opener is not None and closer in self._expected and has_ended:
            line = self._source.span(extent(self._tokens[opener])[0]).line
            return f"close the `{self._before[opener]}` of line {line} with `{closer}`"
        return ""

    def _separator(self) -> str:
        if self._word == "," and self._whole == "goal" and END in self._expected:
            return "the goal is one term or formula: write `(a, b)` for a tuple and `a and b` for two formulas"
        if self._word == "," and self._head == "secret":
            return "a secret is one term or formula; give each secret a goal of its own"
        if self._token.type == NAME and "," in self._expected and not self._starts_line:
            separators = [f"`{sign}`" for sign in ",:." if sign in self._expected]
            return f"is {' or '.join(separators)} missing before `{self._word}`?"
        return ""

    def _example(self) -> str:
        if "." in self._expected or self._before[-1:] == ["exists"]:
            return "write it like `exists x, y. senc(x, y) = c`"
        if self._whole != "file":
            return "write terms like `senc(m, k)` and formulas like `exists x. hash(x) = h and x in [0, 1]`"
        if self._starts_line or self._head not in _EXAMPLES:
            if "send" in self._expected:
                return f"a step starts with one of: {', '.join(STEPS)}"
            if "role" in self._expected:
                return f"a declaration starts with one of: {', '.join(DECLARATIONS)}"
        return f"write it like `{_EXAMPLES.get(self._head, STEPS['if'])}`"


def _unclosed(words: list[str]) -> int | None:
    """The index of the innermost bracket still open. Round and square ones do not outlast their step."""
    stack: list[int] = []
    for index, word in enumerate(words):
        while stack and word in _EXAMPLES and words[stack[-1]] != "{":
            stack.pop()
        if word in _CLOSERS:
            stack.append(index)
        elif stack and word == _CLOSERS[words[stack[-1]]]:
            stack.pop()
    return stack[-1] if stack else None
