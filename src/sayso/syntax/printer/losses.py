"""The `despite` of each goal, and what it asks of the places of declarations."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TypeAlias

from sayso.model.protocol import Claim, Loss, Model, Role
from sayso.model.records import dataclass, field, replace
from sayso.model.terms import PAIR, App, Name, Term, Var, variables
from sayso.model.variables import role_variables, step_variables

Window: TypeAlias = tuple[int, int]
"""The fewest and the most steps that may come before a declaration."""


@dataclass(frozen=True, slots=True)
class Despite(Claim):
    """A goal with its losses on one path. Each is the word before it, if any, and its term."""

    lost: tuple[tuple[str, Term], ...] = ()


@dataclass
class Plan:
    """One path, ready to be written. A loss happens once its names are declared, so their places matter."""

    path: Role
    lets: dict[str, tuple[Term, Window]] = field(default_factory=dict)
    """One for each `Role.x` that names a value of this path."""
    deadlines: dict[Var, int] = field(default_factory=dict)
    """For a fresh name that is lost, the most steps that may come before it."""
    delayed: list[Loss] = field(default_factory=list)
    """The losses that wait for nothing but a `fresh`."""

    def bound_after(self, var: Var) -> int:
        """After how many steps a variable that is not fresh has its value."""
        steps = () if var in (*self.path.params, *self.path.fresh) else self.path.steps
        return next((count for count, step in enumerate(steps, 1) if var in step_variables(step)), 0)

    def note(self, loss: Loss, earliest: int) -> bool:
        """Whether the loss would come too early if every name were declared at the start."""
        needed = variables(loss.term)
        for var in set(needed).intersection(self.path.fresh):
            self.deadlines[var] = min(loss.after, self.deadlines.get(var, loss.after))
        return loss.after > max([earliest, *map(self.bound_after, needed)])


def plans(model: Model, spare_names: Iterator[str]) -> list[Plan]:
    """A plan for each path of the model."""
    found = [Plan(path) for path in model.roles]
    for goal in model.goals:
        places = model.claims(goal.label) if goal.losses else []
        written: dict[int, list[tuple[str, Term]]] = {path: [] for path, _, _ in places}
        for group in loss_groups(goal.losses):
            first = next(iter(group.values()))
            if first.free:
                raise ValueError(f"the .sayso language has no loss like `{first.text}`")
            if first.everyone:
                name = next(spare_names)
                for path, loss in group.items():
                    is_late = found[path].note(loss, 0)
                    found[path].lets[name] = loss.term, (loss.after * is_late, loss.after)
                for lost in written.values():
                    lost.append((f"{model.roles[first.path].name}.", Name(name)))
                continue
            is_later = first.text.startswith("later ")
            for path, index, _ in places:
                if path in group and found[path].note(group[path], (index + 1) * is_later):
                    found[path].delayed.append(group[path])
                term = group[path].term if path in group else _no_value(first.term, model.roles[path], spare_names)
                if is_later and isinstance(term, App) and term.fn == PAIR and "later" in model.theory.functions:
                    raise ValueError("`later (...)` would read as a call of the model's function `later`")
                written[path].append(("later " * is_later, term))
        for path, index, claim in places:
            steps = found[path].path.steps
            step = Despite(claim.label, claim.asks, tuple(written[path]))
            found[path].path = replace(found[path].path, steps=(*steps[:index], step, *steps[index + 1 :]))
    return found


def loss_groups(losses: tuple[Loss, ...]) -> list[dict[int, Loss]]:
    """The losses that come from one place in the text, by path."""
    groups: list[dict[int, Loss]] = []
    for before, loss in zip((None, *losses), losses, strict=False):
        if before is None or before.path >= loss.path or (before.text, before.everyone) != (loss.text, loss.everyone):
            groups.append({})
        groups[-1][loss.path] = loss
    return groups


def _no_value(elsewhere: Term, path: Role, spare_names: Iterator[str]) -> Term:
    """A term that never has a value on this path; if possible, the one that is lost on another."""
    is_bound = set(variables(elsewhere)) <= set(role_variables(path))
    return Var(next(spare_names)) if is_bound else elsewhere
