"""The NP procedure, run exhaustively and forwards: every set of sessions, interleaving and small substitution."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator
from dataclasses import replace
from functools import cache
from itertools import count

from sayso.model.formulas import Eq, Logic, Member, Part, Pred, free_variables
from sayso.model.protocol import (
    Agreement,
    Choose,
    Claim,
    Deny,
    Event,
    Model,
    Recv,
    Require,
    Secret,
    Send,
    Transaction,
    Unreachable,
)
from sayso.model.runs import Run
from sayso.model.terms import Var, tuple_of
from sayso.model.variables import operation_part, step_parts
from sayso.model.wildcards import fill_wildcards
from sayso.reference.blocks import Block, Target
from sayso.reference.deduction import Deduction
from sayso.reference.derive import Knowledge
from sayso.reference.filling import filled
from sayso.reference.goals import State, has_claimed, is_broken, kept_links
from sayso.reference.losses import lost
from sayso.reference.peels import MOST_LAYERS
from sayso.reference.power_values import static_shares
from sayso.reference.sessions import Cast, Casting, undeclared
from sayso.reference.shapes import Shapes
from sayso.reference.steps import take
from sayso.reference.substitutions import Guesser
from sayso.reference.written import written_out


def find_run(
    model: Model,
    label: str,
    sessions: int,
    logic: Logic,
    *,
    reach: bool = False,
    tick: Callable[[], None] = lambda: None,
) -> Run | None:
    """A run, without proofs, that breaks the goal with as few sessions as possible and no more than `sessions`.

    With `reach`, the run need only get to the goal. `tick` is called often; raise from it to give up.
    """
    secret, losses = model.goal(label).secret, model.goal(label).losses
    targets = [Target(label, claim.asks, (role, step), losses) for role, step, claim in model.claims(label)]
    if secret is not None:
        targets = [Target(label, Secret(secret), None)]
    if reach:
        targets = [replace(target, asks=Unreachable()) for target in targets]
    start = Knowledge(Deduction(model.theory), logic, tick=tick).given(model.knowledge)
    castings = [Casting(model, target) for target in targets]
    for size in range(sessions + 1):
        for target, casting in zip(targets, castings, strict=True):
            for cast in casting.casts(size, tick):
                if run := _Interleavings(model, target, cast, start).find():
                    return run
    return None


def _named(parts: Iterator[Part]) -> Iterator[Part]:
    """With a variable of its own for each wildcard, so that a value can be guessed in the shape around it."""
    names = (Var(f"_?{number}") for number in count())
    return (fill_wildcards(part, names.__next__) if isinstance(part, Pred) else part for part in parts)


class _Interleavings:
    """All the runs of one set of sessions. A state is explored once, whichever order led to it."""

    def __init__(self, model: Model, target: Target, cast: Cast, start: Knowledge) -> None:
        self._model = model
        self._target = target
        self._cast = cast
        start = start.given([term for session in cast.sessions for term in lost(session.losses, 0, {})])
        self._start = State((0,) * len(cast.sessions), {}, model.facts, start)
        self._seen: set[Hashable] = set()
        layers = MOST_LAYERS if cast.tells_apart else 1
        self._shapes = cache(lambda: Shapes(model.theory, _named(self._parts()), layers, misled=cast.misleads))
        dishonest = next((name for name in model.names if name.origin == "dishonest"), undeclared("dishonest", 1))
        self._accomplice = None if cast.tells_apart else dishonest
        self._shares = static_shares(model, (agent for session in cast.sessions for agent in session.agents))

    def find(self) -> Run | None:
        pending = [iter([self._start])]
        while pending:
            if (state := next(pending[-1], None)) is None:
                pending.pop()
            elif has_claimed(self._target, state) and is_broken(self._target, self._cast, state):
                return written_out(self._model, self._target, self._cast, state)
            elif self._target.judged_at_end or not has_claimed(self._target, state):
                pending.append(self._successors(state))
        return None

    def _parts(self) -> Iterator[Part]:
        """Everything that an attack may need to make equal to something else."""
        yield from (*self._model.knowledge, *self._model.facts)
        yield from (loss.term for session in self._cast.sessions for loss in session.losses)
        asks = self._target.asks
        if self._target.place is None and isinstance(asks, Secret):
            yield asks.part
        for step in (step for session in self._cast.sessions for step in session.steps):
            match step:
                case Send(message) | Recv(message):
                    yield from message
                case Choose(var, members):
                    yield Member(var, members)
                case Transaction(operations):
                    yield from (operation_part(op) for op in operations if not isinstance(op, Deny))
                case Claim(label, Secret() | Require(unique=True)) if label == self._target.label:
                    yield from step_parts(step)
                case Event(event) | Claim(_, Require(event)) if isinstance(asks, Require) and asks.loose:
                    # A pair where a name was expected makes the data differ in length.
                    for var in free_variables(event):
                        yield Eq(var, tuple_of([Var(f"{var.name}.{side}") for side in "12"]))

    def _next_blocks(self, state: State) -> list[tuple[int, Block]]:
        """Of two helper sessions that are alike, the first starts first."""
        sessions, progress = self._cast.sessions, state.progress
        ready = []
        for index, session in enumerate(sessions):
            twin = index > 1 and (sessions[index - 1].role, sessions[index - 1].agents) == (
                session.role,
                session.agents,
            )
            if progress[index] or not twin or progress[index - 1]:
                ready += [(index, block) for block in session.blocks if block.steps.start == progress[index]]
        return [(index, block) for index, block in ready if block.eager][:1] or ready

    def _successors(self, state: State) -> Iterator[State]:
        guesser = Guesser(state.knowledge.deduction, self._shapes, self._accomplice, state.knowledge.tick, self._shares)
        for index, block in self._next_blocks(state):
            steps = self._cast.sessions[index].steps
            progress = (*state.progress[:index], block.steps.stop, *state.progress[index + 1 :])
            history = (*state.history, *((index, step) for step in block.steps))
            last = steps[block.steps.stop - 1]
            for values, table in take(steps[block.steps.start : block.steps.stop], state, guesser):
                after = State(progress, values, table, state.knowledge, history)
                if not self._is_new(after):
                    continue
                message = [filled(part, values) for part in last.message] if isinstance(last, Send) else []
                gone = lost(self._cast.sessions[index].losses, block.steps.stop, values)
                if gone or not isinstance(last, Send):
                    knowledge = state.knowledge.learn(message) if message else state.knowledge
                    yield replace(after, knowledge=knowledge.given(gone))
                # A session's last words are not worth saying if the intruder could say them itself.
                elif block.eager or block.steps.stop < len(steps) or not all(map(state.knowledge.derives, message)):
                    yield replace(after, knowledge=state.knowledge.learn(message))

    def _is_new(self, state: State) -> bool:
        """The steps taken and their values fix all but the table, and which sends came before which receives."""
        asks = self._target.asks
        order = kept_links(asks, self._cast, state) if isinstance(asks, Agreement) and asks.ordered else None
        before = len(self._seen)
        self._seen.add((state.progress, frozenset(state.values.items()), frozenset(state.table), order))
        return len(self._seen) > before
