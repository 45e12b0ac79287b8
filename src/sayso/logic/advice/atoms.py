"""Takes assertions apart, for checks that look at one atom at a time."""

from __future__ import annotations

from collections.abc import Iterator

from sayso.model.formulas import Eq, Formula, Member, Part, Pred, Says, children
from sayso.model.protocol import Assert, Choose, Insert, Model, Recv, Role, Transaction
from sayso.model.terms import Term


def atoms(part: Part, speakers: tuple[Term, ...] = ()) -> Iterator[tuple[Eq | Member | Pred, tuple[Term, ...]]]:
    """Each atom that the part asserts, with the speakers that it stands under, outermost first."""
    if isinstance(part, Eq | Member | Pred):
        yield part, speakers
    elif isinstance(part, Says):
        yield from atoms(part.body, (*speakers, part.speaker))
    elif isinstance(part, Formula):
        for child in children(part):
            yield from atoms(child, speakers)


def demands(role: Role) -> Iterator[Part]:
    """What a session must have received, chosen or found true by the end of the role."""
    for step in role.steps:
        match step:
            case Recv(message):
                yield from message
            case Choose(var, members):
                yield Member(var, members)
            case Transaction(operations):
                yield from (operation.formula for operation in operations if isinstance(operation, Assert))


def inserted(role: Role) -> Iterator[Pred]:
    for step in role.steps:
        if isinstance(step, Transaction):
            yield from (operation.row for operation in step.operations if isinstance(operation, Insert))


def possible_rows(model: Model, table: str) -> list[Pred]:
    """The facts and the inserts of a table, the latter with the variables of their roles."""
    rows = [*model.facts, *(row for role in model.roles for row in inserted(role))]
    return [row for row in dict.fromkeys(rows) if row.name == table]
