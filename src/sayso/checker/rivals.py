"""The runs that follow a trace: the attack's own, and its rivals in the other world."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable
from typing import TypeAlias

from sayso.checker.following import Follower, State
from sayso.checker.frames import Frame
from sayso.checker.rejection import Rejection, require
from sayso.model.formulas import Message
from sayso.model.protocol import Model
from sayso.model.recipes import Test
from sayso.model.runs import Rival, Run
from sayso.model.skeletons import shape, shown
from sayso.model.traces import Handed, Sent, Trace

Tell: TypeAlias = Callable[[Frame], Test | None]
"""Gives a test that comes out otherwise in this frame than in the trace, up to the same move."""


def look_the_same(one: Message, other: Message) -> bool:
    """Equal but for the names of bound variables and the spelling of speakers."""
    return shape(one) == shape(other) and list(map(shown, one)) == list(map(shown, other))


def own_run(model: Model, trace: Trace) -> Run:
    """A run of the trace's world that shows just its messages. Raises `Rejection` if there is none."""
    follower = Follower(model, trace.world, trace.cast)
    states = [follower.start]
    for number, move in enumerate(trace.moves, 1):
        ways = _ways(follower, follower.later(states), move, move.message)
        states = [state for message in ways if look_the_same(message, move.message) for state in ways[message]]
        if isinstance(move, Handed):
            states = [state for state in states if state.sessions[move.session].stopped == move.refused]
        require(states, f"no run of its own world makes move {number} of the trace")
    return follower.run(states[0])


def list_rivals(model: Model, trace: Trace, tell: Tell) -> tuple[Rival, ...]:
    """How each run of the other world drops out, the last first. Raises `Rejection` if one does not.

    Runs that show the same messages are one rival, for as long as any of them follows.
    """
    follower = Follower(model, 1 - trace.world, trace.cast)
    following: dict[tuple[Message, ...], list[State]] = {(): [follower.start]}
    rivals: list[Rival] = []
    while following:
        messages, states = following.popitem()
        frame = Frame(follower.world, messages)
        if (test := tell(frame)) is not None:
            rivals.append(Rival(follower.run(states[0]), messages, test, frame.passes(test, trace)))
            continue
        if len(messages) == len(trace.moves):
            raise Rejection("the other world has a run with these moves that no test tells apart")
        move, states = trace.moves[len(messages)], follower.later(states)
        ways = _ways(follower, states, move, frame.made(move) if isinstance(move, Handed) else None)
        if not ways:
            rivals.append(Rival(follower.run(follower.furthest(states)), messages, None))
        following.update({(*messages, message): ways[message] for message in reversed(ways)})
    return tuple(sorted(rivals, key=lambda rival: (-len(rival.messages) - (rival.test is None), rival.test is None)))


def _ways(
    follower: Follower, states: Iterable[State], move: Sent | Handed, handed: Message | None
) -> dict[Message, list[State]]:
    """The states after the move, by the message that it shows."""
    ways: defaultdict[Message, list[State]] = defaultdict(list)
    for state in states:
        if isinstance(move, Sent):
            for message, after in follower.sends(state, move.session):
                ways[message].append(after)
        elif handed is not None:
            for after in follower.receives(state, move.session, handed):
                ways[handed].append(after)
    return ways
