"""Whether a state breaks a goal."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product

from sayso.model.formulas import Part, Pred
from sayso.model.protocol import Agreement, Claim, Event, Link, Partners, Require, Secret, Step, Unreachable
from sayso.model.variables import step_parts
from sayso.model.wildcards import has_wildcards
from sayso.reference.blocks import Target
from sayso.reference.derive import Knowledge
from sayso.reference.filling import filled
from sayso.reference.matching import Values, row_matches
from sayso.reference.sessions import Cast, Instance


@dataclass(frozen=True, slots=True)
class State:
    """A run so far."""

    progress: tuple[int, ...]
    """How many steps each session has taken."""
    values: Values
    table: tuple[Pred, ...]
    knowledge: Knowledge
    history: tuple[tuple[int, int], ...] = ()
    """Each move, as (session, step)."""


def has_claimed(target: Target, state: State) -> bool:
    return target.place is None or state.progress[0] > target.place[1]


def is_broken(target: Target, cast: Cast, state: State) -> bool:
    """For a state in which the judged session has made its claim."""
    asks = target.asks
    if target.place is not None and not isinstance(asks, Unreachable):
        claim = cast.sessions[0].steps[target.place[1]]
        asks = claim.asks if isinstance(claim, Claim) else asks
    match asks:
        case Secret(part):
            return state.knowledge.derives(filled(part, state.values))
        case Require():
            return _lacks_event(target.label, asks, cast, state)
        case Partners(agents, roles, same_peers):
            peers = set(cast.sessions[0].agents)
            active = [s for s, taken in zip(cast.sessions, state.progress, strict=True) if taken and s.role in roles]
            actors = [s.agents[0] for s in active if not same_peers or set(s.agents) == peers]
            return any(filled(agent, state.values) not in actors for agent in agents)
        case Agreement():
            started = {s.role for s, taken in zip(cast.sessions, state.progress, strict=True) if taken}
            return not (started.issuperset(asks.present) and any(_agreements(asks, cast, state)))
    return isinstance(asks, Unreachable)


def _taken(cast: Cast, state: State) -> Iterator[tuple[Instance, Step]]:
    return ((cast.sessions[session], cast.sessions[session].steps[step]) for session, step in state.history)


def _lacks_event(label: str, asks: Require, cast: Cast, state: State) -> bool:
    events = [filled(step.event, state.values) for _, step in _taken(cast, state) if isinstance(step, Event)]
    claims = [
        filled(step_parts(step)[0], state.values)
        for session, step in _taken(cast, state)
        if isinstance(step, Claim) and step.label == label and all(a.origin != "dishonest" for a in session.agents)
    ]
    wanted = filled(asks.event, state.values)
    if has_wildcards(wanted):
        met = sum(next(row_matches(wanted, event, {}), None) is not None for event in events)
    else:
        met = sum(asks.accepts(wanted, event) for event in events)
    return met < (claims.count(wanted) if asks.unique else 1)


def _agreements(asks: Agreement, cast: Cast, state: State) -> Iterator[bool]:
    """For each choice of a session per role, whether every link holds."""
    kept = kept_links(asks, cast, state)
    roles = list(dict.fromkeys(end[0] for link in asks.links for end in (link.send, link.recv)))
    for choice in product(range(len(cast.sessions)), repeat=len(roles)):
        session = dict(zip(roles, choice, strict=True))
        if session.get(cast.sessions[0].role, 0) == 0:
            yield all((link, session[link.send[0]], session[link.recv[0]]) in kept for link in asks.links)


def kept_links(asks: Agreement, cast: Cast, state: State) -> frozenset[tuple[Link, int, int]]:
    """Each link that holds between two sessions, with the sender and the receiver."""

    def ends(place: tuple[int, int]) -> Iterator[tuple[int, int, list[Part]]]:
        for time, (session, step) in enumerate(state.history):
            if (cast.sessions[session].role, step) == place:
                parts = step_parts(cast.sessions[session].steps[step])
                yield time, session, [filled(part, state.values) for part in parts]

    return frozenset(
        (link, sender, receiver)
        for link in asks.links
        for (sent, sender, message), (received, receiver, other) in product(ends(link.send), ends(link.recv))
        if message == other and (sent < received or not asks.ordered)
    )
