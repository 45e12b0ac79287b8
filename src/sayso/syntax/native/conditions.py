"""What the formula of an `assert`, `deny` or `if` may hold, and which variables it binds."""

from __future__ import annotations

from functools import partial
from typing import cast

from sayso.model.formulas import And, Eq, Formula, Or, Pred, free_variables, terms_of
from sayso.model.protocol import Assert, Deny
from sayso.model.terms import EXP, XOR, App, Var, subterms, variables
from sayso.syntax.native.locals import Locals
from sayso.syntax.native.problems import Problems
from sayso.syntax.native.tree import Node
from sayso.syntax.native.ways import count_ways, is_observable, leaves
from sayso.syntax.native.wildcards import check_wildcards


def checked_tests(formula: Formula, step: Node, names: Locals, problems: Problems) -> list[Assert | Deny]:
    """The tests of the step, one after the other. No model holds them before `plain_paths` has taken them apart."""
    node = step.parts[0]
    tests = _conjuncts(formula) if step.kind == "assert" else [formula]
    parts = [part for test in tests for part in (leaves(test) if is_observable(test) else [test])]
    check_wildcards(parts, node, problems)
    if step.kind != "assert" and not is_observable(formula):
        keyword = "deny" if step.kind == "deny" else "if"
        message = f"`{keyword}` cannot test `exists` or `says`: a role cannot tell that such a formula is false"
        raise problems.error(node, message, "test `t = u`, `t in l` or a predicate, or `recv` the formula")
    reader = _Reader(node, names, problems, in_if=step.kind != "assert")
    if step.kind == "deny":
        names.require_bound(formula, node)
    elif step.kind == "if_false":
        with names.on_trial():
            reader.read(formula)
    else:
        for test in tests:
            if is_observable(test):
                reader.read(test)
            else:
                names.require_bound(test, node)
        return [Assert(test) for test in tests]
    return [Deny(cast("Eq", formula), tuple(names.without_value(formula)))]


class _Reader:
    """Goes through a test from left to right, and gives its variables their values."""

    def __init__(self, node: Node, names: Locals, problems: Problems, in_if: bool) -> None:
        self._node = node
        self._names = names
        self._problems = problems
        self._in_if = in_if

    def read(self, formula: Formula) -> None:
        names, node = self._names, self._node
        match formula:
            case And(left, right):
                new = names.without_value(left)
                self.read(left)
                self.read(right)
                if self._in_if and not set(new).isdisjoint(free_variables(right)):
                    self._check_single_fit(left, new)
            case Or(left, right):
                names.either(partial(self.read, left), partial(self.read, right), node)
            case Pred() if not self._in_if:
                names.bind(free_variables(formula), node)
            case Eq(left, right):
                first, second = names.without_value(left), names.without_value(right)
                if first and second:
                    message = (
                        f"`{first[0].name}` and `{second[0].name}` have no value yet, and are on both sides of `=`"
                    )
                    if first[0] == second[0]:
                        message = f"`{first[0].name}` has no value yet, and is on both sides of `=`"
                    raise self._problems.error(node, message, "only one side can be a pattern with new variables")
                names.bind(free_variables(formula), node)
            case _:
                names.require_bound(formula, node)

    def _check_single_fit(self, left: Formula, new: list[Var]) -> None:
        """The `else` is for when no values fit, which one failed try shows only if `left` fits in just one way."""
        if count_ways(Assert(left)) > 1:
            var, source = new[0], "an `or`"
        elif loose := [var for var in new if var in _under_algebra(left)]:
            var, source = loose[0], "a power or a sum"
        else:
            return
        message = (
            f"`{var.name}` gets its value from {source}, so several may fit, and this `if` cannot test them further"
        )
        raise self._problems.error(
            self._node, message, "move the rest to a second `if` inside this one, or use `assert`"
        )


def _under_algebra(formula: Formula) -> set[Var]:
    terms = (term for leaf in leaves(formula) for outer in terms_of(leaf) for term in subterms(outer))
    return {var for term in terms if isinstance(term, App) and term.fn in (EXP, XOR) for var in variables(term)}


def _conjuncts(formula: Formula) -> list[Formula]:
    return _conjuncts(formula.left) + _conjuncts(formula.right) if isinstance(formula, And) else [formula]
