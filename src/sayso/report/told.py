"""A story as data. The terminal, the JSON and the page all show this one telling."""

from __future__ import annotations

from typing import TYPE_CHECKING, Final, Literal

from sayso.model.diagnostics import Span
from sayso.model.records import NamedTuple
from sayso.report.naming import Definition

if TYPE_CHECKING:
    from sayso.report.lines import ProofLine

WORLDS: Final = ("left", "right")


class Player(NamedTuple):
    """A session."""

    name: str
    actor: str
    peers: str
    """Whom it takes the other agents to be, if there are any."""
    judged: bool

    def __str__(self) -> str:
        return f"{self.name} is {self.actor}, {self.peers}" if self.peers else f"{self.name} is {self.actor}"


class Work(NamedTuple):
    """How the intruder comes by a message or a secret."""

    deeds: tuple[str, ...] = ()
    """Verb phrases, whose subject is the intruder."""
    proofs: tuple[tuple[ProofLine, ...], ...] = ()
    """One for each part, when asked for and the message is not just forwarded."""
    forwards: bool = False


class Beat(NamedTuple):
    """One numbered step."""

    number: int
    player: int
    kind: Literal["send", "recv", "local", "claim", "loss"]
    text: str
    """A message, or else a verb phrase."""
    span: Span
    work: Work = Work()
    aside: str = ""
    """What a receive takes for what, where the message does not show it, where a loss comes from, and the like."""
    decisive: bool = False
    """The story's opening is about this step."""

    def lead(self, indent: str, digits: int) -> str:
        """Its number in a list, with `>` in the indent if it is decisive."""
        return f"{indent[:-2]}{'>' if self.decisive else ' '} {self.number:{digits}}. "

    @property
    def action(self) -> str:
        action = {"send": "sends ", "recv": "receives "}.get(self.kind, "") + self.text
        return f"{action}, {self.aside}" if self.aside else action


class Row(NamedTuple):
    """What happens at one point of a privacy attack, in the left world and in the right."""

    kind: Literal["move", "unseen", "test"]
    left: str
    right: str
    """Either is empty if nothing happens in that world."""
    beat: Beat | None = None
    """For a move, its step in the attack's own world."""

    @property
    def differs(self) -> bool:
        return self.left != self.right


class Story(NamedTuple):
    players: tuple[Player, ...]
    beats: tuple[Beat, ...]
    leak: Work
    """How the intruder gets the secret, if the goal is one."""
    ending: str
    """Why the goal falls. Empty for a run that is no attack."""
    legend: tuple[Definition, ...]
    world: str = ""
    """`left` or `right`, if the model has two worlds."""
    rows: tuple[Row, ...] = ()
    """Only for a privacy attack, whose beats are the moves that the intruder sees."""
    remark: str = ""
    """What the rows leave out."""
    opening: str = ""
    """What the intruder does differently from an honest run. Empty for a run that is no attack."""

    def subject(self, beat: Beat) -> str:
        return "The intruder" if beat.kind == "loss" else self.players[beat.player].name
