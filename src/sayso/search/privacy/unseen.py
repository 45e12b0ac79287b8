"""Adds to a group of possibilities all that they can become without a move that the intruder sees."""

from __future__ import annotations

from typing import Final, final

from sayso.search.interrupts import breathe
from sayso.search.privacy.intruder.frames import Frame
from sayso.search.privacy.roles.positions import SEND, SHARED
from sayso.search.privacy.roles.stepping import Stepper, Table
from sayso.search.privacy.space import Space
from sayso.search.privacy.states import ANYONE, COVER, Possibility
from sayso.search.privacy.terms.nodes import Node

MOST_POSSIBILITIES: Final = 300_000
_NO_ROWS: Final[frozenset[Node]] = frozenset()


@final
class Unseen:
    def __init__(self, space: Space, stepper: Stepper) -> None:
        self.space = space
        self.stepper = stepper
        self.results: dict[tuple[Frame, Node, Table, bool], list[tuple[Node, Table]]] = {}

    def after(
        self, before: Possibility, frame: Frame, index: int, session: Node, table: Table, turn: int
    ) -> Possibility:
        """One session has changed."""
        sessions = list(before.sessions)
        sessions[index] = session
        return self.with_turn(Possibility(before.world, frame, tuple(sessions), table, turn))

    def with_turn(self, each: Possibility) -> Possibility:
        """A lead makes a send at once if nothing depends on when it is made: any run can make it later instead."""
        if each.turn == ANYONE and self.space.reduce:
            for index in range(len(each.sessions)):
                position = self.space.position(each.sessions[index])
                if position.kind == SEND and position.late:
                    each.turn = index
                    break
        return each

    def transact(self, each: Possibility, session: Node, real: bool) -> list[tuple[Node, Table]]:
        key = each.frame, session, each.table, real
        if key not in self.results:
            position = self.space.position(session)
            self.results[key] = self.stepper.transact(each.frame, position, position.values(session), each.table, real)
        return self.results[key]

    def close(self, group: list[Possibility]) -> list[Possibility]:
        """Each possibility once. There is none if there are too many."""
        found: dict[tuple[int, Frame, tuple[Node, ...], frozenset[Node]], Possibility] = {}
        waiting = group[::-1]
        while waiting:
            each = waiting.pop()
            key = each.world, each.frame, each.sessions, frozenset(each.table) if each.table else _NO_ROWS
            twin = found.get(key)
            if twin is not None:
                if twin.turn == ANYONE or each.turn == COVER or each.turn == twin.turn:
                    continue
                if twin.turn != COVER:
                    each.turn = ANYONE
            found[key] = each
            if len(found) & 1023 == 0:
                breathe()
                if len(found) > MOST_POSSIBILITIES:
                    self.space.limit = f"more than {MOST_POSSIBILITIES:,} runs look alike"
                    return []
            for index in range(len(each.sessions)):
                if self.space.position(each.sessions[index]).kind == SHARED:
                    leads = each.leads(index)
                    if leads or twin is None:
                        for session, table in self.transact(each, each.sessions[index], leads):
                            turn = ANYONE if leads else COVER
                            waiting.append(self.after(each, each.frame, index, session, table, turn))
        return list(found.values())
