"""A run told in the model's own names."""

from __future__ import annotations

from collections.abc import Sequence

from sayso.model.proofs import Proof
from sayso.model.protocol import (
    Agreement,
    Claim,
    Event,
    Model,
    Partners,
    Property,
    Recv,
    Require,
    Secret,
    Send,
)
from sayso.model.runs import Attack, Run
from sayso.model.terms import Name
from sayso.model.variables import step_variables
from sayso.report.cast import players
from sayso.report.deliveries import Deliveries
from sayso.report.intruder import Intruder
from sayso.report.losses import Leak
from sayso.report.opening import Outcome, opened
from sayso.report.patterns import is_sum, is_tuple
from sayso.report.reasons import why_broken
from sayso.report.scene import Moment, Scene
from sayso.report.told import Beat, Story, Work
from sayso.report.wording import listing, steps


def tell_attack(model: Model, attack: Attack, *, proofs: bool = False) -> Story:
    if attack.trace is not None:
        from sayso.report.contrast import tell_contrast

        return tell_contrast(model, attack, proofs)
    teller = _Teller(Scene(model, attack.run, attack.goal), proofs)
    beats = teller.beats()
    leak = Work() if attack.proof is None else teller.work([attack.proof], "the secret")
    story = teller.story(beats, leak, why_broken(teller.scene))
    return opened(story, teller.deliveries.made, teller.outcome(attack.proof))


def tell_run(model: Model, label: str, run: Run) -> Story:
    """The story of a run that gets to a goal without breaking it."""
    teller = _Teller(Scene(model, run, label), with_proofs=False)
    return teller.story(teller.beats(), Work(), "")


class _Teller:
    def __init__(self, scene: Scene, with_proofs: bool) -> None:
        self.scene = scene
        self._with_proofs = with_proofs
        self._show = scene.namer.show
        self._intruder = Intruder(scene.model, scene.namer)
        self.deliveries = Deliveries(scene)

    def story(self, beats: tuple[Beat, ...], leak: Work, ending: str) -> Story:
        return Story(players(self.scene), beats, leak, ending, self.scene.namer.legend(), self.scene.world)

    def beats(self) -> tuple[Beat, ...]:
        return tuple(self._loss(told) if isinstance(told, Leak) else self._beat(told) for told in self.scene.told)

    def work(self, proofs: Sequence[Proof], whole: str) -> Work:
        shown = proofs if self._with_proofs else ()
        if not shown:
            return Work(self._intruder.deeds(proofs, whole))
        from sayso.report.lines import proof_lines

        lines = tuple(proof_lines(proof, self._show, self._intruder.origin) for proof in shown)
        return Work(self._intruder.deeds(proofs, whole), lines)

    def outcome(self, secret: Proof | None) -> Outcome:
        if secret is None:
            last = len(self.scene.told)
            return Outcome([last], f"the sessions get to step {last} with no message forged")
        if sources := self._intruder.sources([secret]):
            return Outcome(sources, f"what is sent in {steps(sources)} gives the secret away")
        return Outcome((), "what it knows from the start gives the secret away")

    def _loss(self, leak: Leak) -> Beat:
        self._intruder.get(leak.number, leak.term)
        source = f"by the loss `{leak.source.text}` of {self.scene.name(leak.session)}"
        return Beat(leak.number, leak.session, "loss", f"gets {self._show(leak.term)}", leak.source.span, aside=source)

    def _beat(self, moment: Moment) -> Beat:
        step = moment.step
        beat = Beat(moment.number, moment.move.session, "local", self.scene.text(moment), step.span)
        match step:
            case Send(anonymous=anonymous):
                self._intruder.hear(moment.number, moment.parts)
                self.deliveries.send(moment.number, moment.move.session)
                return beat._replace(kind="send", aside=self._manner(moment, anonymous))
            case Recv():
                return beat._replace(kind="recv", work=self._delivery(moment), aside=self._misreadings(moment))
            case Claim(_, asks):
                text = _claim(self.scene.short_label, asks, beat.text)
                if dishonest := self.scene.dishonest_peers(moment.move.session):
                    text += f" (not judged, as it talks to dishonest {listing(map(self._show, dishonest))})"
                return beat._replace(kind="claim", text=text)
            case Event():
                verb = "signals" if self.scene.model.language == "spdl" else "records the event"
                return beat._replace(text=f"{verb} {beat.text}")
            case _:
                from sayso.report.transactions import tell_local

                return beat._replace(text=tell_local(self.scene, moment))

    def _manner(self, moment: Moment, anonymous: bool) -> str:
        remarks = ["anonymously"] if anonymous else []
        if self.scene.model.theory.has_sums:
            from sayso.report.cancelling import cancellations

            remarks += [f"as {cancelled}" for cancelled in cancellations(self.scene, moment)]
        return ", ".join(remarks)

    def _delivery(self, moment: Moment) -> Work:
        number, session = moment.number, moment.move.session
        if sends := self._intruder.sent_in(moment.parts):
            misreading = self._misreadings(moment, only_tuples=True)
            return Work((self.deliveries.forward(number, session, sends, misreading),), forwards=True)
        self.deliveries.forge(number, session, self._intruder.sources(moment.move.proofs))
        return self.work(moment.move.proofs, "the message")

    def _misreadings(self, moment: Moment, *, only_tuples: bool = False) -> str:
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
            or (is_sum(value) and not self._intruder.sent_in(moment.parts))
            or (isinstance(value, Name) and value.text != var.name and not only_tuples)
        ]
        return f"taking {listing(taken)}" if taken else ""


def _claim(label: str, asks: Property, subject: str) -> str:
    """What the goal asks, in words that do not say that it is so."""
    match asks:
        case Secret():
            return f"claims {label}, which asks for the secrecy of {subject}"
        case Require(unique=unique):
            return f"claims {label}, which asks for an earlier {subject}{' of its own' if unique else ''}"
        case Partners():
            return f"claims {label}, which asks that its partners have taken part"
        case Agreement():
            return f"claims {label}, which asks that its partners agree on the messages"
        case _:
            return f"gets to {label}"
