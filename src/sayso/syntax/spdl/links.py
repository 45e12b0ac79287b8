"""Which send is meant for which receive, and which of those pairs come before a claim."""

from __future__ import annotations

from sayso.model.protocol import Link, Recv, Send
from sayso.syntax.spdl.draft import Draft
from sayso.syntax.spdl.notes import Notes
from sayso.syntax.suggest import did_you_mean

Place = tuple[int, int]
"""(index of role, index of step)"""


def is_loose(label: str) -> bool:
    """A label with `!` needs no counterpart, and no claim compares its two ends."""
    return label.startswith("!")


class Links:
    def __init__(self, drafts: list[Draft], notes: Notes) -> None:
        self._drafts = drafts
        self._notes = notes
        sends, receives = self._places(Send), self._places(Recv)
        self.send_of: dict[Place, Place] = {place: sends[key] for key, place in receives.items() if key in sends}
        """For each receive that has one, the send of its protocol with the same label."""
        for (protocol, label), (role, step) in receives.items():
            if (protocol, label) not in sends and not is_loose(label):
                unheard = [key[1] for key in sends if key[0] == protocol and key not in receives]
                otherwise = f"add `send_{label}`, or write `recv_!{label}` if only the intruder sends this message"
                message = f"protocol `{protocol}` has no send with the label `{label}`"
                notes.error(drafts[role].steps[step].span, message, did_you_mean(label, unheard, otherwise))

    def _places(self, kind: type[Send | Recv]) -> dict[tuple[str, str], Place]:
        places: dict[tuple[str, str], Place] = {}
        for role, draft in enumerate(self._drafts):
            for index, label in draft.labels.items():
                step = draft.steps[index]
                if not isinstance(step, kind):
                    continue
                first = places.setdefault((draft.protocol.name.text, label), (role, index))
                if first != (role, index):
                    line = self._drafts[first[0]].steps[first[1]].span.line
                    message = f"the label `{label}` is used twice, here and on line {line}"
                    self._notes.error(step.span, message, "give each message a label of its own: one send, one recv")
        return places

    def preceding(self, claim: Place) -> list[Link]:
        """The messages that lead up to a claim."""
        links: list[Link] = []
        covered: dict[int, int] = {}
        pending = [claim]
        while pending:
            role, end = pending.pop()
            for step in range(covered.get(role, 0), end):
                if (send := self.send_of.get((role, step))) is not None:
                    pending.append(send)
                    links.append(Link(send, (role, step)))
            covered[role] = max(covered.get(role, 0), end)
        return sorted(links, key=lambda link: (link.send[1] + link.recv[1], link.recv))
