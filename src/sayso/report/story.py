"""A run told in the model's own names. The terminal, the JSON and the page all show this one telling."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

from sayso.model.diagnostics import Span
from sayso.model.formulas import Eq, Formula, Member, Part, instantiate
from sayso.model.proofs import Proof
from sayso.model.protocol import (
    Assert,
    Choose,
    Claim,
    Delete,
    Deny,
    Event,
    Insert,
    Model,
    Operation,
    Recv,
    Require,
    Secret,
    Send,
    Transaction,
)
from sayso.model.runs import Attack, Run
from sayso.model.terms import Name, Var
from sayso.report.intruder import Intruder
from sayso.report.naming import Definition
from sayso.report.outline import ProofLine, proof_lines
from sayso.report.reasons import why_broken
from sayso.report.scene import Moment, Scene
from sayso.report.wording import listing


@dataclass(frozen=True, slots=True)
class Player:
    """A session."""

    name: str
    casting: str
    """Who acts in it, and whom it takes its peers to be."""
    judged: bool


@dataclass(frozen=True, slots=True)
class Work:
    """How the intruder comes by a message or a secret."""

    deeds: tuple[str, ...] = ()
    """Verb phrases, whose subject is the intruder."""
    proofs: tuple[tuple[ProofLine, ...], ...] = ()
    """One for each part, when asked for and the message is not just forwarded."""
    forwards: bool = False


@dataclass(frozen=True, slots=True)
class Beat:
    """One numbered step."""

    number: int
    player: int
    kind: Literal["send", "recv", "local", "claim"]
    text: str
    """A message, or else a verb phrase."""
    span: Span
    work: Work = Work()

    @property
    def action(self) -> str:
        return {"send": "sends ", "recv": "receives "}.get(self.kind, "") + self.text


@dataclass(frozen=True, slots=True)
class Story:
    players: tuple[Player, ...]
    beats: tuple[Beat, ...]
    leak: Work
    """How the intruder gets the secret, if the goal is one."""
    ending: str
    """Why the goal falls. Empty for a run that is no attack."""
    legend: tuple[Definition, ...]


def tell_attack(model: Model, attack: Attack, *, proofs: bool = False) -> Story:
    teller = _Teller(Scene(model, attack.run, attack.goal), proofs)
    beats = teller.beats()
    leak = Work() if attack.proof is None else teller.work([attack.proof], "the secret")
    return Story(teller.players(), beats, leak, why_broken(teller.scene), teller.legend())


def tell_run(model: Model, label: str, run: Run) -> Story:
    """The story of a run that gets to a goal without breaking it."""
    teller = _Teller(Scene(model, run, label), with_proofs=False)
    return Story(teller.players(), teller.beats(), Work(), "", teller.legend())


class _Teller:
    def __init__(self, scene: Scene, with_proofs: bool) -> None:
        self.scene = scene
        self._with_proofs = with_proofs
        self._show = scene.namer.show
        self._intruder = Intruder(scene.model, scene.namer)

    def players(self) -> tuple[Player, ...]:
        scene = self.scene
        sessions = range(len(scene.run.sessions))
        return tuple(Player(scene.name(n), self._casting(n), n == scene.run.judged) for n in sessions)

    def beats(self) -> tuple[Beat, ...]:
        return tuple(map(self._beat, self.scene.moments))

    def work(self, proofs: Sequence[Proof], whole: str) -> Work:
        shown = proofs if self._with_proofs else ()
        lines = tuple(proof_lines(proof, self._show, self._intruder.origin) for proof in shown)
        return Work(self._intruder.deeds(proofs, whole), lines)

    def legend(self) -> tuple[Definition, ...]:
        namer = self.scene.namer
        made_up = [
            Definition(self._show(name), "a value that the intruder makes up")
            for name in namer.atoms
            if name.origin == "intruder"
        ]
        return (*namer.legend(), *made_up)

    def _casting(self, session: int) -> str:
        role = self.scene.role(session)
        actor, *agents = self.scene.agents(session)
        text = f"run by {self._show(actor)}"
        if len({other.protocol for other in self.scene.model.roles}) > 1:
            text += f" in {role.protocol}"
        peers = [self._peer(param, agent) for param, agent in zip(role.params[1:], agents, strict=True)]
        return f"{text}, with {listing(peers)}" if peers else text

    def _peer(self, param: Var | Name, agent: Part) -> str:
        text = self._show(agent)
        if isinstance(agent, Name) and agent.origin == "dishonest":
            text = f"dishonest {text}"
        return f"{text} as {param.name}" if isinstance(param, Var) else text

    def _beat(self, moment: Moment) -> Beat:
        parts, step = self.scene.parts(moment), moment.step
        beat = Beat(moment.number, moment.move.session, "local", self.scene.namer.show_all(parts), step.span)
        match step:
            case Send():
                self._intruder.hear(moment.number, parts)
                return replace(beat, kind="send")
            case Recv():
                if (sent := self._intruder.sent_in(parts)) is not None:
                    return replace(beat, kind="recv", work=Work((f"forwards step {sent}",), forwards=True))
                return replace(beat, kind="recv", work=self.work(moment.move.proofs, "the message"))
            case Claim(label, Secret()):
                return replace(beat, kind="claim", text=f"claims {label}: {beat.text} is secret")
            case Claim(label, Require()):
                return replace(beat, kind="claim", text=f"claims {label}: {beat.text} has happened")
            case Claim(label):
                return replace(beat, kind="claim", text=f"gets to {label}")
            case Event():
                return replace(beat, text=f"records the event {beat.text}")
            case Choose(var):
                return replace(beat, text=f"chooses {var.name} = {self._show(self.scene.ground(beat.player, var))}")
            case _:
                assert isinstance(step, Transaction)
                return replace(beat, text=", then ".join(self._operation(beat.player, op) for op in step.operations))

    def _operation(self, session: int, operation: Operation) -> str:
        match operation:
            case Insert(row):
                return f"inserts {self._show(self.scene.ground(session, row))}"
            case Delete(row):
                return f"deletes {self._show(self.scene.ground(session, row))}"
            case Assert(formula):
                return f"checks {self._condition(session, formula, ())}"
            case Deny(formula, wildcards):
                return f"rules out {self._condition(session, formula, wildcards)}"

    def _condition(self, session: int, formula: Formula, wildcards: tuple[Var, ...]) -> str:
        """A compared variable keeps its name, as `question = low` says more than `low = low`."""
        values = dict(self.scene.run.sessions[session].values)
        compared = formula.left if isinstance(formula, Eq) else formula.term if isinstance(formula, Member) else None
        value = values.pop(compared, None) if isinstance(compared, Var) else None
        for wildcard in wildcards:
            values.pop(wildcard, None)
        shown = instantiate(formula, values)
        if compared is None or value is None or (isinstance(shown, Eq) and shown.right == value):
            return self._show(shown)
        return f"{self._show(shown)} ({self._show(compared)} is {self._show(value)})"
