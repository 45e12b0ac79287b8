"""The steps of one session in one possibility."""

from __future__ import annotations

from typing import TypeAlias, final

from sayso.search.privacy.intruder.frames import Frame
from sayso.search.privacy.intruder.splitting import Splitter
from sayso.search.privacy.roles.positions import COMPARE, DELETE, INSERT, LOCAL, RECV, Action, Edge, Position
from sayso.search.privacy.terms.matching import Values, fill, match
from sayso.search.privacy.terms.nodes import Node

Table: TypeAlias = tuple[Node, ...]
"""The rows of all tables that change."""


@final
class Tally:
    """What real runs have done."""

    def __init__(self) -> None:
        self.sends: set[Position] = set()
        self.either = False


@final
class Stepper:
    """`real` says that the possibility is a run, and not one whose assertions may be underivable."""

    def __init__(self, splitter: Splitter, ended: Node, tally: Tally) -> None:
        self.splitter = splitter
        self.ended = ended
        self.tally = tally

    def settle(self, frame: Frame, position: Position, values: Values, real: bool) -> list[Node]:
        """What the session can be after its local steps. One that stops does no more than one that waits."""
        if position.kind != LOCAL:
            if real and position.kind == RECV and position.has_either:
                self.tally.either = True
            return [position.session(values)]
        found: list[Node] = []
        for session, _ in self.transact(frame, position, values, (), real):
            if session is not self.ended and session not in found:
                found.append(session)
        return found or [self.ended]

    def transact(
        self, frame: Frame, position: Position, values: Values, table: Table, real: bool
    ) -> list[tuple[Node, Table]]:
        found: list[tuple[Node, Table]] = []
        for edge in position.edges:
            self._follow(frame, edge, 0, values, table, real, found)
        return found

    def _follow(
        self,
        frame: Frame,
        edge: Edge,
        first: int,
        values: Values,
        table: Table,
        real: bool,
        found: list[tuple[Node, Table]],
    ) -> None:
        for index in range(first, len(edge.actions)):
            action = edge.actions[index]
            if real and action.has_either:
                self.tally.either = True
            if action.kind == INSERT:
                row = fill(action.term, values)
                table = table if row in table else (*table, row)
            elif action.kind == DELETE:
                row = fill(action.term, values)
                table = tuple([other for other in table if self.splitter.fits(frame, row, other, {}) is None])
            else:
                ways = self._ways(frame, action, values, table, real)
                if bool(ways) == action.denied:
                    return
                if not action.denied:
                    for way in ways[1:]:
                        self._follow(frame, edge, index + 1, way, table, real, found)
                    values = ways[0]
        for session in self.settle(frame, edge.target, values, real):
            found.append((session, table))

    def _ways(self, frame: Frame, action: Action, values: Values, table: Table, real: bool) -> list[Values]:
        """The values with which the test holds."""
        term = fill(action.term, values)
        others = table if action.shared else action.others
        if not term.has_slot and term in others:
            others = (term,)
        ways: list[Values] = []
        for other in others:
            if action.kind == COMPARE and not term.has_slot:
                way = self.splitter.fits(frame, other, term, values)
            else:
                way = self.splitter.fits(frame, term, fill(other, values), values)
            if way is not None:
                ways.append(way)
                if real and any(match(row, other, {}) for row in action.either_rows):
                    self.tally.either = True
        return ways

    def take(self, frame: Frame, position: Position, message: Node, values: Values) -> Values | None:
        """Match a message of the right shape. The speakers come last, each as handed or in its other spelling."""
        splitter, speakers = self.splitter, position.shape.speakers
        if not speakers:
            return splitter.fits(frame, position.terms, message, values)
        rest = [hole for hole in range(len(message.args)) if hole not in speakers]
        pattern = message.symbol.apply(tuple([position.terms.args[hole] for hole in rest]))
        found = splitter.fits(frame, pattern, message.symbol.apply(tuple([message.args[n] for n in rest])), values)
        for hole in speakers:
            if found is not None:
                found = self._take_speaker(frame, position.terms.args[hole], message.args[hole], found)
        return found

    def _take_speaker(self, frame: Frame, pattern: Node, speaker: Node, values: Values) -> Values | None:
        splitter = self.splitter
        found = splitter.fits(frame, pattern, speaker, values)
        if found is not None:
            return found
        other = splitter.owner(frame, speaker)
        if other is None and splitter.is_agent(frame, speaker):
            other = splitter.store.agent_key(speaker)
        return None if other is None else splitter.fits(frame, pattern, other, values)

    def shown(self, frame: Frame, position: Position, values: Values) -> Node:
        """The terms of a send, with plain speakers."""
        message = fill(position.terms, values)
        if not position.shape.speakers:
            return message
        terms = list(message.args)
        for hole in position.shape.speakers:
            owner = self.splitter.owner(frame, terms[hole])
            if owner is not None:
                terms[hole] = owner
        return message.symbol.apply(tuple(terms))
