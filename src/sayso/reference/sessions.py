"""The first guess: a coherent set of sessions, up to the renaming of agents."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations_with_replacement, count, permutations
from typing import TypeAlias

from sayso.model.protocol import (
    Delete,
    Deny,
    Loss,
    Model,
    Partners,
    Secret,
    Send,
    Step,
    Transaction,
    Unreachable,
)
from sayso.model.terms import AGENT, Name, Origin, Term, Var, subterms
from sayso.model.variables import role_variables, step_variables
from sayso.reference.blocks import Block, Target, blocks
from sayso.reference.filling import filled_step
from sayso.reference.losses import in_session, loss_variables
from sayso.reference.stand_ins import may_mislead

Seat: TypeAlias = tuple[int, tuple[Name, ...]]
"""A role and its parameters."""


@dataclass(frozen=True, slots=True)
class Instance:
    """A session whose agents and fresh names are filled in. Its other variables are its own."""

    role: int
    agents: tuple[Name, ...]
    meanings: dict[Var, Term]
    """What each variable of the role has become."""
    steps: tuple[Step, ...]
    """Only as far as its blocks go."""
    blocks: tuple[Block, ...]
    losses: tuple[Loss, ...]


@dataclass(frozen=True, slots=True)
class Cast:
    sessions: tuple[Instance, ...]
    """The judged session, if the goal has one, comes first."""
    tells_apart: bool
    """Something may depend on two values being different. If not, any run is as good with spare names merged."""
    misleads: bool
    """A session may send an `or` with a false equality or membership in it."""


class Casting:
    def __init__(self, model: Model, target: Target) -> None:
        self._model = model
        self._target = target
        self._judged = () if target.place is None else (target.place[0],)
        self._declared = [name for name in model.names if name.sort == AGENT]
        self._used = [{var for step in role.steps for var in step_variables(step)} for role in model.roles]
        sent = ([p for step in role.steps if isinstance(step, Send) for p in step.message] for role in model.roles)
        self._misleads = [any(map(may_mislead, parts)) for parts in sent]
        self._instances: dict[tuple[int, Seat], Instance] = {}

    def casts(self, size: int, tick: Callable[[], None]) -> Iterator[Cast]:
        """Every set of exactly this many sessions, leaving out roles that do nothing visible."""
        if size < len(self._judged):
            return
        useful = [
            path
            for path, role in enumerate(self._model.roles)
            if (losses := self._losses(path, len(self._judged))) or blocks(role, self._target, losses, judged=False)
        ]
        for others in combinations_with_replacement(useful, size - len(self._judged)):
            roles = self._judged + others
            misleads = any(self._misleads[role] for role in roles)
            tells_apart = misleads or self._tells_apart(roles)  # Merging two names can make an absurd case true.
            seen: set[tuple[Seat, ...]] = set()
            for seats in self._seatings(roles, (), tells_apart):
                tick()
                if self._is_allowed(seats) and _renamed(seats) not in seen:
                    first, rest = seats[: len(self._judged)], seats[len(self._judged) :]
                    seen.update(_renamed(first + order) for order in permutations(rest))
                    yield Cast(tuple(map(self._instance, count(), seats)), tells_apart, misleads)

    def _losses(self, path: int, session: int) -> tuple[Loss, ...]:
        return self._target.losses_of(path, judged=session < len(self._judged))

    def _tells_apart(self, indexes: Sequence[int]) -> bool:
        roles = [self._model.roles[index] for index in indexes]
        tests = (op for role in roles for step in role.steps if isinstance(step, Transaction) for op in step.operations)
        exceptions = (t for rule in self._model.theory.rules for pattern in rule.unless for t in subterms(pattern))
        return (
            not isinstance(self._target.asks, Secret | Unreachable)
            or any(role.exclusive is not None for role in roles)
            or any(isinstance(operation, Deny | Delete) for operation in tests)
            or any(term in self._declared for term in exceptions)
            or any(
                loss.everyone or not {*pair} <= {*self._model.roles[path].params, *self._declared}
                for session, path in enumerate(indexes)
                for loss in self._losses(path, session)
                for pair in loss.unless
            )
        )

    def _seatings(
        self, roles: tuple[int, ...], chosen: tuple[Name, ...], tells_apart: bool
    ) -> Iterator[tuple[Seat, ...]]:
        """Every way to give agents to the parameters after those `chosen`."""
        slots = [(s, i) for s, role in enumerate(roles) for i in range(len(self._model.roles[role].params))]
        if len(chosen) == len(slots):
            agents = iter(chosen)
            yield tuple((role, tuple(next(agents) for _ in self._model.roles[role].params)) for role in roles)
            return
        session, index = slots[len(chosen)]
        options = self._agents(session, roles[session], index, chosen, tells_apart)
        for agent in options:
            if agent.origin != "dishonest" or (index > 0 and session >= len(self._judged)):
                yield from self._seatings(roles, (*chosen, agent), tells_apart)

    def _agents(self, session: int, role: int, index: int, chosen: Sequence[Name], tells_apart: bool) -> list[Name]:
        param = self._model.roles[role].params[index]
        if isinstance(param, Name):
            return [param]
        watched = isinstance(self._target.asks, Partners) or self._model.roles[role].exclusive is not None
        losses = self._losses(role, session)
        if param not in self._used[role] and not watched and all(param not in loss_variables(loss) for loss in losses):
            return [next((agent for agent in chosen if agent.origin == "public"), undeclared("public", 1))]
        origins: tuple[Origin, ...] = ("public", "dishonest")
        earlier = list(dict.fromkeys(agent for agent in chosen if agent.index))
        # A loss may need the judged session's agents to differ. Any other honest agent can be merged with one of them.
        if not tells_apart and not any(loss.unless for loss in losses):
            lacking = [origin for origin in origins if all(agent.origin != origin for agent in self._declared)]
            return list(dict.fromkeys([*self._declared, *(undeclared(origin, 1) for origin in lacking), *earlier]))
        new = [undeclared(origin, 1 + sum(agent.origin == origin for agent in earlier)) for origin in origins]
        return [*self._declared, *earlier, *new]

    def _is_allowed(self, seats: Sequence[Seat]) -> bool:
        acting = {
            (agents[0], group) for role, agents in seats if (group := self._model.roles[role].exclusive) is not None
        }
        return len(acting) == len({actor for actor, _ in acting})

    def _instance(self, index: int, seat: Seat) -> Instance:
        if (index, seat) not in self._instances:
            role = self._model.roles[seat[0]]
            meanings: dict[Var, Term] = {v: Var(f"{v.name}_{index + 1}", v.sort) for v in role_variables(role)}
            meanings |= {var: agent for var, agent in zip(role.params, seat[1], strict=True) if isinstance(var, Var)}
            meanings |= {var: Name(var.name, var.sort, "fresh", index + 1) for var in role.fresh}
            losses = self._losses(seat[0], index)
            found = blocks(role, self._target, losses, judged=index < len(self._judged))
            steps = tuple(filled_step(step, meanings) for step in role.steps[: found[-1].steps.stop if found else 0])
            self._instances[index, seat] = Instance(
                *seat, meanings, steps, found, tuple(in_session(loss, meanings) for loss in losses)
            )
        return self._instances[index, seat]


def undeclared(origin: Origin, number: int) -> Name:
    return Name(f"{'honest' if origin == 'public' else origin}{number}", AGENT, origin, number)


def _renamed(seats: tuple[Seat, ...]) -> tuple[Seat, ...]:
    """With the undeclared agents numbered in order of appearance."""
    order = dict.fromkeys(agent for _, agents in seats for agent in agents if agent.index)
    names = {agent: undeclared(agent.origin, number) for number, agent in enumerate(order, 1)}
    return tuple((role, tuple(names.get(agent, agent) for agent in agents)) for role, agents in seats)
