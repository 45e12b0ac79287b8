"""From text to a syntax tree."""

from __future__ import annotations

from typing import Final

from sayso.model.diagnostics import ModelError
from sayso.model.records import NamedTuple
from sayso.syntax.limits import MAX_NESTING, too_deep
from sayso.syntax.native.grammar import grammar, reserved_kinds
from sayso.syntax.native.keywords import feed_all
from sayso.syntax.native.tokens import NAME, tokenize
from sayso.syntax.shift_reduce import Token, Tree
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


_new: Final = tuple.__new__
"""Makes a `Node` in half the time of its constructor, which counts in a long question."""


def read_tree(source: Source, start: str, token_limit: int) -> Node:
    """Parse a text as the grammar's rule `start`."""
    tokens = tokenize(source, reserved_kinds(), token_limit)
    tree = grammar().parse(start, lambda reader, _: feed_all(reader, tokens))
    if tree is None:
        from sayso.syntax.native.recovery import syntax_errors

        raise ModelError(*syntax_errors(source, tokens, start))
    return _node(source, tree, 0, 0)


def _node(source: Source, tree: Tree, offset: int, depth: int) -> Node:
    """Convert a tree that comes after `offset` in the text."""
    # An `if` takes two levels of the tree and an expression may lie inside it. The exact limits are checked later.
    if depth > 4 * MAX_NESTING:
        raise too_deep(source.span(offset))
    parts: list[Node] = []
    children = tree.children
    start = offset
    for child in children:
        if isinstance(child, Token):
            offset = child.end_pos
            if child.type == NAME:
                parts.append(_new(Node, ("name", [], child.start_pos, offset, child.value)))
        else:
            parts.append(part := _node(source, child, offset, depth + 1))
            offset = part.end
    kind = str(tree.data)
    if kind == "sort_name":
        return Node(kind, [], children[-1].start_pos, offset, children[-1].value)
    if children:
        start = children[0].start_pos if isinstance(children[0], Token) else parts[0].start
    if kind == "tuple" and len(parts) == 1:
        inner = parts[0]
        return inner if inner.kind == "name" else inner._replace(start=start, end=offset)
    return _new(Node, (kind, parts, start, offset, ""))
