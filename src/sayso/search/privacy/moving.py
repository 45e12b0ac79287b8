"""Makes one move in every possibility of a state, with the variables as new names."""

from __future__ import annotations

from itertools import product
from typing import final

from sayso.search.privacy.assertions.handing import NO, Handing
from sayso.search.privacy.intruder.splitting import Splitter
from sayso.search.privacy.roles.positions import ANONYMOUS, END, RECV, SEND, SHARED
from sayso.search.privacy.roles.stepping import Stepper
from sayso.search.privacy.sending import Onlooker, Sighting
from sayso.search.privacy.space import Space
from sayso.search.privacy.states import ANYONE, COVER, Move, Possibility, State
from sayso.search.privacy.steps import Step
from sayso.search.privacy.terms.nodes import Node
from sayso.search.privacy.unseen import Unseen


@final
class Mover:
    def __init__(self, space: Space, step: Step) -> None:
        self.space = space
        self.state = step.state
        self.move = step.move
        self.ended = space.programs.ended
        self.splitter = Splitter(space.store, step.unused, step.state.exclusions)
        self.stepper = Stepper(self.splitter, self.ended, space.tally)
        self.unseen = Unseen(space, self.stepper)
        self.handing = Handing(space, self.splitter)
        self.states: list[State] = []
        """What can come of it. Each has a lead."""

    def make(self) -> list[State]:
        if self.move.at.kind == END:
            self._start()
        elif self.move.receives:
            self._receive()
        else:
            self._send()
        return self.states

    def _add(self, move: Move, group: list[Possibility], void: bool) -> None:
        if any(each.turn != COVER for each in group):
            state = self.state.successor([*self.state.moves, move], self.unseen.close(group), [])
            state.void = void
            if move.receives:
                state.exposed = move.known
            if move.session >= 0 and (move.receives or not (move.at.early and move.at.late)):
                state.begun |= 1 << move.session
            if state.possibilities:
                self.states.append(state)

    def _start(self) -> None:
        space, onlooker = self.space, Onlooker(self.space, self.splitter, 0)
        for origin, each in enumerate(self.state.possibilities):
            onlooker.see(origin, -1, each.frame, self.move.shape, space.knowledge[each.world], True)
        for sightings in onlooker.groups():
            group: list[Possibility] = []
            for sighting in sightings:
                each, frame = self.state.possibilities[sighting.origin], sighting.analysis.frame
                places = [(space.position(session), session) for session in each.sessions]
                ways = [self.stepper.settle(frame, at, at.values(session), True) for at, session in places]
                for sessions in product(*ways):
                    group.append(self.unseen.with_turn(Possibility(each.world, frame, sessions, each.table, ANYONE)))
            # A session that can never do anything leaves a smaller cast, which has been searched.
            if not (space.reduce and any(self._is_idle(group, index) for index in range(len(self.state.cast)))):
                self._add(self.move, group, False)

    def _is_idle(self, group: list[Possibility], index: int) -> bool:
        for each in group:
            session = each.sessions[index]
            position = self.space.position(session)
            is_stuck = position.kind == SHARED and position.fades and not self.unseen.transact(each, session, True)
            if not (is_stuck or position.kind == END):
                return False
        return True

    def _send(self) -> None:
        space, move, possibilities = self.space, self.move, self.state.possibilities
        onlooker = Onlooker(space, self.splitter, self.state.exposed)
        first, last = (0, len(self.state.cast)) if move.at.kind == ANONYMOUS else (move.session, move.session + 1)
        for origin, each in enumerate(possibilities):
            for index in range(first, last):
                position = space.position(each.sessions[index])
                if position.kind == move.at.kind:
                    message = self.stepper.shown(each.frame, position, position.values(each.sessions[index]))
                    onlooker.see(origin, index, each.frame, position.shape, message, each.leads(index))
        for sightings in onlooker.groups():
            shape, analysis = sightings[0].shape, sightings[0].analysis
            void = self.state.void and move.at.kind == SEND and move.at.early
            void = void and move.session == self.state.moves[-1].session and len(sightings) == len(possibilities)
            void = void and analysis.frame is analysis.before and not shape.asserts
            group: list[Possibility] = []
            for sighting in sightings:
                self._go_on(sighting, void, group)
            self._add(Move(move.session, move.at, shape, analysis.recipes, move.known), group, void)

    def _go_on(self, sighting: Sighting, void: bool, group: list[Possibility]) -> None:
        each, frame, index = self.state.possibilities[sighting.origin], sighting.analysis.frame, sighting.session
        position = self.space.position(each.sessions[index])
        if sighting.leads:
            self.space.tally.sends.add(position)
            self.space.tally.either = self.space.tally.either or position.has_either
        values = position.values(each.sessions[index])
        for session in self.stepper.settle(frame, position.edges[0].target, values, sighting.leads):
            # If the session ends having told nothing since its last receive, the attack works without those moves.
            turn = ANYONE if sighting.leads and not (void and session is self.ended) else COVER
            group.append(self.unseen.after(each, frame, index, session, each.table, turn))

    def _receive(self) -> None:
        move, index = self.move, self.move.session
        waiting = [each for each in self.state.possibilities if self.space.position(each.sessions[index]).kind == RECV]
        group: list[Possibility] = []
        for each in waiting:
            if each.leads(index):
                self._take(each, True, group)
        if any(each.turn != COVER for each in group):
            for each in waiting:
                if not each.leads(index):
                    self._take(each, False, group)
            self._add(
                move, group, self.space.reduce and move.at.early and len(waiting) == len(self.state.possibilities)
            )

    def _take(self, each: Possibility, leads: bool, group: list[Possibility]) -> None:
        """A message after which the session does nothing serves the attack no better than one that it refuses."""
        move, index, frame = self.move, self.move.session, each.frame
        position = self.space.position(each.sessions[index])
        sessions: list[Node] = [self.ended]
        if position.shape is move.shape:
            values = self.stepper.take(
                frame, position, frame.value(move.recipes), position.values(each.sessions[index])
            )
            if values is not None:
                if leads and move.shape.asserts:
                    leads = self.handing.verdict(each.world, frame, self.state.moves, move) != NO
                sessions = self.stepper.settle(frame, position.edges[0].target, values, leads)
        for session in sessions:
            turn = COVER
            if leads and move.refused:
                turn = ANYONE
            elif leads and session is not self.ended:
                # If nothing depends on when the message comes, it comes just before the session's next step.
                turn = index if move.at.early and self.space.reduce else ANYONE
            group.append(self.unseen.after(each, frame, index, session, each.table, turn))
