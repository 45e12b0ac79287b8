"""A run cut up at the moves that the intruder sees."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator, Sequence

from sayso.model.formulas import Message
from sayso.model.protocol import Choose, Recv, Send, Transaction
from sayso.model.records import NamedTuple
from sayso.model.traces import Handed, Trace
from sayso.report.scene import Moment, Scene
from sayso.report.transactions import tell_local


class Stretch(NamedTuple):
    """A move of the trace as one run makes it, after the unseen steps that lead up to it."""

    unseen: tuple[str, ...]
    seen: str = ""
    """Empty for the last stretch, which has what the run does after its last move."""
    moment: Moment | None = None
    """None if the message is refused."""


def stretches(scene: Scene, trace: Trace, messages: Sequence[Message]) -> Iterator[Stretch]:
    """`messages` are the run's own, for as many moves as it makes."""
    rest = deque(moment for moment in scene.moments if isinstance(moment.step, Send | Recv | Choose | Transaction))

    def unseen(length: int) -> tuple[str, ...]:
        moments = [rest.popleft() for _ in range(length)]
        return tuple(f"{scene.name(moment.move.session)} {tell_local(scene, moment)}" for moment in moments)

    for move, message in zip(trace.moves, messages, strict=False):
        ahead = next((n for n, moment in enumerate(rest) if isinstance(moment.step, Send | Recv)), len(rest))
        text = scene.namer.show_all(message)
        # A session that refuses a message stops, so it took this one exactly if its receive comes next.
        if isinstance(move, Handed) and (ahead == len(rest) or rest[ahead].move.session != move.session):
            own = max((n + 1 for n in range(ahead) if rest[n].move.session == move.session), default=0)
            yield Stretch(unseen(own), f"{scene.name(move.session)} refuses {text}, and stops")
            continue
        before, moment = unseen(ahead), rest.popleft()
        verb = "receives" if isinstance(move, Handed) else "anonymously sends" if move.session is None else "sends"
        yield Stretch(before, f"{scene.name(moment.move.session)} {verb} {text}", moment)
    yield Stretch(unseen(len(rest)))
