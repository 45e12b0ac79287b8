"""The casts of a model, and for each session the tree of the steps that it may take."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations_with_replacement, product

from sayso.model.formulas import Pred
from sayso.model.protocol import Assert, Insert, Model, Recv, Role, Send, Step, Transaction
from sayso.model.terms import AGENT, Name, Term, Var
from sayso.model.traces import Player
from sayso.model.variables import step_parts, step_variables
from sayso.reference.filling import filled, filled_step
from sayso.reference.matching import row_matches
from sayso.reference.sessions import undeclared


@dataclass(frozen=True, eq=False)
class Script:
    """What is left for a session to do. Paths share a branch for as long as their steps are equal."""

    branches: tuple[tuple[Step, Script], ...] = ()

    @cached_property
    def steps(self) -> list[Step]:
        return [step for first, rest in self.branches for step in (first, *rest.steps)]

    @cached_property
    def starts_alone(self) -> bool:
        """There is a next step, and on no branch does it involve the intruder or a table."""
        return bool(self.branches) and not any(
            isinstance(step, Send | Recv) or any(isinstance(part, Pred) for part in step_parts(step))
            for step, _ in self.branches
        )

    @cached_property
    def uses(self) -> frozenset[Var]:
        """Wildcards aside, which have no value."""
        return frozenset(var for step in self.steps for var in step_variables(step))


def script(world: Model, player: Player, number: int) -> Script:
    """With the agents and the fresh names of that session filled in."""
    return _tree([_steps(path, player, number) for path in world.roles if path.name == player.role])


def casts(model: Model, size: int) -> Iterator[tuple[Player, ...]]:
    """Over the declared agents, and one more honest and one more dishonest one."""
    declared = [name for name in model.names if name.sort == AGENT]
    everyone = [*declared, undeclared("public", 1), undeclared("dishonest", 1)]
    honest = [agent for agent in everyone if agent.origin == "public"]
    players: dict[Player, None] = {}
    for role in model.roles:
        pools = [[p] if isinstance(p, Name) else everyone if i else honest for i, p in enumerate(role.params)]
        players |= dict.fromkeys(Player(role.name, agents) for agents in product(*pools))
    active = [player for player in players if not all(_is_stuck(world, player) for world in model.worlds)]
    return combinations_with_replacement(active, size)


def _steps(path: Role, player: Player, number: int) -> list[Step]:
    values: dict[Var, Term] = {var: Name(var.name, var.sort, "fresh", number) for var in path.fresh}
    values |= {param: agent for param, agent in zip(path.params, player.agents, strict=True) if isinstance(param, Var)}
    return [
        Send(tuple(filled(part, values) for part in step.message), anonymous=step.anonymous)
        if isinstance(step, Send)
        else filled_step(step, values)
        for step in path.steps
    ]


def _tree(paths: list[list[Step]]) -> Script:
    rests: dict[Step, list[list[Step]]] = {}
    for first, *rest in filter(None, paths):
        rests.setdefault(first, []).append(rest)
    return Script(tuple((first, _tree(rest)) for first, rest in rests.items()))


def _is_stuck(world: Model, player: Player) -> bool:
    """Every path starts by asking for a row that is no fact, in a table to which nobody adds."""
    steps = [step for path in world.roles for step in path.steps if isinstance(step, Transaction)]
    growing = {op.row.name for step in steps for op in step.operations if isinstance(op, Insert)}

    def waits(step: Step) -> bool:
        match step:
            case Transaction((Assert(Pred() as row), *_)) if row.name not in growing:
                return all(next(row_matches(row, fact, {}), None) is None for fact in world.facts)
        return False

    return all(waits(step) for step, _ in script(world, player, 1).branches)
