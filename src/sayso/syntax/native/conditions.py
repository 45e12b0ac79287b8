"""What the formula of an `assert`, `deny` or `if` may hold, and which variables it binds."""

from __future__ import annotations

from functools import partial

from sayso.model.formulas import And, Formula, Or, Pred, free_variables
from sayso.syntax.native.locals import Locals
from sayso.syntax.native.problems import Problems
from sayso.syntax.native.tree import Node
from sayso.syntax.native.ways import is_observable, leaves
from sayso.syntax.native.wildcards import check_wildcards


def checked_tests(formula: Formula, step: Node, names: Locals, problems: Problems) -> list[Formula]:
    """The formulas that the step tests, one after the other."""
    node = step.parts[0]
    tests = _conjuncts(formula) if step.kind == "assert" else [formula]
    parts = [part for test in tests for part in (leaves(test) if is_observable(test) else [test])]
    check_wildcards(parts, node, problems)
    if step.kind == "assert":
        for test in tests:
            if is_observable(test):
                _look_up(test, node, names)
            else:
                names.require_bound(test, node)
    elif is_observable(formula):
        names.require_bound(formula, node)
    else:
        keyword = "deny" if step.kind == "deny" else "if"
        message = f"`{keyword}` cannot test `exists` or `says`: a role cannot tell that such a formula is false"
        raise problems.error(node, message, "test `t = u`, `t in l` or a predicate, or `recv` the formula")
    return tests


def _look_up(formula: Formula, node: Node, names: Locals) -> None:
    match formula:
        case And(left, right):
            _look_up(left, node, names)
            _look_up(right, node, names)
        case Or(left, right):
            names.either(partial(_look_up, left, node, names), partial(_look_up, right, node, names), node)
        case Pred():
            names.bind(free_variables(formula), node)
        case _:
            names.require_bound(formula, node)


def _conjuncts(formula: Formula) -> list[Formula]:
    return _conjuncts(formula.left) + _conjuncts(formula.right) if isinstance(formula, And) else [formula]
