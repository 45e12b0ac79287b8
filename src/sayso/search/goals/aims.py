"""What it takes to break each kind of goal.

Every step of a pattern comes before the claim. So once a pattern holds what a goal asks for, all its runs do, and
the branch ends; and if it never does, filling its free variables with distinct names gives an attack.
"""

from __future__ import annotations

from typing import final

from sayso.model.protocol import Agreement, Link, Partners, Property, Require, Secret
from sayso.search.goals.signals import Unsignalled
from sayso.search.rules import Branch
from sayso.search.sessions.supply import Instance, Supply
from sayso.search.state.cells import Cell, contains, same
from sayso.search.state.order import Node
from sayso.search.state.pattern import Need, Option, Pattern, Session, Step

Places = tuple[tuple[int, int], ...]


def steps_at(instance: Instance, places: Places) -> list[Step]:
    """The distinct steps of a session at any of these places."""
    steps = instance.session.places
    return list(dict.fromkeys(steps[place] for place in places if place in steps))


def judge(pattern: Pattern, step: Step) -> bool:
    """Bring a session with honest parameters to a step."""
    honest = pattern.vocabulary.honest
    return pattern.take(step) and all(pattern.bindings.narrow(param, honest) for param in step.session.params)


@final
class Begin(Option):
    """Start a pattern at a claim, or at a step that is only to be reached."""

    def __init__(self, supply: Supply, step: Step, asks: Property | None, places: Places, is_last: bool) -> None:
        self.supply = supply
        self.step = step
        self.asks = asks
        self.places = places
        self.is_last = is_last
        """Its session has losses of its own, so no other claim can take its place as the one that breaks the goal."""

    def apply(self, pattern: Pattern) -> bool:
        asks, step = self.asks, self.step
        if not judge(pattern, step):
            return False
        if isinstance(asks, Secret):
            leak = self.supply.instance(step.session).secrets.get(step)
            if leak is not None and asks.so_far:
                pattern.order.link(leak, step)
            return leak is not None and pattern.impose(leak)
        if isinstance(asks, Require) and asks.loose:
            pattern.needs.append(Unsignalled(_content(step), []))
        elif isinstance(asks, Require):
            pattern.needs.append(Outnumber(self.supply, [step], self.places if asks.unique else (), self.is_last))
        elif isinstance(asks, Partners):
            pattern.needs.append(Alone(step, asks))
        elif isinstance(asks, Agreement):
            pattern.needs.append(Disagree(step.session, asks))
        return True


@final
class Leak(Option):
    """Start a pattern at a secret outside every role."""

    def __init__(self, leak: Step) -> None:
        self.leak = leak

    def apply(self, pattern: Pattern) -> bool:
        return pattern.impose(self.leak)


def _content(step: Step) -> Cell:
    assert step.content is not None
    return step.content


def _claimed(step: Step) -> Cell:
    assert step.claimed is not None
    return step.claimed


@final
class Outnumber(Need):
    """The claims outnumber the events that they require. More may join at `places`."""

    def __init__(self, supply: Supply, claims: list[Step], places: Places, first_is_last: bool) -> None:
        super().__init__()
        self.supply = supply
        self.claims = claims
        self.places = places
        self.first_is_last = first_is_last

    def options(self, pattern: Pattern) -> list[Option] | None:
        wanted = _content(self.claims[0])
        events = 0
        for step in pattern.steps:
            if step.is_event and pattern.bindings.is_instance(wanted, _content(step)):
                events += 1
        if events < len(self.claims):
            return None
        return [
            Join(self, step)
            for instance in self.supply.available(pattern)
            for step in steps_at(instance, self.places)
            if step not in self.claims
            and instance.session.can_reach(step)
            and pattern.bindings.unifiable(_claimed(step), _claimed(self.claims[0]))
        ]

    def compared(self, pattern: Pattern) -> list[Cell]:
        wanted = _content(self.claims[0])
        events = [_content(step) for step in pattern.steps if step.is_event]
        rivals = [event for event in events if pattern.bindings.unifiable(event, wanted)]
        return [wanted, *rivals] if rivals else []


