"""Whether a lead can derive the assertions of a message. The logic decides that for the variables as new names."""

from __future__ import annotations

from typing import Final, final

from sayso.model.formulas import Formula, Part, Says, children
from sayso.model.skeletons import filled, hole
from sayso.model.terms import Bound
from sayso.search.privacy.assertions.cases import MOST_CASES, Cases
from sayso.search.privacy.assertions.formulas import Agenda, Scope
from sayso.search.privacy.assertions.views import View
from sayso.search.privacy.assertions.ways import Ways
from sayso.search.privacy.intruder.frames import Frame
from sayso.search.privacy.intruder.splitting import Splitter
from sayso.search.privacy.roles.positions import Shape
from sayso.search.privacy.space import Space
from sayso.search.privacy.states import Move
from sayso.search.privacy.terms.nodes import Node

NO: Final = 0
"""For no recipes that this branch allows."""
DOUBTFUL: Final = 1
YES: Final = 2


@final
class Handing:
    def __init__(self, space: Space, splitter: Splitter) -> None:
        self.space = space
        self.splitter = splitter
        self.verdicts: dict[tuple[int, Frame, Move], int] = {}

    def verdict(self, world: int, frame: Frame, earlier: list[Move], move: Move) -> int:
        if (world, frame, move) not in self.verdicts:
            sent = list(dict.fromkeys([(m.shape, frame.value(m.recipes)) for m in earlier[1:] if not m.receives]))
            message, verdict = frame.value(move.recipes), YES
            for part, skeleton in enumerate(move.shape.skeletons):
                if isinstance(skeleton, Formula) and not self._follows(world, sent, move.shape, part, message):
                    verdict = min(verdict, self._seek(frame, sent, move, part, skeleton))
                if verdict == NO:
                    break
            self.verdicts[world, frame, move] = verdict
        return self.verdicts[world, frame, move]

    def _follows(self, world: int, sent: list[tuple[Shape, Node]], shape: Shape, part: int, message: Node) -> bool:
        space = self.space
        terms = message.symbol.apply(_terms(shape, part, message))
        key = world, space.logic, frozenset(sent), shape, part, terms
        if key not in space.answers:
            given = [self._part(other, n, held) for other, held in sent for n in range(len(other.skeletons))]
            goal = self._part(shape, part, message)
            space.answers[key] = space.follows(space.model.world(world), space.logic, given, goal)
        return space.answers[key]

    def _part(self, shape: Shape, part: int, message: Node) -> Part:
        return filled(shape.skeletons[part], [self.space.store.term(term) for term in _terms(shape, part, message)])

    def _seek(self, frame: Frame, sent: list[tuple[Shape, Node]], move: Move, part: int, goal: Formula) -> int:
        """Split on all that could make the goal follow."""
        splitter, message = self.splitter, frame.value(move.recipes)
        mask = frame.mask | message.mask
        for shape, held in sent:
            mask |= held.mask if shape.asserts else 0
        if not mask:
            return NO
        view = View(splitter, frame, move.known)
        known: Agenda = []
        speakers: dict[Node, None] = {}
        for shape, held in sent:
            speakers.update(dict.fromkeys([held.args[index] for index in shape.speakers]))
            for index, skeleton in enumerate(shape.skeletons):
                if isinstance(skeleton, Formula):
                    known.append((skeleton, _scope([view.of(term) for term in _terms(shape, index, held)])))
        first, terms = move.shape.starts[part], list(_terms(move.shape, part, message))
        for index, term in enumerate(terms):
            owner = splitter.owner(frame, term) if first + index in move.shape.speakers else None
            terms[index] = view.of(term if owner is None else owner)
        agents = [each for each in speakers if splitter.is_agent(frame, each)] if _spells_speaker(goal) else []
        for agent in agents:
            view.of(splitter.store.agent_key(agent))
        cases = Cases(view, self.space.logic == "extended", known)
        is_complete = cases.count <= MOST_CASES
        for case in cases.found:
            ways = Ways(view, case, agents)
            ways.prove([(goal, _scope([case.image(term) for term in terms]))], {}, splitter.unused)
            if cases.count and not ways.refute():
                is_complete = False
        return NO if is_complete else DOUBTFUL


def _terms(shape: Shape, part: int, message: Node) -> tuple[Node, ...]:
    return message.args[shape.starts[part] : shape.starts[part + 1]]


def _scope(terms: list[Node]) -> Scope:
    return {hole(index): term for index, term in enumerate(terms)}


def _spells_speaker(part: Part) -> bool:
    """Whether a hidden speaker is also used as a term, where an agent and its public key differ."""
    speakers: list[Part] = []
    uses: list[Part] = []
    stack = [part]
    while stack:
        current = stack.pop()
        if isinstance(current, Says):
            speakers.append(current.speaker)
            stack.append(current.body)
        elif isinstance(current, Bound):
            uses.append(current)
        else:
            stack += children(current)
    return any(speaker in uses for speaker in speakers)
