"""The variables of steps and roles."""

from __future__ import annotations

from sayso.model.formulas import Part, free_variables
from sayso.model.protocol import (
    Assert,
    Choose,
    Claim,
    Deny,
    Event,
    Knows,
    Operation,
    Partners,
    Recv,
    Require,
    Role,
    Secret,
    Send,
    Step,
    Transaction,
)
from sayso.model.terms import Var


def step_parts(step: Step) -> list[Part]:
    """Every term and assertion written in the step."""
    match step:
        case Send(message, route) | Recv(message, route):
            return [*message, *route]
        case Transaction(operations):
            return [operation_part(operation) for operation in operations]
        case Knows(terms) | Claim(_, Partners(terms)):
            return list(terms)
        case Choose(part) | Event(part) | Claim(_, Secret(part) | Require(part)):
            return [part]
    return []


def operation_part(operation: Operation) -> Part:
    return operation.formula if isinstance(operation, Assert | Deny) else operation.row


def operation_variables(operation: Operation) -> list[Var]:
    """The variables that have a value after the operation."""
    wildcards = operation.wildcards if isinstance(operation, Deny) else ()
    return [var for var in free_variables(operation_part(operation)) if var not in wildcards]


def step_variables(step: Step) -> list[Var]:
    """The variables that have a value once the step is taken, in order of appearance. Wildcards have none."""
    if isinstance(step, Transaction):
        found = [var for operation in step.operations for var in operation_variables(operation)]
    else:
        found = [var for part in step_parts(step) for var in free_variables(part)]
    return list(dict.fromkeys(found))


def role_variables(role: Role) -> list[Var]:
    """Parameters, fresh names, and the variables of each step, in that order."""
    params = [param for param in role.params if isinstance(param, Var)]
    return list(dict.fromkeys([*params, *role.fresh, *(var for step in role.steps for var in step_variables(step))]))
