"""Picking goals by label."""

from __future__ import annotations

from typing import Final

from sayso.model.diagnostics import Diagnostic, ModelError, Span
from sayso.model.protocol import Goal, Model
from sayso.syntax.suggest import did_you_mean

_MOST_LISTED: Final = 8


def select(model: Model, wanted: tuple[str, ...], file: str) -> tuple[Goal, ...]:
    """The goals that answer to any of these names, in file order; all of them when no name is given."""
    if not wanted:
        return model.goals
    names = {goal.label: _names(model, goal) for goal in model.goals}
    known = list(dict.fromkeys(name for own in names.values() for name in own))
    errors = [
        Diagnostic(f"there is no goal `{name}`", Span(file), did_you_mean(name, known, _listing(model)))
        for name in dict.fromkeys(wanted)
        if name not in known
    ]
    if errors:
        raise ModelError(*errors)
    return tuple(goal for goal in model.goals if any(name in wanted for name in names[goal.label]))


def _names(model: Model, goal: Goal) -> list[str]:
    """A claim labelled `ns3,I,Secret_i1` is also `Secret_i1` and `i1`, and `ns3` and `ns3,i1` to Scyther's filter."""
    if model.language != "spdl":
        return [goal.label]
    protocol, _, claim = goal.label.split(",", 2)
    short = claim.partition("_")[2]
    return [goal.label, claim, short, protocol, f"{protocol},{short}"]


def _listing(model: Model) -> str:
    listed = ", ".join(f"`{goal.label}`" for goal in model.goals[:_MOST_LISTED])
    more = ", ..." if len(model.goals) > _MOST_LISTED else ""
    return f"the goals are {listed}{more}" if listed else "the model has no goals"
