"""From a path whose tests hold `and` and `or` to paths of plain operations, one for each way to pass the tests."""

from __future__ import annotations

from collections.abc import Iterator, Set
from itertools import chain, product
from typing import TypeAlias, cast

from sayso.model.formulas import And, Eq, Formula, Member, Or, Pred, free_variables, instantiate
from sayso.model.protocol import Assert, Deny, Operation, Role, Step, Transaction, WrittenTest
from sayso.model.records import replace
from sayso.model.terms import Term, Var
from sayso.model.variables import operation_variables, step_variables
from sayso.syntax.native.binders import Binders

_Way: TypeAlias = tuple[Assert | Deny, ...]


def leaves(formula: Formula) -> list[Formula]:
    """What the `and`s and `or`s at the top of a formula join."""
    return leaves(formula.left) + leaves(formula.right) if isinstance(formula, And | Or) else [formula]


def is_observable(formula: Formula) -> bool:
    """Whether a role can tell when it is false."""
    return all(isinstance(leaf, Eq | Member | Pred) for leaf in leaves(formula))


def count_ways(operation: Operation) -> int:
    if isinstance(operation, Assert | Deny) and is_observable(operation.formula):
        return _count(operation.formula, isinstance(operation, Assert))
    return 1


def plain_paths(path: Role, spare: Binders) -> Iterator[Role]:
    """Left sides come first. Every path has the same number of steps. `spare` gives names that the role lacks."""
    bound: set[Term] = {*path.params, *path.fresh}
    options: list[list[Step]] = []
    for step in path.steps:
        if isinstance(step, Transaction):
            ways = []
            for operation in step.operations:
                ways.append(_spelt_out(operation, bound, spare))
                bound.update(operation_variables(operation))
            options.append([replace(step, operations=tuple(chain(*way))) for way in product(*ways)])
        else:
            bound.update(step_variables(step))
            options.append([step])
    return (replace(path, steps=steps) for steps in product(*options))


def _spelt_out(test: Operation, bound: Set[Term], spare: Binders) -> list[tuple[Operation, ...]]:
    if not (isinstance(test, Assert | Deny) and is_observable(test.formula)):
        return [(test,)]
    if not isinstance(test.formula, And | Or) and not (isinstance(test, Deny) and test.wildcards):
        return [(test,)]
    written = WrittenTest(test.formula, isinstance(test, Assert))
    ways = _ways(written.formula, written.holds, bound, spare)
    return [tuple(replace(each, span=test.span, part_of=written) for each in way) for way in ways]


def _count(formula: Formula, holds: bool) -> int:
    if not isinstance(formula, And | Or):
        return 1
    left, right = _count(formula.left, holds), _count(formula.right, holds)
    return left * right if isinstance(formula, And) == holds else left + right


def _ways(formula: Formula, holds: bool, bound: Set[Term], spare: Binders) -> list[_Way]:
    """Where either side decides, the right one is tried only if the left one does not, so that no run has two paths.

    The paths overlap instead if that would take more of them, and if the left side binds a variable: a row that it
    could find must not keep the session from the values that the right side gives.
    """
    if not isinstance(formula, And | Or):
        return [(Assert(formula) if holds else _denial(formula, bound),)]
    left = _ways(formula.left, holds, bound, spare)
    new = [var for var in free_variables(formula.left) if var not in bound]
    if isinstance(formula, And) and not holds and not set(new).isdisjoint(free_variables(formula.right)):
        return left + _failing_after_a_fit(formula, new, bound, spare)
    right = _ways(formula.right, holds, bound, spare)
    if isinstance(formula, And) == holds:
        return [first + second for first in left for second in right]
    undecided: _Way = ()
    if _count(formula.left, not holds) == 1 and not new:
        (undecided,) = _ways(formula.left, not holds, bound, spare)
    return left + [undecided + second for second in right]


def _failing_after_a_fit(test: And, new: list[Var], bound: Set[Term], spare: Binders) -> list[_Way]:
    """The left side holds, and the right fails for the values that it gives. Copies of the variables take them, as
    the role's own stay without a value."""
    copies: dict[Var, Term] = {var: Var(spare.new(var.name + "'").name, var.sort) for var in new}
    copy = cast("And", instantiate(test, copies))
    fit = tuple(map(Assert, leaves(copy.left)))
    return [fit + way for way in _ways(copy.right, False, {*bound, *copies.values()}, spare)]


def _denial(leaf: Formula, bound: Set[Term]) -> Deny:
    if isinstance(leaf, Eq):
        for pattern, term in ((leaf.left, leaf.right), (leaf.right, leaf.left)):
            if new := tuple(var for var in free_variables(pattern) if var not in bound):
                return Deny(Eq(pattern, term), new)
    return Deny(cast("Eq | Member | Pred", leaf))
