"""The straight paths through a block of steps."""

from __future__ import annotations

from collections.abc import Iterator

from sayso.syntax.limits import MAX_BRANCHES, MAX_NESTING, over_limit, too_many_branches
from sayso.syntax.native.problems import Problems
from sayso.syntax.native.tree import Node


def all_steps(steps: list[Node]) -> Iterator[Node]:
    """Every step once, in file order."""
    for step in steps:
        yield step
        if step.kind == "if":
            for arm in _arms(step):
                yield from all_steps(arm)


def paths(steps: list[Node], problems: Problems) -> Iterator[list[Node]]:
    """Each path, those where a condition holds first. On a path, an `if` has become an `if_true` or an `if_false`."""
    _measure(steps, problems)
    return _paths(steps)


def _paths(steps: list[Node]) -> Iterator[list[Node]]:
    for index, step in enumerate(steps):
        if step.kind == "if":
            for kind, arm in zip(("if_true", "if_false"), _arms(step), strict=True):
                test = Node(kind, step.parts[:1], step.start, step.parts[0].end)
                for rest in _paths(arm + steps[index + 1 :]):
                    yield [*steps[:index], test, *rest]
            return
    yield steps


def _measure(steps: list[Node], problems: Problems) -> tuple[int, int]:
    """The number of paths and the most `if`s on one of them, each within its limit."""
    count, longest = 1, 0
    for step in steps:
        if step.kind == "if":
            counts, lengths = zip(*[_measure(arm, problems) for arm in _arms(step)], strict=True)
            count *= sum(counts)
            longest += 1 + max(lengths)
            if count > MAX_BRANCHES:
                raise too_many_branches(problems.span(step))
            if longest >= MAX_NESTING:
                message = f"`if`s are nested {MAX_NESTING} or more levels deep here, which is over the limit"
                raise over_limit(message, problems.span(step), "split the role")
    return count, longest


def _arms(conditional: Node) -> tuple[list[Node], list[Node]]:
    _, then, *otherwise = conditional.parts
    return then.parts, otherwise[0].parts if otherwise and otherwise[0].kind == "block" else otherwise
