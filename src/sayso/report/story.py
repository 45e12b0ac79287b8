"""A run told in the model's own names. The terminal, the JSON and the page all show this one telling."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Literal, NamedTuple

from sayso.model.diagnostics import Span
from sayso.model.formulas import Part
from sayso.model.proofs import Proof
from sayso.model.protocol import (
    Agreement,
    Choose,
    Claim,
    Event,
    Model,
    Partners,
    Property,
    Recv,
    Require,
    Secret,
    Send,
    Transaction,
)
from sayso.model.runs import Attack, Run
from sayso.model.terms import Name, Var
from sayso.model.variables import step_variables
from sayso.report.intruder import Intruder
from sayso.report.lines import ProofLine, proof_lines
from sayso.report.losses import Leak
from sayso.report.naming import Definition
from sayso.report.patterns import is_sum, is_tuple
from sayso.report.reasons import why_broken
from sayso.report.scene import Moment, Scene
from sayso.report.transactions import tell_transaction
from sayso.report.wording import listing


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
    """What a receive takes for what, where the message does not show it, or where a loss comes from."""

    @property
    def action(self) -> str:
        action = {"send": "sends ", "recv": "receives "}.get(self.kind, "") + self.text
        return f"{action}, {self.aside}" if self.aside else action


class Story(NamedTuple):
    players: tuple[Player, ...]
    beats: tuple[Beat, ...]
    leak: Work
    """How the intruder gets the secret, if the goal is one."""
    ending: str
    """Why the goal falls. Empty for a run that is no attack."""
    legend: tuple[Definition, ...]

    def subject(self, beat: Beat) -> str:
        return "The intruder" if beat.kind == "loss" else self.players[beat.player].name


def tell_attack(model: Model, attack: Attack, *, proofs: bool = False) -> Story:
    teller = _Teller(Scene(model, attack.run, attack.goal), proofs)
    beats = teller.beats()
    leak = Work() if attack.proof is None else teller.work([attack.proof], "the secret")
    players, ending = teller.players(), why_broken(teller.scene)
    return Story(players, beats, leak, ending, teller.scene.namer.legend())


def tell_run(model: Model, label: str, run: Run) -> Story:
    """The story of a run that gets to a goal without breaking it."""
    teller = _Teller(Scene(model, run, label), with_proofs=False)
    return Story(teller.players(), teller.beats(), Work(), "", teller.scene.namer.legend())


class _Teller:
    def __init__(self, scene: Scene, with_proofs: bool) -> None:
        self.scene = scene
        self._with_proofs = with_proofs
        self._show = scene.namer.show
        self._intruder = Intruder(scene.model, scene.namer)

    def players(self) -> tuple[Player, ...]:
        return tuple(map(self._player, range(len(self.scene.run.sessions))))

    def beats(self) -> tuple[Beat, ...]:
        return tuple(self._loss(told) if isinstance(told, Leak) else self._beat(told) for told in self.scene.told)

    def work(self, proofs: Sequence[Proof], whole: str) -> Work:
        shown = proofs if self._with_proofs else ()
        lines = tuple(proof_lines(proof, self._show, self._intruder.origin) for proof in shown)
        return Work(self._intruder.deeds(proofs, whole), lines)

    def _player(self, session: int) -> Player:
        role, judged = self.scene.role(session), self.scene.run.judged
        actor, *agents = self.scene.agents(session)
        elsewhere = judged is not None and role.protocol != self.scene.role(judged).protocol
        peers = [self._peer(param, agent) for param, agent in zip(role.params[1:], agents, strict=True)]
        return Player(
            self.scene.name(session),
            f"run by {self._show(actor)}{f' in protocol {role.protocol}' if elsewhere else ''}",
            f"with {listing(peers)}" if peers else "",
            session == judged,
        )

    def _peer(self, param: Var | Name, agent: Part) -> str:
        text = self._show(agent)
        if isinstance(agent, Name) and agent.origin == "dishonest":
            text = f"dishonest {text}"
        return f"{text} as {param.name}" if isinstance(param, Var) else text

    def _loss(self, leak: Leak) -> Beat:
        self._intruder.get(leak.number, leak.term)
        source = f"by the loss `{leak.source.text}` of {self.scene.name(leak.session)}"
        return Beat(leak.number, leak.session, "loss", f"gets {self._show(leak.term)}", leak.source.span, aside=source)

    def _beat(self, moment: Moment) -> Beat:
        step = moment.step
        beat = Beat(moment.number, moment.move.session, "local", self.scene.text(moment), step.span)
        values = self.scene.run.sessions[beat.player].values
        match step:
            case Send():
                self._intruder.hear(moment.number, moment.parts)
                return beat._replace(kind="send")
            case Recv():
                return beat._replace(kind="recv", work=self._delivery(moment), aside=self._misreadings(moment))
            case Claim(_, asks):
                return beat._replace(kind="claim", text=_claim(self.scene.short_label, asks, beat.text))
            case Event():
                verb = "signals" if self.scene.model.language == "spdl" else "records the event"
                return beat._replace(text=f"{verb} {beat.text}")
            case Choose(var):
                return beat._replace(text=f"chooses {var.name} = {self._show(values[var])}")
            case _:
                assert isinstance(step, Transaction)
                return beat._replace(text=tell_transaction(step, values, self._show))

    def _delivery(self, moment: Moment) -> Work:
        sent = self._intruder.sent_in(moment.parts)
        if sent is None:
            return self.work(moment.move.proofs, "the message")
        return Work((f"forwards step {sent}",), forwards=True)

    def _misreadings(self, moment: Moment) -> str:
        """A variable without a sort may take in several fields, a sum or another kind of name, as in a type flaw."""
        session, step = moment.move.session, moment.step
        assert isinstance(step, Recv)
        before = self.scene.role(session).steps[: moment.move.step]
        bound = {var for earlier in before for var in step_variables(earlier)}
        taken = [
            f"{self._show(value)} as {var.name}"
            for var in step_variables(step)
            if var.sort is None and var not in bound and var not in step.message
            if is_tuple(value := self.scene.ground(session, var))
            or (is_sum(value) and self._intruder.sent_in(moment.parts) is None)
            or (isinstance(value, Name) and value.text != var.name)
        ]
        return f"taking {listing(taken)}" if taken else ""


def _claim(label: str, asks: Property, subject: str) -> str:
    match asks:
        case Secret():
            return f"claims {label}: the intruder cannot derive {subject}"
        case Require(unique=unique):
            return f"claims {label}: {subject} has happened{' for it alone' if unique else ''}"
        case Partners() | Agreement():
            return f"claims {label}"
        case _:
            return f"gets to {label}"
