"""What every term and formula must satisfy once it is written out."""

from __future__ import annotations

from collections.abc import Callable

from sayso.model.formulas import Member, Part, Says, children
from sayso.model.records import NamedTuple
from sayso.model.terms import EXP, App, Bound
from sayso.model.wildcards import Wildcard
from sayso.syntax.limits import MAX_NESTING, too_deep, too_large
from sayso.syntax.native.algebras import BY_FUNCTION
from sayso.syntax.native.problems import Problems
from sayso.syntax.native.tree import Node


class Budget:
    """A number of symbols that may be spent."""

    def __init__(self, problems: Problems, limit: int) -> None:
        self._problems = problems
        self._limit = limit
        self.spent = 0

    def spend(self, symbols: int, node: Node) -> None:
        self.spent += symbols
        if self.spent > self._limit:
            raise too_large(self._problems.span(node), self._limit)


class _Seal(NamedTuple):
    """A place where no bound variable may stand."""

    place: str
    hint: str = "let the variable stand for the whole key or speaker instead"


def check_part(part: Part, node: Node, problems: Problems, budget: Budget, is_private: Callable[[str], bool]) -> None:
    """Check a part's size, its depth and the places of its bound variables.

    Shared subterms can make it far too large to walk, so this must come before anything else looks inside it.
    """
    stack: list[tuple[Part, int, _Seal | None]] = [(part, 1, None)]
    while stack:
        current, depth, sealed = stack.pop()
        if depth > MAX_NESTING:
            raise too_deep(problems.span(node))
        budget.spend(1 + len(current.members) if type(current) is Member else 1, node)
        if type(current) is App:
            if algebra := BY_FUNCTION.get(current.fn):
                if current.fn == EXP:
                    depth += len(current.args) - 2  # It is written with one level for each exponent.
                sealed = sealed or _Seal(
                    f"under `{algebra.word}`, which no proof looks into", algebra.instead_of_hiding
                )
            elif not sealed and is_private(current.fn):
                sealed = _Seal(f"under the private function `{current.fn}`")
            if not sealed and depth < MAX_NESTING and App not in map(type, current.args):
                budget.spend(len(current.args), node)  # Its arguments are atoms, with nothing to check.
            else:
                stack += [(arg, depth + 1, sealed) for arg in current.args]
        elif type(current) is Says and isinstance(current.speaker, App):
            stack += (current.body, depth + 1, None), (current.speaker, depth + 1, _Seal("inside a speaker"))
        elif sealed and isinstance(current, Bound) and not isinstance(current, Wildcard):
            message = f"the bound variable `{current.name}` stands {sealed.place}"
            raise problems.error(node, f"{message}, so no one could ever prove this `exists`", sealed.hint)
        else:
            for child in children(current):
                stack.append((child, depth + 1, sealed))
