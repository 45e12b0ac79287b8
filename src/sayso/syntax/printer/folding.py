"""A model with its tests as they were written: the paths that one `and` or `or` has made are one path again."""

from __future__ import annotations

from dataclasses import replace

from sayso.model.protocol import Assert, Deny, Goal, Model, Operation, Role, Step, Transaction
from sayso.syntax.native.ways import whole_test
from sayso.syntax.printer.losses import loss_groups


def folded(model: Model) -> Model:
    whole = [replace(path, steps=tuple(map(_step, path.steps))) for path in model.roles]
    if tuple(whole) == model.roles:
        return model
    paths: dict[Role, int] = {}
    numbers = [paths.setdefault(replace(path, branch=0), len(paths)) for path in whole]
    return replace(model, roles=tuple(paths), goals=tuple(_goal(goal, numbers) for goal in model.goals))


def _step(step: Step) -> Step:
    if not isinstance(step, Transaction):
        return step
    operations: list[Operation] = []
    previous = None
    for operation in step.operations:
        test = operation.part_of if isinstance(operation, Assert | Deny) else None
        if test is None:
            operations.append(operation)
        elif test is not previous:
            operations.append(whole_test(test.formula, test.holds))
        previous = test
    return Transaction(tuple(operations))


def _goal(goal: Goal, numbers: list[int]) -> Goal:
    groups = ({numbers[path]: loss for path, loss in group.items()} for group in loss_groups(goal.losses))
    return replace(goal, losses=tuple(replace(loss, path=path) for group in groups for path, loss in group.items()))
