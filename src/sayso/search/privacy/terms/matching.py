"""Matching, in which the intruder's variables are names like any other, and unification, in which they are not."""

from __future__ import annotations

from typing import TypeAlias

from sayso.model.terms import AGENT
from sayso.search.privacy.terms.nodes import APP, CHOICE, INPUT, SLOT, Node, admits

Values: TypeAlias = dict[Node, Node]


def match(pattern: Node, term: Node, values: Values) -> bool:
    """Give slots values so that the pattern becomes the term. On failure `values` may hold a partial match."""
    if not pattern.has_slot:
        return pattern is term
    if pattern.kind == SLOT:
        held = values.get(pattern)
        if held is not None:
            return held is term
        values[pattern] = term
        return not pattern.sort or admits(pattern.sort, term)
    if pattern.symbol is not term.symbol:
        return False
    for index in range(len(pattern.args)):  # noqa: SIM110  A loop compiles to much less than a generator.
        if not match(pattern.args[index], term.args[index], values):
            return False
    return True


def is_key(term: Node) -> bool:
    """Whether it is one of the keys of agents that the intruder starts with. Such a term is its own recipe."""
    for pattern in term.symbol.keys:  # noqa: SIM110
        if may_unify(pattern, term) and match(pattern, term, {}):
            return True
    return False


def fill(pattern: Node, values: Values) -> Node:
    """Replace the slots that have values."""
    if not pattern.has_slot:
        return pattern
    if pattern.kind == SLOT:
        return values.get(pattern, pattern)
    return pattern.symbol.apply(tuple([fill(arg, values) for arg in pattern.args]))


def replace(node: Node, images: Values, domain: int) -> Node:
    """Replace the variables of the mask `domain`."""
    if not node.mask & domain:
        return node
    if node.kind != APP:
        return images[node]
    return node.symbol.apply(tuple([replace(arg, images, domain) for arg in node.args]))


def leaves(node: Node, found: dict[Node, None]) -> dict[Node, None]:
    """Add its slots and variables, in order of appearance."""
    if node.kind >= SLOT:
        found[node] = None
    elif node.mask or node.has_slot:
        for arg in node.args:
            leaves(arg, found)
    return found


def may_unify(one: Node, other: Node) -> bool:
    """False only if the two do not unify."""
    if one is other:
        return True
    if one.kind >= SLOT:
        return not one.sort or other.kind >= SLOT or admits(one.sort, other)
    if other.kind >= SLOT:
        return not other.sort or admits(other.sort, one)
    if one.symbol is not other.symbol or not (one.has_slot or other.has_slot or one.mask != 0 or other.mask != 0):
        return False
    for index in range(len(one.args)):  # noqa: SIM110
        if not may_unify(one.args[index], other.args[index]):
            return False
    return True


def walk(node: Node, bound: Values) -> Node:
    while node.kind >= SLOT and node in bound:
        node = bound[node]
    return node


def unify(one: Node, other: Node, bound: Values) -> bool:
    """Extend `bound`, whose values may hold what else it binds. On failure it is of no further use."""
    one, other = walk(one, bound), walk(other, bound)
    if one is other:
        return True
    if one.kind >= SLOT or other.kind >= SLOT:
        return _bind(one, other, bound) if _is_wider(one, other) else _bind(other, one, bound)
    if one.symbol is not other.symbol or not (one.has_slot or other.has_slot or one.mask != 0 or other.mask != 0):
        return False
    for index in range(len(one.args)):  # noqa: SIM110
        if not unify(one.args[index], other.args[index], bound):
            return False
    return True


def _width(node: Node) -> int:
    if node.kind == SLOT:
        return 3 if node.sort else 5
    if node.kind == CHOICE:
        return 2 if node.sort == AGENT else 1
    return 4 if node.kind == INPUT else 0


def _is_wider(one: Node, other: Node) -> bool:
    """The one that can be more things is bound to the other. So of two inputs the earlier stays."""
    if _width(one) != _width(other):
        return _width(one) > _width(other)
    return one.horizon > other.horizon if one.horizon != other.horizon else one.number > other.number


def _bind(variable: Node, term: Node, bound: Values) -> bool:
    if variable.sort and not admits(variable.sort, term):
        return False
    if (variable.kind == CHOICE and not term.public) or _occurs(variable, term, bound):
        return False
    bound[variable] = term
    return True


def _occurs(variable: Node, term: Node, bound: Values) -> bool:
    term = walk(term, bound)
    if term.kind == APP and (term.has_slot or term.mask != 0):
        for arg in term.args:
            if _occurs(variable, arg, bound):
                return True
    return term is variable
