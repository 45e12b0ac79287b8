"""From text to a syntax tree."""

from __future__ import annotations

from lark import Token, Tree, UnexpectedToken

from sayso.model.diagnostics import ModelError
from sayso.model.records import NamedTuple
from sayso.syntax.limits import MAX_NESTING, too_deep
from sayso.syntax.native.grammar import parser, reserved_kinds
from sayso.syntax.native.keywords import feed
from sayso.syntax.native.tokens import NAME, extent, tokenize
from sayso.syntax.source import Source


class Node(NamedTuple):
    kind: str
    """A rule or alias of the grammar, or `name`."""
    parts: list[Node]
    """Its names and subtrees, without keywords and signs."""
    start: int
    end: int
    text: str = ""
    """For a `name` or a `sort_name`, the word."""


def read_tree(source: Source, start: str, token_limit: int) -> Node:
    """Parse a text as the grammar's rule `start`."""
    tokens = tokenize(source, reserved_kinds(), token_limit)
    reader = parser().parse_interactive(start=start)
    try:
        for index in range(len(tokens)):
            tree = feed(reader, tokens, index)
    except UnexpectedToken:
        from sayso.syntax.native.recovery import syntax_errors

        raise ModelError(*syntax_errors(source, tokens, start)) from None
    return _node(source, tree, 0, 0)


def _node(source: Source, tree: Tree[Token], offset: int, depth: int) -> Node:
    """Convert a tree that comes after `offset` in the text."""
    # An `if` takes two levels of the tree and an expression may lie inside it. The exact limits are checked later.
    if depth > 4 * MAX_NESTING:
        raise too_deep(source.span(offset))
    parts: list[Node] = []
    starts: list[int] = []
    for child in tree.children:
        if isinstance(child, Token):
            start, offset = extent(child)
            if child.type == NAME:
                parts.append(Node("name", [], start, offset, child.value))
        else:
            parts.append(_node(source, child, offset, depth + 1))
            start, offset = parts[-1].start, parts[-1].end
        starts.append(start)
    kind, start = str(tree.data), starts[0] if starts else offset
    if kind == "sort_name":
        return Node(kind, [], starts[-1], offset, str(tree.children[-1]))
    if kind == "tuple" and len(parts) == 1:
        inner = parts[0]
        return inner if inner.kind == "name" else inner._replace(start=start, end=offset)
    return Node(kind, parts, start, offset)
