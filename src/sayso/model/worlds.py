"""What is said about a model that may have two worlds."""

from __future__ import annotations

from collections.abc import Iterable

from sayso.model.diagnostics import Diagnostic
from sayso.model.records import replace


def said_once(of_each_world: Iterable[Iterable[Diagnostic]]) -> list[Diagnostic]:
    """What holds of both worlds once, and what holds of only one with the name of that world."""
    left, *others = map(dict.fromkeys, of_each_world)
    if not others:
        return list(left)
    (right,) = others
    merged = [each if each in right else _only_in("left", each) for each in left]
    merged += [_only_in("right", each) for each in right if each not in left]
    return sorted(merged, key=lambda each: (each.span.line, each.span.column))


def _only_in(world: str, diagnostic: Diagnostic) -> Diagnostic:
    return replace(diagnostic, message=f"in the {world} world, {diagnostic.message}")
