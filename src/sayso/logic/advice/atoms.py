"""Takes assertions apart, for checks that look at one atom at a time."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import TypeAlias

from sayso.model.formulas import Eq, Formula, Member, Or, Part, Pred, Says, children, free_variables
from sayso.model.protocol import Assert, Choose, Insert, Model, Recv, Role, Transaction
from sayso.model.terms import EXP, XOR, App, Name, Term, Var, fits

Atom: TypeAlias = Eq | Member | Pred
Speakers: TypeAlias = tuple[Term, ...]


def atoms(part: Part, speakers: Speakers = ()) -> Iterator[tuple[Atom, Speakers]]:
    """Each atom of the part, on either side of an `or`, with the speakers that it stands under, outermost first."""
    if isinstance(part, Eq | Member | Pred):
        yield part, speakers
    elif isinstance(part, Says):
        yield from atoms(part.body, (*speakers, part.speaker))
    elif isinstance(part, Formula):
        for child in children(part):
            yield from atoms(child, speakers)


def in_every_case(part: Part, suits: Callable[[Atom, Speakers], bool], speakers: Speakers = ()) -> bool:
    """Whether the part asserts some atom that suits, whichever side of each `or` holds."""
    if isinstance(part, Atom):
        return suits(part, speakers)
    if isinstance(part, Says):
        return in_every_case(part.body, suits, (*speakers, part.speaker))
    found = (in_every_case(child, suits, speakers) for child in children(part) if isinstance(child, Formula))
    return all(found) if isinstance(part, Or) else any(found)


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


def may_match(one: Term | Pred, other: Term | Pred) -> bool:
    """False only if no values make the two alike. Each occurrence of a variable is taken by itself."""
    if any(isinstance(each, App) and each.fn == XOR for each in (one, other)) and one != other:
        return bool(free_variables(one) or free_variables(other))  # With a variable, a sum may come to any term.
    match one, other:
        case (Var(sort=sort), Name() | App() as value) | (Name() | App() as value, Var(sort=sort)):
            return fits(value, sort)
        case (App(fn, args), App(other_fn, other_args)) | (Pred(fn, args), Pred(other_fn, other_args)):
            return fn == other_fn and (fn == EXP or all(map(may_match, args, other_args)))
    return one == other or isinstance(one, Var) or isinstance(other, Var)
