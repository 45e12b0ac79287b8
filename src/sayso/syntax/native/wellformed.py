"""What every term, formula and rule must satisfy once it is written out."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from sayso.model.formulas import Member, Part, Says, children
from sayso.model.terms import App, Bound, Name, Term, subterms, variables
from sayso.model.theory import Rule
from sayso.model.wildcards import Wildcard
from sayso.syntax.limits import MAX_NESTING, too_deep, too_large
from sayso.syntax.native.algebras import BY_FUNCTION
from sayso.syntax.native.problems import Problems
from sayso.syntax.native.tokens import is_numeral
from sayso.syntax.native.tree import Node


class Budget:
    """A number of symbols that may be spent."""

    def __init__(self, problems: Problems, limit: int) -> None:
        self._problems = problems
        self._limit = limit
        self._spent = 0

    def spend(self, symbols: int, node: Node) -> None:
        self._spent += symbols
        if self._spent > self._limit:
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
        budget.spend(1 + len(current.members) if isinstance(current, Member) else 1, node)
        if isinstance(current, App) and (algebra := BY_FUNCTION.get(current.fn)):
            depth += len(current.args) - 2  # It is written with one level for each argument after the first.
            sealed = sealed or _Seal(f"under `{algebra.word}`, which no proof looks into", algebra.instead_of_hiding)
        elif isinstance(current, App) and not sealed and is_private(current.fn):
            sealed = _Seal(f"under the private function `{current.fn}`")
        elif isinstance(current, Says) and isinstance(current.speaker, App):
            stack += (current.body, depth + 1, None), (current.speaker, depth + 1, _Seal("inside a speaker"))
            continue
        elif isinstance(current, Bound) and sealed and not isinstance(current, Wildcard):
            message = f"the bound variable `{current.name}` stands {sealed.place}"
            raise problems.error(node, f"{message}, so no one could ever prove this `exists`", sealed.hint)
        stack += [(child, depth + 1, sealed) for child in children(current)]


def make_rule(terms: list[Term], nodes: list[Node], problems: Problems) -> Rule:
    """The destructor with these terms: the one taken apart, the keys, and last the result."""
    major, *keys, result = terms
    example = "as in `rule commit(m, r), r -> m`"
    for term, node in zip(terms, nodes, strict=True):
        for part in subterms(term):
            if isinstance(part, App) and (algebra := BY_FUNCTION.get(part.fn)):
                hint = f"`{algebra.word}` has its own equations; write the rule with a variable in its place"
                raise problems.error(node, f"a rule cannot mention `{algebra.word}`", hint)
    if not isinstance(major, App):
        message = "the first term of a rule is the one taken apart, so it cannot be a bare name"
        raise problems.error(nodes[0], message, f"apply a function, {example}")
    if major.fn in ("pk", "sk", "psk"):
        hint = "declare a function of your own for keys that can be taken apart"
        raise problems.error(nodes[0], f"a rule cannot take `{major.fn}` apart", hint)
    if isinstance(result, App) or result not in major.args:
        message = "the result of a rule must be a name that is an immediate argument of its first term"
        raise problems.error(nodes[-1], message, f"take out one layer at a time, {example}")
    known = set(variables(major))
    for term, node in zip(terms, nodes, strict=True):
        for variable in variables(term):
            if variable not in known:
                message = f"`{variable.name}` does not occur in the first term of the rule"
                raise problems.error(node, message, "every bare name in a rule is a variable of its first term")
        for name in subterms(term):
            if isinstance(name, Name) and not is_numeral(name.text):
                message = f"a rule cannot mention the constant `{name.text}`"
                raise problems.error(node, message, "write the rule without the `define` that brings it in")
    return Rule(major, tuple(keys), major.args.index(result))
