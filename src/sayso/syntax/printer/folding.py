"""A model with its tests as they were written: the paths that one `and` or `or` has made are one path again."""

from __future__ import annotations

from typing import cast

from sayso.model.formulas import Eq, free_variables
from sayso.model.protocol import Assert, Deny, Goal, Model, Operation, Role, Step, Transaction, WrittenTest
from sayso.model.records import replace
from sayso.model.terms import Term
from sayso.model.variables import operation_variables, step_variables
from sayso.syntax.printer.losses import loss_groups


def folded(model: Model) -> Model:
    whole = list(map(_path, model.roles))
    if tuple(whole) == model.roles:
        return model
    paths: dict[Role, int] = {}
    numbers = [paths.setdefault(replace(path, branch=0), len(paths)) for path in whole]
    return replace(model, roles=tuple(paths), goals=tuple(_goal(goal, numbers) for goal in model.goals))


def _path(path: Role) -> Role:
    bound: set[Term] = {*path.params, *path.fresh}
    return replace(path, steps=tuple([_step(step, bound) for step in path.steps]))


def _step(step: Step, bound: set[Term]) -> Step:
    """Adds to `bound` what the step binds."""
    if not isinstance(step, Transaction):
        bound.update(step_variables(step))
        return step
    operations: list[Operation] = []
    previous = None
    for operation in step.operations:
        test = operation.part_of if isinstance(operation, Assert | Deny) else None
        if test is None:
            operations.append(operation)
        elif test is not previous:
            operations.append(_whole(test, bound))
        bound.update(operation_variables(operations[-1]))
        previous = test
    return Transaction(tuple(operations))


def _whole(test: WrittenTest, bound: set[Term]) -> Assert | Deny:
    new = tuple(var for var in free_variables(test.formula) if var not in bound)
    return Assert(test.formula) if test.holds else Deny(cast("Eq", test.formula), new)


def _goal(goal: Goal, numbers: list[int]) -> Goal:
    groups = ({numbers[path]: loss for path, loss in group.items()} for group in loss_groups(goal.losses))
    return replace(goal, losses=tuple(replace(loss, path=path) for group in groups for path, loss in group.items()))
