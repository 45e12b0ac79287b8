"""`either(a, b)`: which side is meant, and what is written with one."""

from __future__ import annotations

from sayso.model.diagnostics import Span
from sayso.syntax.native.problems import Problems
from sayso.syntax.native.tree import Node


class Either:
    def __init__(self, problems: Problems, world: int | None) -> None:
        self._problems = problems
        self._world = world
        """0 for the left and 1 for the right. None if there is no privacy goal."""
        self.met = 0
        """Grows whenever one is written out, so what was built since it had another value holds one."""
        self.steps: set[Span] = set()
        self.facts: set[int] = set()
        self.known = False

    def side(self, call: Node) -> Node:
        """The argument that stands for the call in this world."""
        sides = call.parts[1:]
        if self._world is None:
            hint = "add a goal like `privacy label`; or declare a function of your own with `function either/2`"
            raise self._problems.error(call, "`either` is only for a model with a `privacy` goal", hint)
        if len(sides) != 2:
            hint = "write the term of the left world and that of the right, like `either(alice, bob)`"
            raise self._problems.error(call, f"`either` takes 2 arguments, not {len(sides)}", hint)
        self.met += 1
        return sides[self._world]
