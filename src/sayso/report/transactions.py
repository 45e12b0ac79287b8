"""Choices, checks and table steps in words."""

from __future__ import annotations

from collections.abc import Callable
from typing import Final

from sayso.model.formulas import Eq, Member, Part, children, free_variables, instantiate
from sayso.model.protocol import Assert, Choose, Delete, Deny, Insert, Operation, Transaction
from sayso.model.records import replace
from sayso.model.terms import Term, Var
from sayso.model.variables import operation_part, operation_variables, role_variables
from sayso.report.naming import Namer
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
    bound = set(role_variables(replace(role, steps=role.steps[: moment.move.step])))
    phrases = []
    for operation in step.operations:
        matching = "" if scene.model.language == "spdl" else _matching(operation, values, show, bound)
        bound.update(operation_variables(operation))
        phrases.append(matching or _operation(operation, values, scene.namer, role.name))
    return ", then ".join(phrases)


def _operation(operation: Operation, values: dict[Var, Term], namer: Namer, role: str) -> str:
    """A comparison is told as it is written, and then its values, as `answer = yes` says more than `yes = yes`."""
    part, verb = operation_part(operation), _VERBS[type(operation)]
    wildcards = operation.wildcards if isinstance(operation, Deny) else ()
    known = {var: value for var, value in values.items() if var not in wildcards}
    if not isinstance(part, Eq | Member):
        return f"{verb} {namer.show(instantiate(part, known))}"
    test = f"{verb} {namer.as_written(part, role)}"
    sides = [side for side in children(part) if not known.keys().isdisjoint(free_variables(side))]
    if isinstance(operation, Assert) and isinstance(part, Eq):
        return f"{test} (both are {namer.show(instantiate(part.left, known))})" if len(sides) == 2 else test
    held = [f"{namer.as_written(side, role)} is {namer.show(instantiate(side, known))}" for side in sides]
    return f"{test} ({listing(held)})" if held else test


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
