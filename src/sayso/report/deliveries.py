"""How each message that a session receives differs from what an honest network would bring it."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from enum import IntEnum

from sayso.model.formulas import Part
from sayso.model.records import NamedTuple
from sayso.model.terms import Var
from sayso.report.scene import Scene
from sayso.report.wording import listing, steps


class Oddity(IntEnum):
    """The higher, the more likely it is what an attack turns on."""

    NONE = 0
    OWN_AS_DISHONEST = 1
    """A message made from scratch, for a session that has a dishonest peer. That peer might send it in any run."""
    OWN = 2
    MISMATCHED = 3
    """Forwarded between sessions that do not belong together, or read in another way than it was written."""
    REUSED_AS_DISHONEST = 4
    REUSED = 5
    DIVERTED = 6
    """Replayed, reflected, or taken out of one conversation into another."""


class Delivery(NamedTuple):
    number: int
    oddity: Oddity
    summary: str
    """A verb phrase whose subject is the intruder, and which needs no context."""


class Deliveries:
    """Follows who has talked to whom. It is told of the sends and receives of a story in their order."""

    def __init__(self, scene: Scene) -> None:
        self._scene = scene
        self.made: list[Delivery] = []
        self._senders: dict[int, int] = {}
        self._receivers: dict[int, list[int]] = {}
        self._heard_from: dict[int, list[int]] = {}
        self._answers: dict[int, list[int]] = {}
        """For each send, the sessions whose messages its sender had been forwarded."""

    def send(self, number: int, session: int) -> None:
        self._senders[number], self._receivers[number] = session, []
        self._answers[number] = list(self._heard_from.get(session, ()))

    def forward(self, number: int, session: int, sends: Sequence[int], misreading: str = "") -> str:
        """The deed for a message that each of `sends` has sent. It is put down to the one that fits best."""
        twists = {sent: self._twist(sent, session) for sent in reversed(sends)}
        sent = min(twists, key=lambda each: twists[each][0])
        oddity, twist = twists[sent]
        sender, receiver = self._scene.name(self._senders[sent]), self._scene.name(session)
        if oddity == Oddity.MISMATCHED and self._have_talked(self._senders[sent], session):
            twist = ""
        self._receivers[sent].append(session)
        self._heard_from.setdefault(session, []).append(self._senders[sent])
        summary = f"forwards to {receiver} what {sender} sent in step {sent}{twist}"
        if misreading and not oddity:
            oddity, summary = Oddity.MISMATCHED, f"{summary}, and {receiver} accepts it, {misreading}"
        self.made.append(Delivery(number, oddity, summary))
        return f"forwards step {sent}{twist}"

    def forge(self, number: int, session: int, sources: Collection[int]) -> None:
        """A message that no session has sent, for which the intruder draws on the steps `sources`."""
        scene = self._scene
        sends = sorted(step for step in sources if step in self._senders)
        peers, dishonest = scene.agents(session)[1:], scene.dishonest_peers(session)
        has_one_sender = len(peers) == 1 and len({role.name for role in scene.model.roles}) == 2
        guise = f", as if from {scene.namer.show(peers[0])}," if has_one_sender and not dishonest else ""
        summary = f"hands {scene.name(session)}{guise} a message that no session has sent"
        if sends:
            senders = listing(scene.name(self._senders[step]) for step in sends)
            summary += f", made from what {senders} sent in {steps(sends)}"
            oddity = Oddity.REUSED_AS_DISHONEST if dishonest else Oddity.REUSED
        else:
            oddity = Oddity.OWN_AS_DISHONEST if dishonest else Oddity.OWN
        self.made.append(Delivery(number, oddity, summary))

    def _twist(self, sent: int, session: int) -> tuple[Oddity, str]:
        scene, sender = self._scene, self._senders[sent]
        if sender == session:
            return Oddity.DIVERTED, ", so that it gets its own message back"
        if earlier := [other for other in self._receivers[sent] if self._same_role(other, session)]:
            return Oddity.DIVERTED, f", a replay of what {scene.name(earlier[0])} has already received"
        partners = [other for other in self._answers[sent] if self._same_role(other, session)]
        if partners and session not in partners:
            return Oddity.DIVERTED, f", which was meant for {scene.name(partners[-1])}"
        mismatch = self._mismatch(sender, session)
        return (Oddity.MISMATCHED, f", {mismatch}") if mismatch else (Oddity.NONE, "")

    def _have_talked(self, one: int, other: int) -> bool:
        return one in self._heard_from.get(other, ()) or other in self._heard_from.get(one, ())

    def _same_role(self, one: int, other: int) -> bool:
        first, second = self._scene.role(one), self._scene.role(other)
        return (first.protocol, first.name) == (second.protocol, second.name)

    def _mismatch(self, sender: int, receiver: int) -> str:
        """Two roles are taken to mean the same agent by the same parameter, unless each so names its own actor."""
        scene, show = self._scene, self._scene.namer.show
        source, target = scene.role(sender), scene.role(receiver)
        if source.protocol != target.protocol:
            return f"which belongs to protocol {source.protocol}"
        if self._same_role(sender, receiver):
            return "which comes from a session of the same role"
        if source.params[:1] == target.params[:1]:
            return ""
        meant: dict[Part, Part] = dict(zip(source.params, scene.agents(sender), strict=True))
        for param, taken in zip(target.params, scene.agents(receiver), strict=True):
            if not isinstance(param, Var) or meant.get(param, taken) == taken:
                continue
            if param == target.params[0]:
                return f"which was meant for {show(meant[param])}"
            if param == source.params[0]:
                return f"though {scene.name(receiver)} expects it from {show(taken)}"
            return f"though its sender has {show(meant[param])} as {param.name} and its receiver has {show(taken)}"
        return ""
