"""The two worlds of a model as one, with an `either` for each term in which they differ."""

from __future__ import annotations

from dataclasses import fields, is_dataclass
from typing import Any

from sayso.model.protocol import Deny, Loss, Model
from sayso.model.records import replace
from sayso.model.terms import App, Term


def merged(left: Model, right: Model) -> Model:
    differing = ("knowledge", "roles", "goals", "facts")
    return replace(left, privacy=None, **{name: _both(getattr(left, name), getattr(right, name)) for name in differing})


def _both(left: Any, right: Any) -> Any:
    if left == right:
        return left
    if isinstance(left, App) and isinstance(right, App) and left.fn == right.fn:
        return App(left.fn, _both(left.args, right.args))
    if isinstance(left, Term) and isinstance(right, Term):
        return App("either", (left, right))
    if isinstance(left, tuple) and isinstance(right, tuple) and len(left) == len(right):
        return tuple(map(_both, left, right))
    if not is_dataclass(type(left)) or type(left) is not type(right):
        raise ValueError(f"the worlds differ in more than terms: {left} and {right}")
    # These two follow from the terms when the text is read.
    if isinstance(left, Loss):
        right = replace(right, unless=left.unless)
    elif isinstance(left, Deny):
        right = replace(right, wildcards=left.wildcards)
    names = [each.name for each in fields(left) if each.compare]
    return replace(left, **{name: _both(getattr(left, name), getattr(right, name)) for name in names})