@final
class Join(Option):
    def __init__(self, need: Outnumber, claim: Step) -> None:
        self.need = need
        self.claim = claim

    def apply(self, pattern: Pattern) -> bool:
        need = self.need
        pattern.finish(need)
        pattern.needs.append(Outnumber(need.supply, [*need.claims, self.claim], need.places, need.first_is_last))
        return (
            judge(pattern, self.claim)
            and pattern.bindings.unify(_claimed(self.claim), _claimed(need.claims[0]))
            and (not need.first_is_last or pattern.order.add(self.claim, need.claims[0]))
        )

    def rules(self, pattern: Pattern) -> list[Branch]:
        return [Branch.ANOTHER_CLAIM]


@final
class Alone(Need):
    """Some agent has no session of the kind that the claim expects."""

    def __init__(self, claim: Step, asks: Partners) -> None:
        super().__init__()
        self.peers = claim.session.params
        self.agents = claim.agents
        self.places = [(role, 0) for role in asks.roles]
        self.same_peers = asks.same_peers

    def options(self, pattern: Pattern) -> list[Option] | None:
        for agent in self.agents:
            if not any(self._is_partner(session, agent) for session in pattern.sessions):
                return None
        return []

    def _is_partner(self, session: Session, agent: Cell) -> bool:
        if not same(session.params[0], agent) or not any(place in session.places for place in self.places):
            return False
        return not self.same_peers or (
            all(contains(self.peers, param) for param in session.params)
            and all(contains(session.params, peer) for peer in self.peers)
        )


@final
class Disagree(Need):
    """Every choice of partners has a link whose ends differ or, if order counts, come in the wrong order."""

    def __init__(self, judged: Session, asks: Agreement) -> None:
        super().__init__()
        self.judged = judged
        self.links: list[Link] = list(asks.links)
        self.ordered = asks.ordered
        self.present = asks.present

    def options(self, pattern: Pattern) -> list[Option] | None:
        for role in self.present:
            if not any((role, 0) in session.places for session in pattern.sessions):
                return None
        matched: list[tuple[Step, Step]] = []
        if not self._cast(pattern, {self.judged.role: self.judged}, matched):
            return None
        if not self.ordered:
            return []
        return [Hasten(recv, send) for send, recv in matched if not pattern.order.precedes(send, recv)]

    def _cast(self, pattern: Pattern, cast: dict[int, Session], matched: list[tuple[Step, Step]]) -> bool:
        """Extend the choice of a session per role until every link is matched."""
        if len(matched) == len(self.links):
            return True
        link = self.links[len(matched)]
        for send in _taken(pattern, link.send, cast):
            with_sender = {**cast, send.session.role: send.session}
            for recv in _taken(pattern, link.recv, with_sender):
                if same(_content(send), _content(recv)) and not (self.ordered and pattern.order.precedes(recv, send)):
                    matched.append((send, recv))
                    if self._cast(pattern, {**with_sender, recv.session.role: recv.session}, matched):
                        return True
                    matched.pop()
        return False


def _taken(pattern: Pattern, place: tuple[int, int], cast: dict[int, Session]) -> list[Step]:
    found = []
    for session in pattern.sessions:
        step = session.places.get(place)
        if step is not None and step.taken and cast.get(session.role, session) is session:
            found.append(step)
    return found


@final
class Hasten(Option):
    def __init__(self, recv: Node, send: Node) -> None:
        self.recv = recv
        self.send = send

    def apply(self, pattern: Pattern) -> bool:
        return pattern.order.add(self.recv, self.send)

    def rules(self, pattern: Pattern) -> list[Branch]:
        return [Branch.EARLY_RECEIVE]
