"""Where an undeclared `_` may stand."""

from __future__ import annotations

from collections.abc import Sequence

from sayso.model.diagnostics import ModelError
from sayso.model.formulas import Part, Pred, terms_of
from sayso.model.terms import subterms
from sayso.model.wildcards import Wildcard
from sayso.syntax.native.problems import Problems
from sayso.syntax.native.tree import Node


def misplaced_wildcard(node: Node, problems: Problems) -> ModelError:
    message = "`_` matches anything only in a `require`, and in a row of `assert`, `deny` or `if`"
    return problems.error(node, message, "write a value here; to receive one that is not needed, declare `var _x`")


def repeated_wildcard(node: Node, problems: Problems) -> ModelError:
    message = "this `_` is given to a `define` that uses it more than once, but each `_` is its own"
    return problems.error(node, message, "write the `define` out, with a `_` or a variable in each place")


def check_wildcards(parts: Sequence[Part], node: Node, problems: Problems) -> None:
    """Of the parts that one test or required event has become, only rows may hold wildcards, and each only once."""
    seen: set[int] = set()
    for part in parts:
        for term in (inner for outer in terms_of(part) for inner in subterms(outer) if isinstance(inner, Wildcard)):
            if not isinstance(part, Pred):
                raise misplaced_wildcard(node, problems)
            if id(term) in seen:
                raise repeated_wildcard(node, problems)
            seen.add(id(term))
