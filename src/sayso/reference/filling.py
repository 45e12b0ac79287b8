"""Parts and steps with values in the place of their variables."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import TypeVar, cast

from sayso.model.formulas import Part, instantiate
from sayso.model.protocol import (
    Assert,
    Choose,
    Claim,
    Deny,
    Event,
    Operation,
    Partners,
    Recv,
    Require,
    Secret,
    Send,
    Step,
    Transaction,
)
from sayso.model.terms import Term, Var

SamePart = TypeVar("SamePart", bound=Part)


def filled(part: SamePart, values: Mapping[Var, Term]) -> SamePart:
    return cast(SamePart, instantiate(part, values))


def filled_step(step: Step, meanings: dict[Var, Term]) -> Step:
    match step:
        case Send(message, route) | Recv(message, route):
            parts = tuple(filled(part, meanings) for part in message)
            return type(step)(parts, tuple(filled(term, meanings) for term in route))
        case Transaction(operations):
            return Transaction(tuple(_operation(operation, meanings) for operation in operations))
        case Choose(var, members):
            return Choose(filled(var, meanings), members)
        case Event(event):
            return Event(filled(event, meanings))
        case Claim(label, Secret(part, so_far)):
            return Claim(label, Secret(filled(part, meanings), so_far))
        case Claim(label, Require(event) as required):
            return Claim(label, replace(required, event=filled(event, meanings)))
        case Claim(label, Partners(agents) as asks):
            return Claim(label, replace(asks, agents=tuple(filled(agent, meanings) for agent in agents)))
    return step


def _operation(operation: Operation, meanings: dict[Var, Term]) -> Operation:
    match operation:
        case Assert(formula):
            return Assert(filled(formula, meanings))
        case Deny(formula, wildcards):
            apart = {var: Var(f"{var.name}?", var.sort) for var in wildcards}
            return Deny(filled(formula, meanings | apart), tuple(apart.values()))
    return type(operation)(filled(operation.row, meanings))
