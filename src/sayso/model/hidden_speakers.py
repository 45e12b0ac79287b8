"""Secrets of the form `s says a`, restated so that naming a hidden speaker breaks them too.

No rule puts an equal in the place of a speaker. So `exists U. U says a and U = s` can be derivable when `s says a`
is not, although it tells an observer just as much.
"""

from __future__ import annotations

from itertools import count

from sayso.model.formulas import And, Eq, Exists, Formula, Or, Part, Says, children
from sayso.model.protocol import Claim, Model, Secret, Step
from sayso.model.records import replace
from sayso.model.terms import Bound


def with_hidden_speakers(model: Model) -> Model:
    """The model with each secret restated. It has the same runs."""
    roles = [replace(role, steps=tuple(map(_restate_step, role.steps))) for role in model.roles]
    goals = [goal if goal.secret is None else replace(goal, secret=restate(goal.secret)) for goal in model.goals]
    return replace(model, roles=tuple(roles), goals=tuple(goals))


def _restate_step(step: Step) -> Step:
    if isinstance(step, Claim) and isinstance(step.asks, Secret):
        return replace(step, asks=replace(step.asks, part=restate(step.asks.part)))
    return step


def restate(secret: Part) -> Part:
    """What is said stays as it is, since a signed statement has to match to the letter."""
    taken = {part.var for part in parts_within(secret) if isinstance(part, Exists)}
    unused = (var for n in count(1) if (var := Bound("U" if n == 1 else f"U{n}")) not in taken)

    def hide(formula: Formula) -> Formula:
        match formula:
            case And(left, right) | Or(left, right):
                return type(formula)(hide(left), hide(right))
            case Exists(var, body):
                return Exists(var, hide(body))
            case Says(speaker, body) if not isinstance(speaker, Bound):
                var = next(unused)
                return Exists(var, And(Says(var, body), Eq(var, speaker)))
        return formula

    return hide(secret) if isinstance(secret, Formula) else secret


def parts_within(part: Part) -> list[Formula]:
    """The part and all assertions inside it, if it is an assertion."""
    if not isinstance(part, Formula):
        return []
    return [part, *(inner for child in children(part) for inner in parts_within(child))]
