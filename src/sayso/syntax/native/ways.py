"""From a path whose tests hold `and` and `or` to paths of plain operations, one for each way to pass the tests."""

from __future__ import annotations

from collections.abc import Iterator, Set
from dataclasses import replace
from itertools import chain, product
from typing import TypeAlias, cast

from sayso.model.formulas import And, Eq, Formula, Member, Or, Pred, free_variables
from sayso.model.protocol import Assert, Deny, Operation, Role, Step, Transaction, WrittenTest
from sayso.model.terms import Term
from sayso.model.variables import operation_part, step_variables

_Way: TypeAlias = tuple[Assert | Deny, ...]


def leaves(formula: Formula) -> list[Formula]:
    """What the `and`s and `or`s at the top of a formula join."""
    return leaves(formula.left) + leaves(formula.right) if isinstance(formula, And | Or) else [formula]


def is_observable(formula: Formula) -> bool:
    """Whether a role can tell when it is false."""
    return all(isinstance(leaf, Eq | Member | Pred) for leaf in leaves(formula))


def whole_test(formula: Formula, holds: bool) -> Assert | Deny:
    """A test as one operation. No model holds it before `plain_paths` has taken it apart."""
    return Assert(formula) if holds else Deny(cast("Eq", formula))


def count_ways(operation: Operation) -> int:
    if isinstance(operation, Assert | Deny) and is_observable(operation.formula):
        return _count(operation.formula, isinstance(operation, Assert))
    return 1


def plain_paths(path: Role) -> Iterator[Role]:
    """Left sides come first. Every path has the same number of steps."""
    bound: set[Term] = {*path.params, *path.fresh}
    options: list[list[Step]] = []
    for step in path.steps:
        if isinstance(step, Transaction):
            ways = []
            for operation in step.operations:
                ways.append(_spelt_out(operation, bound))
                bound.update(free_variables(operation_part(operation)))
            options.append([replace(step, operations=tuple(chain(*way))) for way in product(*ways)])
        else:
            bound.update(step_variables(step))
            options.append([step])
    return (replace(path, steps=steps) for steps in product(*options))


def _spelt_out(test: Operation, bound: Set[Term]) -> list[tuple[Operation, ...]]:
    if not (isinstance(test, Assert | Deny) and isinstance(test.formula, And | Or) and is_observable(test.formula)):
        return [(test,)]
    written = WrittenTest(test.formula, isinstance(test, Assert))
    ways = _ways(written.formula, written.holds, bound)
    return [tuple(replace(each, span=test.span, part_of=written) for each in way) for way in ways]


def _count(formula: Formula, holds: bool) -> int:
    if not isinstance(formula, And | Or):
        return 1
    left, right = _count(formula.left, holds), _count(formula.right, holds)
    return left * right if isinstance(formula, And) == holds else left + right


def _ways(formula: Formula, holds: bool, bound: Set[Term]) -> list[_Way]:
    """Where either side decides, the right one is tried only if the left one does not, so that no run has two paths.

    The paths overlap instead if that would take more of them, and if the left side binds a variable: a row that it
    could find must not keep the session from the values that the right side gives.
    """
    if not isinstance(formula, And | Or):
        return [(whole_test(formula, holds),)]
    left, right = _ways(formula.left, holds, bound), _ways(formula.right, holds, bound)
    if isinstance(formula, And) == holds:
        return [first + second for first in left for second in right]
    undecided: _Way = ()
    if _count(formula.left, not holds) == 1 and all(var in bound for var in free_variables(formula.left)):
        (undecided,) = _ways(formula.left, not holds, bound)
    return left + [undecided + second for second in right]
