"""`--compromise`: losses of long-term keys, added to every goal in a role."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator
from typing import Final

from sayso.model.diagnostics import Diagnostic
from sayso.model.protocol import Claim, Goal, Loss, Model, Role, Secret
from sayso.model.records import replace
from sayso.model.terms import AGENT, Var, variables
from sayso.syntax.compromise_gaps import gaps
from sayso.syntax.long_term_keys import ANYTHING, keys_of

_ANY_AGENT: Final = Var("any agent", AGENT)


def compromised(model: Model, kinds: Collection[str]) -> Model:
    """`kinds` holds `actor`, `later` or both."""
    goals = [replace(goal, losses=_losses(model, goal, kinds)) for goal in model.goals]
    roles = map(_looking_ahead, model.roles) if "later" in kinds else model.roles
    warnings = (*_still_true(model, kinds), *gaps(model, kinds))
    privacy = model.privacy
    if privacy is not None:
        privacy = replace(privacy, right=compromised(privacy.right, kinds))
        warnings = tuple(dict.fromkeys((*warnings, *privacy.right.warnings)))
    return replace(model, goals=tuple(goals), roles=tuple(roles), warnings=warnings, privacy=privacy)


def _still_true(model: Model, kinds: Collection[str]) -> Iterable[Diagnostic]:
    if model.language != "spdl" or "later" not in kinds:
        return model.warnings
    from sayso.syntax.spdl.early_claims import HINT

    return (warning for warning in model.warnings if warning.hint != HINT)


def _losses(model: Model, goal: Goal, kinds: Collection[str]) -> tuple[Loss, ...]:
    losses = list(goal.losses)
    for path, step, claim in model.claims(goal.label):
        if "actor" in kinds:
            losses += _of_actor(model, path, claim)
        if "later" in kinds and isinstance(claim.asks, Secret):
            losses += _of_everybody(model, path, step + 1, claim)
    return tuple(dict.fromkeys(losses))


def _of_actor(model: Model, path: int, claim: Claim) -> Iterator[Loss]:
    actor, *peers = model.roles[path].params
    unless = tuple((actor, peer) for peer in peers)
    for text, key in keys_of(model, actor, actor.name if isinstance(actor, Var) else actor.text):
        free = tuple(var for var in variables(key) if var != actor)
        yield Loss(text, path, 0, key, free=free, unless=unless, span=claim.span)


def _of_everybody(model: Model, path: int, after: int, claim: Claim) -> Iterator[Loss]:
    keys = keys_of(model, _ANY_AGENT, ANYTHING)
    # Between two agents, one order of the arguments already stands for every shared key.
    for text, key in dict(keys).items() if model.language == "spdl" else keys:
        yield Loss(f"later {text}", path, after, key, free=tuple(variables(key)), span=claim.span)


def _looking_ahead(role: Role) -> Role:
    """A secret that counts only what precedes it would never see a later loss."""
    steps = (
        replace(step, asks=Secret(step.asks.part))
        if isinstance(step, Claim) and isinstance(step.asks, Secret)
        else step
        for step in role.steps
    )
    return replace(role, steps=tuple(steps))
