"""Every way in which a session can take one step, given the values that it has."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TypeAlias

from sayso.checker.rejection import Rejection, quote, require
from sayso.checker.rules import shaped
from sayso.model.formulas import (
    Eq,
    Formula,
    Member,
    Message,
    Part,
    Pred,
    free_variables,
    in_order,
    instantiate,
    is_settled,
)
from sayso.model.matching import matches
from sayso.model.protocol import Assert, Choose, Delete, Deny, Insert, Operation, Recv, Send, Step, Transaction
from sayso.model.skeletons import shape, speaker_holes, split
from sayso.model.speakers import spellings
from sayso.model.terms import Term, Var, substitute, variables
from sayso.model.variables import operation_part
from sayso.model.wildcards import row_matches

Values: TypeAlias = dict[Var, Term]
Table: TypeAlias = tuple[Pred, ...]
"""Each row once. Its order only keeps the order of runs the same in every process."""


def ground(part: Part, values: Values) -> Part:
    require(values.keys() >= set(free_variables(part)), "a variable of {} has no value", part)
    return instantiate(part, values)


def uses_table(step: Step) -> bool:
    return isinstance(step, Transaction) and any(isinstance(operation_part(each), Pred) for each in step.operations)


def unseen(step: Step, values: Values, table: Table) -> Iterator[tuple[Values, Table]]:
    """The values and the table after a step that is no send or receive."""
    match step:
        case Send() | Recv():
            pass
        case Transaction(operations):
            yield from _perform(operations, values, table)
        case Choose(var, members):
            yield from ((found, table) for found in _solutions(Member(var, members), values, table))
        case _:
            yield values, table


def received(pattern: Message, message: Message, values: Values) -> Values | None:
    """The values after taking the message, if it matches. Speakers come last, as either spelling of one will do."""
    if shape(pattern) != shape(message):
        return None
    plain: list[tuple[Term, Term]] = []
    speakers: list[tuple[Term, Term]] = []
    for wanted, given in zip(pattern, message, strict=True):
        skeleton, holes = split(wanted)
        for index, pair in enumerate(zip(holes, split(given)[1], strict=True)):
            (speakers if index in speaker_holes(skeleton) else plain).append(pair)
    found = next(matches(plain, values), None)
    for hole, speaker in speakers:
        if found is not None:
            ways = [way for spelt in (speaker, *spellings(speaker)) for way in matches([(hole, spelt)], found)]
            found = ways[0] if ways else None
    return found


def _perform(operations: Sequence[Operation], values: Values, table: Table) -> list[tuple[Values, Table]]:
    ways = [(values, table)]
    for operation in operations:
        ways = [after for before in ways for after in _operate(operation, *before)]
    return ways


def _operate(operation: Operation, values: Values, table: Table) -> Iterator[tuple[Values, Table]]:
    match operation:
        case Assert(formula) if is_settled(formula):
            yield values, table
        case Assert(formula):
            yield from ((found, table) for found in _solutions(formula, values, table))
        case Deny(formula, wildcards):
            if not _solutions(formula, {var: term for var, term in values.items() if var not in wildcards}, table):
                yield values, table
        case Insert(row) | Delete(row):
            written = shaped(ground(row, values), Pred)
            others = tuple(other for other in table if other != written)
            yield values, (*others, written) if isinstance(operation, Insert) else others


def _solutions(test: Formula, values: Values, table: Table) -> list[Values]:
    """Each extension of the values with which the test holds."""
    match test:
        case Eq(left, right):
            for pattern, term in ((left, right), (right, left)):
                if values.keys() >= set(variables(term)):
                    return list(matches([(pattern, substitute(term, values))], values))
        case Member(term, members):
            return [found for member in in_order(members) for found in matches([(term, member)], values)]
        case Pred():
            return [found for row in table for found in row_matches(test, row, values)]
    raise Rejection(f"{quote(test)} cannot be tested")
