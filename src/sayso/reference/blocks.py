"""A role cut into blocks: stretches of steps that no other session needs to come between.

A receive, a choice, an event or a comparison can wait until the session's next visible step. The intruder only
knows more by then, and a later event satisfies fewer claims. What follows the last visible step is never needed.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from math import inf

from sayso.model.formulas import Pred
from sayso.model.protocol import (
    Agreement,
    Choose,
    Claim,
    Event,
    Knows,
    Loss,
    Partners,
    Property,
    Recv,
    Require,
    Role,
    Secret,
    Send,
    Step,
    Transaction,
)
from sayso.model.variables import operation_part


@dataclass(frozen=True, slots=True)
class Target:
    """A goal at one of its places."""

    label: str
    asks: Property
    place: tuple[int, int] | None
    """The role and step of the judged session's claim; None for a goal outside every role."""
    losses: tuple[Loss, ...] = ()

    def losses_of(self, path: int, *, judged: bool) -> tuple[Loss, ...]:
        """Those that can befall a session on this path before the run ends."""
        end = self.place[1] if judged and self.place and not self.judged_at_end else inf
        return tuple(
            loss for loss in self.losses if loss.path == path and (judged or loss.everyone) and loss.after <= end
        )

    @property
    def judged_at_end(self) -> bool:
        """The run may go on after the claim."""
        return isinstance(self.asks, Secret) and not self.asks.so_far


@dataclass(frozen=True, slots=True)
class Block:
    steps: range
    eager: bool
    """It can always be taken, and can only help the intruder, so it is taken before anything else."""


def blocks(role: Role, target: Target, losses: Sequence[Loss], *, judged: bool) -> tuple[Block, ...]:
    """A step that brings a loss is as visible as a send."""
    claim = target.place[1] if judged and target.place else None
    last = len(role.steps) - 1 if claim is None or target.judged_at_end else claim
    found: list[Block] = []
    start = 0
    for index, step in enumerate(role.steps[: last + 1]):
        if index == claim or _is_visible(step, target) or any(loss.after == index + 1 for loss in losses):
            eager = all(_is_harmless(earlier, target) for earlier in role.steps[start : index + 1])
            # Starting to act can make an agent someone's partner, or a role present.
            shows_up = isinstance(target.asks, Partners | Agreement) and start == 0 and not judged
            ends_run = index == claim and not target.judged_at_end
            found.append(Block(range(start, index + 1), eager and not shows_up and not ends_run))
            start = index + 1
    return tuple(found)


def _is_visible(step: Step, target: Target) -> bool:
    """Whether the moment of the step can matter to another session, or to the goal."""
    match step, target.asks:
        case Transaction(operations), _:
            return any(isinstance(operation_part(operation), Pred) for operation in operations)
        case Claim(label), Require(unique=True):
            return label == target.label
        case (Recv(), Agreement(ordered=True)) | (Send(), _):
            return True
    return False


def _is_harmless(step: Step, target: Target) -> bool:
    match step, target.asks:
        case Event(event), Require(wanted):
            return event.name != wanted.name
        case Send(), Agreement():
            return False
    return isinstance(step, Send | Event | Choose | Knows | Claim)
