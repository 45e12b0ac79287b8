"""A privacy attack, told beside the run of the other world that comes closest to it."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import zip_longest
from typing import Final, Literal

from sayso.model.formulas import Formula
from sayso.model.protocol import Model, Recv
from sayso.model.records import replace
from sayso.model.runs import Attack, Run
from sayso.model.traces import Handed, Sent, Trace
from sayso.report.cast import players
from sayso.report.deliveries import Deliveries
from sayso.report.following import Stretch, stretches
from sayso.report.intruder import Intruder
from sayso.report.lines import proof_lines
from sayso.report.naming import Namer
from sayso.report.observations import observe
from sayso.report.opening import Outcome, opened
from sayso.report.outline import key_of
from sayso.report.recipes import Recipes, drawn_on
from sayso.report.scene import Scene
from sayso.report.told import WORLDS, Beat, Row, Story, Work
from sayso.report.wording import listing, steps

_LONGEST_DEEDS: Final = 100
"""If what the intruder makes takes more characters than this, the sentence only points at the steps."""


def tell_contrast(model: Model, attack: Attack, with_proofs: bool) -> Story:
    assert attack.trace is not None
    return _Contrast(model, attack, attack.trace, with_proofs).story()


def _shared_namer(model: Model, attack: Attack, trace: Trace) -> Namer:
    """A name means the same in both columns. A `let` might not, and would hide just what differs."""
    rival = attack.rivals[0]
    defines = tuple(entry for entry in model.abbreviations if entry.params and entry in model.world(1).abbreviations)
    messages = [*(move.message for move in trace.moves), *rival.messages]
    both = Run((*attack.run.sessions, *rival.run.sessions), ())
    return Namer(replace(model, abbreviations=defines), both, [part for message in messages for part in message])


class _Contrast:
    def __init__(self, model: Model, attack: Attack, trace: Trace, with_proofs: bool) -> None:
        self._trace, self._rivals, self._with_proofs = trace, attack.rivals, with_proofs
        self._closest = attack.rivals[0]
        self._namer = _shared_namer(model, attack, trace)
        self._scene = Scene(model, attack.run, attack.goal, self._namer)
        self._other = Scene(model, self._closest.run, attack.goal, self._namer)
        self._recipes = Recipes(model, trace, self._closest.messages, self._namer)
        self._intruder = Intruder(self._scene.model, self._namer)
        self._deliveries = Deliveries(self._scene)

    def story(self) -> Story:
        rows = tuple(self._rows())
        beats = tuple(row.beat for row in rows if row.beat)
        own, other = self._scene.world, WORLDS[1 - self._trace.world]
        ending = (
            f"The intruder {self._deeds()}, and sees that {self._evidence()}, "
            f"which can happen in the {own} world but not in the {other}."
        )
        several = f"The {other} world has several runs that begin like this one. None gets further than the one shown."
        cast, legend = players(self._scene), (*self._recipes.legend(), *self._namer.legend())
        story = Story(cast, beats, Work(), ending, legend, own, rows, several if len(self._rivals) > 1 else "")
        when = f"after step {len(beats)}" if beats else "from the start"
        return opened(story, self._deliveries.made, Outcome([len(beats)], f"it can tell the worlds apart {when}"))

    def _rows(self) -> Iterator[Row]:
        own = list(stretches(self._scene, self._trace, [move.message for move in self._trace.moves]))
        other = list(stretches(self._other, self._trace, self._closest.messages))
        for index, mine in enumerate(own[:-1]):
            theirs = other[index] if index < len(other) else Stretch(())
            yield from (self._row("unseen", *pair) for pair in zip_longest(mine.unseen, theirs.unseen, fillvalue=""))
            yield self._row("move", mine.seen, theirs.seen)._replace(beat=self._beat(index, mine))
        observation = observe(self._scene, self._trace, self._closest, self._recipes)
        yield self._row("test", *observation)

    def _row(self, kind: Literal["move", "unseen", "test"], own: str, other: str) -> Row:
        return Row(kind, other, own) if self._trace.world else Row(kind, own, other)

    def _beat(self, index: int, stretch: Stretch) -> Beat:
        move, moment = self._trace.moves[index], stretch.moment
        text = self._namer.show_all(move.message)
        if isinstance(move, Sent):
            assert moment is not None
            self._intruder.hear(index + 1, move.message)
            self._deliveries.send(index + 1, moment.move.session)
            aside = "anonymously" if move.session is None else ""
            return Beat(index + 1, moment.move.session, "send", text, moment.step.span, aside=aside)
        work = self._work(index, move, stretch)
        if moment is not None:
            return Beat(index + 1, move.session, "recv", text, moment.step.span, work)
        taken = sum(step.session == move.session for step in self._scene.run.steps)
        waiting = next(step for step in self._scene.role(move.session).steps[taken:] if isinstance(step, Recv))
        return Beat(index + 1, move.session, "recv", text, waiting.span, work, "which it refuses")

    def _work(self, index: int, move: Handed, stretch: Stretch) -> Work:
        if (sent := self._forwarded(index)) is not None:
            return Work((self._deliveries.forward(index + 1, move.session, [sent]),), forwards=True)
        proofs = stretch.moment.move.proofs if stretch.moment else ()
        argued = [proof for proof in proofs if isinstance(proof.conclusion, Formula)]
        self._deliveries.forge(index + 1, move.session, drawn_on(move) | self._intruder.sources(argued))
        whole = "the assertion" if len(move.message) > 1 else "the message"
        recipes = self._recipes.message(move)
        is_own = recipes == self._namer.show_all(move.message)
        making = f"makes {'the terms' if argued else 'this'} from what it starts with"
        deeds = (
            making if is_own else f"hands over {recipes}",
            *(self._intruder.deeds(argued, whole) if argued else ()),
        )
        shown = proofs if self._with_proofs and argued else ()
        return Work(deeds, tuple(proof_lines(proof, self._namer.show, self._intruder.origin) for proof in shown))

    def _forwarded(self, index: int) -> int | None:
        """The latest step that sent just the message handed over here, in both runs shown."""
        runs = [[move.message for move in self._trace.moves], self._closest.messages]
        for earlier in reversed(range(index)):
            if isinstance(self._trace.moves[earlier], Sent) and all(
                list(map(key_of, run[earlier])) == list(map(key_of, run[index])) for run in runs if index < len(run)
            ):
                return earlier + 1
        return None

    def _deeds(self) -> str:
        handed = {n: move for n, move in enumerate(self._trace.moves) if isinstance(move, Handed)}
        if not handed:
            return "only listens" if self._trace.moves else "needs no session"
        forwarded = {n: sent for n in handed if (sent := self._forwarded(n)) is not None}
        made = [
            f"hands {self._recipes.message(move)} to {self._scene.name(move.session)} in step {n + 1}"
            for n, move in handed.items()
            if n not in forwarded
        ]
        if sum(map(len, made)) > _LONGEST_DEEDS:
            own = steps(n + 1 for n in handed if n not in forwarded)
            made = [f"makes the message{'s' if len(made) > 1 else ''} of {own}"]
        forwards = [f"forwards {steps(forwarded.values())}"] if forwarded else []
        return ", ".join([*forwards, *made] if min(handed) in forwarded else [*made, *forwards])

    def _evidence(self) -> str:
        """A run that cannot make some move needs no mention if another gets further, as the steps rule it out."""
        furthest = len(self._closest.messages)
        telling = [rival for rival in self._rivals if rival.test is not None or len(rival.messages) >= furthest]
        telling.sort(key=lambda rival: len(rival.messages))
        return listing(observe(self._scene, self._trace, rival, self._recipes).own for rival in telling)
