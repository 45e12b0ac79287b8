"""From text to statements: includes are read, macros expanded, and braces matched."""

from __future__ import annotations

import os
from typing import Any, Final

from sayso.model.diagnostics import Span
from sayso.model.records import replace
from sayso.model.terms import ENC, PAIR
from sayso.syntax import limits
from sayso.syntax.shift_reduce import Token, Tree, is_token
from sayso.syntax.source import Source, read_source
from sayso.syntax.spdl.comments import warn_of_open_comments
from sayso.syntax.spdl.macros import Macros
from sayso.syntax.spdl.notes import Notes
from sayso.syntax.spdl.options import apply_options
from sayso.syntax.spdl.parser import parse
from sayso.syntax.spdl.tree import (
    Action,
    Block,
    Compound,
    Declaration,
    Directive,
    Expression,
    File,
    Options,
    Statement,
    Word,
)

MAX_INCLUDES: Final = 100
MAX_ITEMS: Final = 5_000
"""Roles, events and declared names in one model."""


def read(source: Source, options: Options, notes: Notes) -> File:
    reader = _Reader(source, options, notes)
    reader.read_all()
    return reader.file


def include_paths(file: str, written: str) -> tuple[str, str]:
    """Where an `include` in this file looks, in order."""
    return os.path.join(os.path.dirname(file), written), written


def pairs(items: tuple[Expression, ...]) -> Expression:
    """The items as pairs nested to the right."""
    result = items[-1]
    for item in reversed(items[:-1]):
        result = _compound(PAIR, item, result, item.span)
    return result


def _compound(fn: str, left: Expression, right: Expression, span: Span) -> Compound:
    node = Compound(fn, left, right, span, max(left.depth, right.depth) + 1, left.size + right.size + 1)
    if node.depth > limits.MAX_NESTING:
        raise limits.too_deep(span)
    if node.size > limits.MAX_EXPANSION:
        raise limits.too_large(span)
    return node


