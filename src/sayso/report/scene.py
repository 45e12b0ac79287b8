"""A run with its steps made ground and numbered, as the story and the reason for an attack both need it."""

from __future__ import annotations

from sayso.model.formulas import Part, Pred, instantiate
from sayso.model.protocol import Claim, Event, Knows, Model, Recv, Require, Role, Secret, Send, Step
from sayso.model.records import NamedTuple
from sayso.model.runs import Lose, Move, Run
from sayso.model.terms import Name
from sayso.report.losses import Leak, source_of
from sayso.report.naming import Namer
from sayso.report.ordering import told_order
from sayso.report.told import WORLDS


class Moment(NamedTuple):
    """A step that the story tells."""

    number: int
    move: Move
    step: Step
    parts: tuple[Part, ...]
    """The step's message, event or secret, with the session's values."""


class Scene:
    def __init__(self, model: Model, run: Run, label: str, namer: Namer | None = None) -> None:
        """The run of a privacy goal keeps its order, which is that of the trace."""
        self.world = WORLDS[run.world] if model.privacy else ""
        model = model.world(run.world)
        self.model, self.run, self.label = model, run, label
        self.told: list[Moment | Leak] = []
        taken = [0] * len(run.sessions)
        for move in run.moves if model.goal(label).privacy else told_order(model, run, label):
            number, session = len(self.told) + 1, move.session
            if isinstance(move, Lose):
                self.told.append(Leak(number, session, move.term, source_of(model, label, run, move, taken[session])))
                continue
            taken[session] += 1
            if self._is_told(move, step := self.role(session).steps[move.step]):
                self.told.append(Moment(number, move, step, self._parts(session, step)))
        self.moments = [entry for entry in self.told if isinstance(entry, Moment)]
        self.leaks = [entry for entry in self.told if isinstance(entry, Leak)]
        parts = [part for moment in self.moments for part in moment.parts]
        self.namer = namer or Namer(model, run, [*parts, *(leak.term for leak in self.leaks)])

    def role(self, session: int) -> Role:
        return self.model.roles[self.run.sessions[session].role]

    def name(self, session: int) -> str:
        """A session carries the same number as the names that it makes."""
        return f"{self.role(session).name}#{session + 1}"

    def ground(self, session: int, part: Part) -> Part:
        return instantiate(part, self.run.sessions[session].values)

    def agents(self, session: int) -> list[Part]:
        """The session's actor, then its peers."""
        return [self.ground(session, param) for param in self.role(session).params]

    def dishonest_peers(self, session: int) -> list[Part]:
        """A session that has one is not judged."""
        return [agent for agent in self.agents(session) if isinstance(agent, Name) and agent.origin == "dishonest"]

    def text(self, moment: Moment) -> str:
        """The parts of a moment as its language writes them."""
        if self.model.language != "spdl":
            return self.namer.show_all(moment.parts)
        match moment.parts:
            case [Pred(name, (runner, committer, data))]:
                route = f"from {self.namer.show(runner)} as {name.split('.')[-2]} to {self.namer.show(committer)}"
                return f"Running {route} on {self.namer.show_items(data)}"
            case _:
                return ", ".join(map(self.namer.show_items, moment.parts))

    @property
    def short_label(self) -> str:
        """SPDL's labels begin with the protocol and the role, which the session already gives."""
        return self.label.split(",", 2)[-1]

    def _parts(self, session: int, step: Step) -> tuple[Part, ...]:
        match step:
            case Send(message) | Recv(message):
                return tuple(self.ground(session, part) for part in message)
            case Event(part) | Claim(_, Secret(part) | Require(part)):
                return (self.ground(session, part),)
            case _:
                return ()

    def _is_told(self, move: Move, step: Step) -> bool:
        if isinstance(step, Claim):
            counts_all = isinstance(step.asks, Require) and step.asks.unique
            return step.label == self.label and (counts_all or move.session == self.run.judged)
        return not isinstance(step, Knows)
