"""Nobody can derive what is false, so a secret that no values make true holds in every protocol."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice, product
from typing import Final

from sayso.logic.advice.atoms import Atom, may_match, possible_rows
from sayso.logic.viewpoint import Viewpoint
from sayso.model.diagnostics import Diagnostic
from sayso.model.formulas import And, Eq, Exists, Formula, Member, Or, Part, Pred, Says, with_witness
from sayso.model.protocol import Assert, Claim, Goal, Model, Role, Secret
from sayso.model.records import replace
from sayso.model.show import show
from sayso.model.terms import AGENT, Var
from sayso.model.variables import role_variables

_HINT: Final = "write the terms as the role builds them; if the secret is meant to be false, start its label with `_`"
_MOST_CASES: Final = 64
"""A secret whose `or`s make more cases is taken to be true in one."""
_NO_ROLE: Final = Role("", (Var("", AGENT),), (), ())


def false_secrets(model: Model) -> Iterator[Diagnostic]:
    """One path on which the secret can be true is enough. A path that no session can take counts for nothing."""
    for goal in model.goals:
        reason = None
        for role, secret in () if goal.label.startswith("_") else _places(model, goal):
            found = _why_false(model, role, secret)
            if found is None:
                break
            if reason is None and _walked(model, role).is_possible():
                reason = found
        else:
            if reason is not None:
                message = f"no values make the secret `{goal.label}` true, so it holds whatever is sent: {reason}"
                yield Diagnostic(message, goal.span, _HINT, "warning")


def _places(model: Model, goal: Goal) -> Iterator[tuple[Role, Part]]:
    """Each path up to the goal, with what is secret there."""
    if goal.secret is not None:
        yield _NO_ROLE, goal.secret
    for role in model.roles:
        for index, step in enumerate(role.steps if role.name == goal.role else ()):
            if isinstance(step, Claim) and step.label == goal.label and isinstance(step.asks, Secret):
                yield replace(role, steps=role.steps[:index]), step.asks.part


def _walked(model: Model, role: Role) -> Viewpoint:
    view = Viewpoint(model.theory, role, model.logic)
    for action in view.ahead():
        view.take(action)
    return view


def _why_false(model: Model, role: Role, secret: Part) -> str | None:
    if not isinstance(secret, Formula):
        return None
    opened = _opened(secret, {var.name for var in role_variables(role)})
    cases = _cases(opened)
    if len(cases) > _MOST_CASES:
        return None
    reasons = []
    for case in cases:
        if (reason := _why_case_is_false(model, role, case)) is None:
            return None
        reasons.append(reason)
    return reasons[0] if len(reasons) == 1 else f"every case is false; in the first, {reasons[0]}"


def _cases(formula: Formula) -> list[list[Atom]]:
    """The atoms of each choice of sides, or of one more than `_MOST_CASES` of them."""
    match formula:
        case Eq() | Member() | Pred():
            return [[formula]]
        case Or(left, right):
            return (_cases(left) + _cases(right))[: _MOST_CASES + 1]
        case And(left, right):
            pairs = product(_cases(left), _cases(right))
            return [first + second for first, second in islice(pairs, _MOST_CASES + 1)]
    return _cases(formula.body)


def _why_case_is_false(model: Model, role: Role, case: list[Atom]) -> str | None:
    view = _walked(model, role)
    for atom in case:
        if isinstance(atom, Eq | Member):
            view.take(Assert(atom))
        elif not any(may_match(atom, row) for row in possible_rows(model, atom.name)):
            return f"no `fact` or `insert` gives a row like `{show(atom)}`"
    if view.is_possible():
        return None
    from sayso.logic.consistency import contradiction

    return contradiction(view.context.kernel.truths) or "the sorts or the checks before it rule that out"


def _opened(formula: Formula, taken: set[str]) -> Formula:
    """The formula with a new variable in place of each bound one."""
    match formula:
        case Exists(var, _):
            name = var.name
            while name in taken:
                name += "'"
            taken.add(name)
            return _opened(with_witness(formula, Var(name)), taken)
        case And(left, right) | Or(left, right):
            return type(formula)(_opened(left, taken), _opened(right, taken))
        case Says(speaker, body):
            return Says(speaker, _opened(body, taken))
    return formula
