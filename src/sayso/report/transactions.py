"""Choices, checks and table steps in words."""

from __future__ import annotations

from collections.abc import Callable
from typing import Final

from sayso.model.formulas import Eq, Member, Part, free_variables, instantiate
from sayso.model.protocol import Assert, Choose, Delete, Deny, Insert, Operation, Transaction
from sayso.model.records import replace
from sayso.model.terms import Term, Var
from sayso.model.variables import operation_part, role_variables, step_variables
from sayso.report.scene import Moment, Scene
from sayso.report.wording import listing

_VERBS: Final = {Assert: "checks", Deny: "rules out", Insert: "inserts", Delete: "deletes"}


def tell_local(scene: Scene, moment: Moment) -> str:
    """The verb phrase for a `choose` or a transaction."""
    step, show = moment.step, scene.namer.show
    values, role = scene.run.sessions[moment.move.session].values, scene.role(moment.move.session)
    if isinstance(step, Choose):
        return f"chooses {step.var.name} = {show(values[step.var])}"
    assert isinstance(step, Transaction)
    if scene.model.language == "spdl":
        return _transaction(step, values, show, None)
    return _transaction(step, values, show, set(role_variables(replace(role, steps=role.steps[: moment.move.step]))))


def _transaction(
    transaction: Transaction, values: dict[Var, Term], show: Callable[[Part], str], bound: set[Var] | None
) -> str:
    """A variable that is compared keeps its name, as `answer = yes` says more than `yes = yes`."""
    phrases: list[str] = []
    compared: dict[Var, None] = {}
    evident: set[Var] = set()
    for operation in transaction.operations:
        part = operation_part(operation)
        if bound is not None:
            matching = _matching(operation, values, show, bound)
            bound.update(step_variables(Transaction((operation,))))
            if matching:
                phrases.append(matching)
                continue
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


def _matching(operation: Operation, values: dict[Var, Term], show: Callable[[Part], str], bound: set[Var]) -> str:
    """The words for a test that binds variables, which keep their names in the pattern. Empty for any other."""
    part = operation_part(operation)
    if not isinstance(part, Eq):
        return ""
    wildcards = operation.wildcards if isinstance(operation, Deny) else ()
    new = [var for var in free_variables(part) if var in wildcards or var not in bound]
    if not new:
        return ""
    sides = (part.left, part.right) if new[0] in free_variables(part.right) else (part.right, part.left)
    known = {var: value for var, value in values.items() if var not in new}
    term, pattern = (show(instantiate(side, known)) for side in sides)
    if isinstance(operation, Deny):
        return f"finds that {term} does not match {pattern}"
    return f"matches {term} with {pattern}, taking {listing(f'{show(values[var])} as {var.name}' for var in new)}"
