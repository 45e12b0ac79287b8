"""Ground runs of one world, move by move."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import NamedTuple, TypeAlias

from sayso.model.formulas import Eq, Formula, Member, Message, Pred, in_order
from sayso.model.protocol import Assert, Choose, Deny, Insert, Operation, Recv, Send, Step, Transaction
from sayso.model.skeletons import shape, speaker_holes, split
from sayso.model.speakers import spellings
from sayso.model.terms import Term, Var, match, variables
from sayso.model.traces import Handed, Sent
from sayso.reference.filling import filled
from sayso.reference.matching import Values, matches, row_matches
from sayso.reference.privacy.frames import Frame
from sayso.reference.privacy.scripts import Script

Table: TypeAlias = tuple[Pred, ...]


class Place(NamedTuple):
    """Where a session stands, with the values that it still needs."""

    script: Script
    values: tuple[tuple[Var, Term], ...] = ()


STOPPED = Place(Script())


@dataclass(frozen=True)
class Possibility:
    world: int
    places: tuple[Place, ...]
    table: Table
    frame: Frame
    assertions: frozenset[Formula] = frozenset()
    """Those sent."""
    entitled: bool = True
    """Each assertion handed over was derivable here, and was taken. Only such a run can be an attack."""
    moves: tuple[Sent | Handed, ...] = field(default=(), compare=False)

    def moved(self, session: int, rest: Script, values: Values) -> Possibility:
        kept = tuple(item for item in values.items() if item[0] in rest.uses)
        place = Place(rest, kept) if rest.branches else STOPPED
        return replace(self, places=(*self.places[:session], place, *self.places[session + 1 :]))

    def next_steps(self) -> Iterator[tuple[int, Step, Script, Values]]:
        for session, place in enumerate(self.places):
            for step, rest in place.script.branches:
                yield session, step, rest, dict(place.values)


def with_unseen_steps(runs: Iterable[Possibility]) -> list[Possibility]:
    """The runs, and all that they can become without a move that the intruder sees."""
    met = dict.fromkeys(runs)
    pending, found = list(met), []
    for run in pending:
        # Steps that touch no table have the same outcome at any moment, and to wait before them enables nothing.
        hasty = next((session for session, place in enumerate(run.places) if place.script.starts_alone), None)
        afters = [
            replace(run.moved(session, rest, way), table=table)
            for session, step, rest, values in run.next_steps()
            if hasty in (None, session)
            for way, table in _unseen(step, values, run.table)
        ]
        if hasty is None:
            found.append(run)
        elif not afters:
            afters = [run.moved(hasty, STOPPED.script, {})]
        for after in afters:
            if after not in met:
                met[after] = None
                pending.append(after)
    return found


def taken(step: Recv, message: Message, values: Values) -> Values | None:
    """The session's values once it has taken the message, or None if that does not match."""
    if _shape(step.message) != _shape(message):
        return None
    values = dict(values)
    speakers = []
    for expected, part in zip(step.message, message, strict=True):
        skeleton, patterns = split(expected)
        for index, (pattern, term) in enumerate(zip(patterns, split(part)[1], strict=True)):
            if index in speaker_holes(skeleton):
                speakers.append((pattern, term))
            elif not match(pattern, term, values):
                return None
    for pattern, term in speakers:
        way = next((way for spelt in (term, *spellings(term)) for way in matches(pattern, spelt, values)), None)
        if way is None:
            return None
        values = way
    return values


_shape = lru_cache(maxsize=1 << 10)(shape)


def _unseen(step: Step, values: Values, table: Table) -> list[tuple[Values, Table]]:
    match step:
        case Send() | Recv():
            return []
        case Choose(var, members):
            return [(way, table) for way in _passes(Member(var, members), values, table)]
        case Transaction(operations):
            ways = [(values, table)]
            for operation in operations:
                ways = [after for before in ways for after in _performed(operation, *before)]
            return ways
    return [(values, table)]


def _performed(operation: Operation, values: Values, table: Table) -> list[tuple[Values, Table]]:
    if isinstance(operation, Assert):
        return [(way, table) for way in _passes(operation.formula, values, table)]
    if isinstance(operation, Deny):
        return [] if _passes(operation.formula, values, table) else [(values, table)]
    row = filled(operation.row, values)
    rows = {*table, row} if isinstance(operation, Insert) else set(table) - {row}
    return [(values, tuple(sorted(rows, key=repr)))]


def _passes(test: Formula, values: Values, table: Table) -> list[Values]:
    match filled(test, values):
        case Eq(left, right):
            return list(matches(left, right, values) if variables(left) else matches(right, left, values))
        case Member(term, members):
            return [way for member in in_order(members) for way in matches(term, member, values)]
        case Pred() as wanted:
            return [way for row in table for way in row_matches(wanted, row, values)]
    return [values]
