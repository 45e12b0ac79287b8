"""Checks and table steps in words."""

from __future__ import annotations

from collections.abc import Callable
from typing import Final

from sayso.model.formulas import Eq, Member, Part, instantiate
from sayso.model.protocol import Assert, Delete, Deny, Insert, Transaction
from sayso.model.terms import Term, Var
from sayso.model.variables import operation_part
from sayso.report.wording import listing

_VERBS: Final = {Assert: "checks", Deny: "rules out", Insert: "inserts", Delete: "deletes"}


def tell_transaction(transaction: Transaction, values: dict[Var, Term], show: Callable[[Part], str]) -> str:
    """A variable that is compared keeps its name, as `answer = yes` says more than `yes = yes`."""
    phrases: list[str] = []
    compared: dict[Var, None] = {}
    evident: set[Var] = set()
    for operation in transaction.operations:
        part = operation_part(operation)
        wildcards = operation.wildcards if isinstance(operation, Deny) else ()
        known = {var: value for var, value in values.items() if var not in wildcards}
        subject = part.left if isinstance(part, Eq) else part.term if isinstance(part, Member) else None
        if isinstance(subject, Var) and known.pop(subject, None) is not None:
            compared[subject] = None
            if isinstance(operation, Assert) and isinstance(part, Eq):
                evident.add(subject)
        phrases.append(f"{_VERBS[type(operation)]} {show(instantiate(part, known))}")
    held = [f"{var.name} is {show(values[var])}" for var in compared if var not in evident]
    return ", then ".join(phrases) + (f" ({listing(held)})" if held else "")
