"""Lists the runs of one world that make given visible moves. They are finitely many, as all that is handed is ground.

A step that uses no table and is not seen has no effect outside its session, and nothing outside affects it. So it is
put off until just before the session's next step of another kind, which loses no run. Steps that use a table are
tried at every moment.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from functools import cache
from typing import TypeVar

from sayso.checker.rejection import require
from sayso.checker.steps import Table, Values, ground, received, unseen, uses_table
from sayso.model.formulas import Message
from sayso.model.matching import matches
from sayso.model.protocol import Model, Recv, Send, Step
from sayso.model.records import dataclass, field, replace
from sayso.model.runs import Move, Run, Session
from sayso.model.terms import Name, Term, Var
from sayso.model.traces import Player

Effect = TypeVar("Effect", bound=Hashable)


@dataclass(frozen=True, slots=True)
class Progress:
    """How far one session has got."""

    session: int
    paths: tuple[int, ...]
    """It may be on any of these: all have done the same so far."""
    values: frozenset[tuple[Var, Term]]
    """Fresh names aside, which depend on the path."""
    taken: int = 0
    stopped: bool = False
    """It was handed a message that did not match."""


@dataclass(frozen=True, slots=True)
class State:
    """Runs that end in equal states can go on in the same ways, so one stands for all."""

    sessions: tuple[Progress, ...]
    rows: frozenset[object]
    table: Table = field(compare=False)
    moves: tuple[Move, ...] = field(default=(), compare=False)

    def after(self, progress: Progress, table: Table | None = None) -> State:
        index, table = progress.session, self.table if table is None else table
        steps = [Move(index, step) for step in range(self.sessions[index].taken, progress.taken)]
        sessions = (*self.sessions[:index], progress, *self.sessions[index + 1 :])
        return State(sessions, frozenset(table), table, (*self.moves, *steps))


class Follower:
    def __init__(self, model: Model, side: int, cast: Sequence[Player]) -> None:
        self.world = model.world(side)
        self._side = side
        self._poised = cache(self._list_poised)
        table = tuple(dict.fromkeys(self.world.facts))
        self.start = State(tuple(map(self._begin, range(len(cast)), cast)), frozenset(table), table)

    def later(self, states: Iterable[State]) -> list[State]:
        """These states, and all to which steps that use a table lead from them."""

        def work(step: Step, values: Values) -> Iterable[tuple[Values, Table]]:
            return unseen(step, values, state.table) if uses_table(step) else ()

        found = list(dict.fromkeys(states))
        known = set(found)
        for state in found:
            for progress in state.sessions:
                for after in [state.after(*way) for way in self._next(progress, work)]:
                    if after not in known:
                        known.add(after)
                        found.append(after)
        return found

    def sends(self, state: State, session: int | None) -> Iterator[tuple[Message, State]]:
        """Each way for the session to send next, or for anyone to send anonymously."""

        def send(step: Step, values: Values) -> Iterator[tuple[Values, Message]]:
            if isinstance(step, Send) and step.anonymous == (session is None):
                yield values, tuple(ground(part, values) for part in step.message)

        for progress in state.sessions if session is None else [state.sessions[session]]:
            yield from ((message, state.after(after)) for after, message in self._next(progress, send))

    def receives(self, state: State, session: int, message: Message) -> Iterator[State]:
        """Each way for the session to be handed the message next, whether or not it matches."""

        def receive(step: Step, values: Values) -> Iterator[tuple[Values, bool]]:
            if isinstance(step, Recv):
                found = received(step.message, message, values)
                yield (values, False) if found is None else (found, True)

        for after, matched in self._next(state.sessions[session], receive):
            yield state.after(after if matched else replace(after, taken=after.taken - 1, stopped=True))

    def furthest(self, states: Iterable[State]) -> State:
        """The one with the most steps, and with those that were put off."""
        state = max(states, key=lambda state: len(state.moves))
        for progress in state.sessions:
            state = state.after(self._poised(progress)[-1])
        return state

    def run(self, state: State) -> Run:
        """Without proofs."""
        sessions = [Session(each.paths[0], self._values(each, each.paths[0])) for each in state.sessions]
        return Run(tuple(sessions), state.moves, world=self._side)

    def _begin(self, session: int, player: Player) -> Progress:
        paths = tuple(path for path, role in enumerate(self.world.roles) if role.name == player.role)
        require(paths, f"session {session + 1}: the model has no role {player.role}")
        params = self.world.roles[paths[0]].params
        values = next(matches(zip(params, player.agents, strict=False), {}), None)
        require(values is not None and len(params) == len(player.agents), f"session {session + 1}: wrong agents")
        return Progress(session, paths, frozenset((values or {}).items()))

    def _values(self, progress: Progress, path: int) -> Values:
        fresh = {var: Name(var.name, var.sort, "fresh", progress.session + 1) for var in self.world.roles[path].fresh}
        return dict(sorted(progress.values, key=lambda item: item[0].name)) | fresh

    def _list_poised(self, progress: Progress) -> list[Progress]:
        """Where the session can get by steps that concern it alone, the nearest first."""
        found = [progress]
        for each in found:
            ways = self._step(each, lambda step, values: () if uses_table(step) else unseen(step, values, ()))
            found += [after for after, _ in ways]
        return found

    def _next(
        self, progress: Progress, take: Callable[[Step, Values], Iterable[tuple[Values, Effect]]]
    ) -> list[tuple[Progress, Effect]]:
        return [way for poised in self._poised(progress) for way in self._step(poised, take)]

    def _step(
        self, progress: Progress, take: Callable[[Step, Values], Iterable[tuple[Values, Effect]]]
    ) -> list[tuple[Progress, Effect]]:
        """One step on each path. The paths on which it comes out the same stay together."""
        ways: defaultdict[tuple[frozenset[tuple[Var, Term]], Effect], dict[int, None]] = defaultdict(dict)
        for path in () if progress.stopped else progress.paths:
            role = self.world.roles[path]
            if progress.taken < len(role.steps):
                for values, effect in take(role.steps[progress.taken], self._values(progress, path)):
                    ways[frozenset(item for item in values.items() if item[0] not in role.fresh), effect][path] = None
        return [
            (Progress(progress.session, tuple(paths), values, progress.taken + 1), effect)
            for (values, effect), paths in ways.items()
        ]