class _Reader:
    def __init__(self, source: Source, options: Options, notes: Notes) -> None:
        self.file = File(options=options)
        self._notes = notes
        self._reading = [source]
        """The file being read, after those that include it."""
        self._open: list[Block] = []
        self._macros = Macros(notes)
        self._items = self._symbols = self._includes = self._characters = 0

    def read_all(self) -> None:
        self._read_source()
        if self._open:
            self._unclosed(self._open[-1])
        self._notes.stop_on_errors()
        self._macros.warn_of_unused(self._reading[0].name)

    def _read_source(self) -> None:
        source = self._reading[-1]
        self.file.sources[source.name] = source.text
        for warning in source.warnings:
            self._notes.warn(warning.span, warning.message, warning.hint)
        warn_of_open_comments(source, self._notes)
        statement: Any
        for statement in parse(source).children:
            getattr(self, f"_{statement.data}")(*statement.children)

    # One method for each kind of statement in the grammar.

    def _protocol(self, keyword: Token, name: Token, params: Tree) -> None:
        if len(params.children) > limits.MAX_ARITY:
            message = f"this protocol has more than {limits.MAX_ARITY} roles, which is the limit"
            raise limits.over_limit(message, self._span(name), "split it into several protocols")
        roles = self._arguments(params)
        for role in roles:
            if not isinstance(role, Word):
                self._notes.error(role.span, "a protocol's header lists names of roles", "write it like `(I,R)`")
        names = tuple(role for role in roles if isinstance(role, Word))
        self._begin(Block(self._word(keyword), self._word(name), names), depth=0)

    def _role(self, *tokens: Token) -> None:
        if not self._open:
            hint = "put it inside `protocol name(I,R) { ... }`, and look for a `}` too many above"
            self._notes.error(self._span(tokens[0]), "this role is outside every protocol", hint)
            self._notes.stop_on_errors()
        self._begin(Block(self._keyword(tokens[:-1]), self._word(tokens[-1])), depth=1)

    def _close(self, brace: Token) -> None:
        if self._open:
            self._open.pop()
            self._macros.leave(len(self._open))
        else:
            self._notes.error(self._span(brace), "this `}` closes nothing", "remove it")

    def _declaration(self, keyword: Token, *rest: Any) -> None:
        names, *types = [self._names(part) for part in rest if not is_token(part)]
        if is_token(rest[0]) and rest[0] != "const":
            keyword = rest[0]  # Scyther passes over the `secret` before a `var` or a function.
            if keyword != "var":
                name = names[0].text
                message = f"`secret` has no effect on a `{keyword}`, here as in Scyther: anyone can apply `{name}`"
                hint = f"remove `secret`; for a keyed function, declare `secret key;` and write `{name}(key, x)`"
                self._notes.warn(names[0].span, message, hint)
        for word in names:
            if self._macros.hides(word, len(self._open)):
                self.file.hidden.add(word)
        self._add(Declaration(self._word(keyword), names, types[0] if types else ()))

    def _usertype(self, keyword: Token, terms: Tree) -> None:
        types = self._arguments(terms)
        for term in types:
            if not isinstance(term, Word):
                self._notes.warn(term.span, "a compound term declares no type", "list names, as in `usertype T, U;`")
        self._add(Declaration(self._word(keyword), tuple(term for term in types if isinstance(term, Word)), ()))

    def _directive(self, keyword: Token, terms: Tree) -> None:
        self._add(Directive(self._word(keyword), self._arguments(terms)))

    def _action(self, *parts: Any) -> None:
        keyword = self._keyword(tuple(part for part in parts if is_token(part)))
        label = self._names(parts[1])[0] if not is_token(parts[1]) and parts[1].data == "label" else None
        if keyword.text == "read":
            keyword = replace(keyword, text="recv")
        if len(self._open) < 2:
            hint = "move it between the braces of a role, and look for a `}` too many above"
            self._notes.error(keyword.span, f"this `{keyword.text}` is outside every role", hint)
        self._add(Action(keyword, label, self._arguments(parts[-1])))

    def _macro(self, _: Token, name: Token, terms: Tree) -> None:
        """The body takes the macros as they are now; a later definition changes only later uses."""
        self._macros.define(self._word(name), pairs(self._terms(terms, 0)))

    def _include(self, _: Token, text: Token) -> None:
        span, written = self._span(text), text[1:-1]
        path = next(filter(os.path.isfile, include_paths(self._reading[-1].name, written)), None)
        if path is None:
            hint = "give its path from the folder of the file that includes it"
            self._notes.error(span, f"there is no file `{written}` to include", hint)
        elif any(os.path.realpath(path) == os.path.realpath(source.name) for source in self._reading):
            self._notes.error(span, f"`{written}` includes itself", "remove this `include`")
        else:
            self._reading.append(self._included(path, span))
            self._read_source()
            self._reading.pop()

    def _option(self, _: Token, text: Token) -> None:
        apply_options(text[1:-1], self._span(text), self.file.options, self._notes)

    def _run(self, keyword: Token, *_: object) -> None:
        hint = "remove it: every choice of sessions within the bound is searched"
        self._notes.warn(self._span(keyword), "`run` has no effect, here as in Scyther", hint)

    # Blocks and files.

    def _add(self, statement: Statement) -> None:
        self._items += len(statement.names) if isinstance(statement, Declaration) else 1
        if self._items > MAX_ITEMS:
            message = f"the model has more than {MAX_ITEMS:,} roles, events and declared names, which is the limit"
            raise limits.over_limit(message, statement.keyword.span, "verify its protocols in separate files")
        (self._open[-1].body if self._open else self.file.body).append(statement)

    def _begin(self, block: Block, depth: int) -> None:
        if len(self._open) > depth:
            self._unclosed(self._open[-1], f" before line {block.name.span.line}")
            del self._open[depth:]
        self._add(block)
        self._open.append(block)

    def _unclosed(self, block: Block, where: str = "") -> None:
        message = f"{block.keyword.text} `{block.name.text}` is not closed"
        self._notes.error(block.name.span, message, f"add its `}}`{where}")

    def _included(self, path: str, span: Span) -> Source:
        source = read_source(os.path.join(os.curdir, path) if path == "-" else path)
        self._includes += 1
        self._characters += len(source.text)
        if self._includes > MAX_INCLUDES or self._characters > limits.MAX_FILE_BYTES:
            message = (
                f"a model may include at most {MAX_INCLUDES} files, of {limits.MAX_FILE_BYTES:,} characters in all"
            )
            raise limits.over_limit(message, span, "include each file once")
        return source

    # Words and terms.

    def _span(self, token: Token) -> Span:
        return self._reading[-1].span(token.start_pos, len(token))

    def _word(self, token: Token) -> Word:
        if len(token) > limits.MAX_NAME_LENGTH:
            message = f"this name is longer than {limits.MAX_NAME_LENGTH} characters, which is the limit"
            raise limits.over_limit(message, self._span(token), "shorten it")
        self.file.identifiers.add(token.value)
        return Word(token.value, self._span(token))

    def _keyword(self, tokens: tuple[Token, ...]) -> Word:
        return Word(" ".join(tokens), self._span(tokens[0]))

    def _names(self, names: Any) -> tuple[Word, ...]:
        return tuple(map(self._word, names.children))

    def _arguments(self, terms: Tree) -> tuple[Expression, ...]:
        arguments = self._terms(terms, 0)
        self._symbols += pairs(arguments).size
        if self._symbols > limits.MAX_EXPANSION:
            raise limits.too_large(arguments[-1].span)
        return arguments

    def _terms(self, terms: Tree, depth: int) -> tuple[Expression, ...]:
        return tuple([self._term(term, depth + 1) for term in terms.children])

    def _term(self, term: Any, depth: int) -> Expression:
        if is_token(term):
            return self._macros.expand(term.value, self._span(term)) or self._word(term)
        head, terms, *key = term.children
        span = self._span(head)
        if depth > limits.MAX_NESTING:
            raise limits.too_deep(span)
        body = pairs(self._terms(terms, depth))
        if term.data == "group":
            return body
        function = self._term(key[0], depth + 1) if key else self._word(head)
        return replace(_compound(ENC, function, body, span), arguments=len(terms.children))
