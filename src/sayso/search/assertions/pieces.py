"""Takes statements apart and copies them, for models with `or`."""

from __future__ import annotations

from sayso.model.formulas import Or
from sayso.model.hidden_speakers import parts_within
from sayso.model.protocol import Model, Send
from sayso.search.assertions.speakers import Speaker
from sayso.search.assertions.statements import Atom, Either, Statement
from sayso.search.state.cells import ANY_VALUE, HIDDEN, LOCAL, NAME, VAR, Cell, compound, leaves


def sends_an_or(model: Model) -> bool:
    sent = [part for role in model.roles for step in role.steps if isinstance(step, Send) for part in step.message]
    return any(isinstance(inner, Or) for part in sent for inner in parts_within(part))


def with_sides(statement: Statement) -> list[Statement]:
    """The statement and every side of an `or` in it, at any depth."""
    found = [statement]
    for choice in statement.choices:
        for side in choice.sides:
            found += with_sides(side)
    return found


def compared(statement: Statement) -> list[Cell]:
    """The terms of its equalities and memberships."""
    return [term for pair in statement.equalities for term in pair] + [term for term, _ in statement.memberships]


def hidden_in(cells: list[Cell]) -> list[Cell]:
    return [cell for cell in leaves(cells) if cell.taint & HIDDEN]


def pieces(statement: Statement) -> list[Statement]:
    """The conjunction as statements that share no hidden variable. It is derivable exactly when they all are."""
    found: list[tuple[list[Cell], Statement]] = []
    for equality in statement.equalities:
        _piece_for([equality[0], equality[1]], found).equalities.append(equality)
    for membership in statement.memberships:
        _piece_for([membership[0]], found).memberships.append(membership)
    for atom in statement.atoms:
        _piece_for(atom.cells(), found).atoms.append(atom)
    for choice in statement.choices:
        _piece_for(choice.whole.cells(), found).choices.append(choice)
    return [piece for _, piece in found]


def _piece_for(cells: list[Cell], found: list[tuple[list[Cell], Statement]]) -> Statement:
    """Join the pieces that have a hidden variable of these cells."""
    hidden, joined = hidden_in(cells), Statement()
    for index in range(len(found) - 1, -1, -1):
        if any(cell in hidden for cell in found[index][0]):
            others, piece = found.pop(index)
            hidden, joined = hidden + others, piece.joined(joined)
    found.append((hidden, joined))
    return joined


def renewed(goal: Statement, witnesses: dict[Cell, Cell]) -> Statement:
    """A copy of a statement as a goal, with new witnesses and without shadows."""
    copy = Statement()
    copy.equalities = [(_cell(left, witnesses), _cell(right, witnesses)) for left, right in goal.equalities]
    copy.memberships = [(_cell(term, witnesses), members) for term, members in goal.memberships]
    copy.atoms = [_atom(atom, witnesses) for atom in goal.atoms]
    for choice in goal.choices:
        copy.choices.append(Either(_atom(choice.whole, witnesses), [renewed(side, witnesses) for side in choice.sides]))
    return copy


def _atom(atom: Atom, witnesses: dict[Cell, Cell]) -> Atom:
    terms = [_cell(term, witnesses) for term in atom.terms]
    speakers = [_speaker(_cell(speaker.written, witnesses)) for speaker in atom.speakers]
    body = None if atom.body is None else renewed(atom.body, witnesses)
    return Atom(_cell(atom.written, witnesses), None, terms, speakers, body)


def _speaker(written: Cell) -> Speaker:
    return Speaker(written, written if written.taint & LOCAL else Cell(VAR, ANY_VALUE))


def _cell(cell: Cell, witnesses: dict[Cell, Cell]) -> Cell:
    if cell.taint & HIDDEN == 0:
        return cell
    if cell.op > NAME:
        return compound(cell.op, _cell(cell.left, witnesses), _cell(cell.right, witnesses), cell.public)
    if cell not in witnesses:
        witnesses[cell] = Cell(VAR, ANY_VALUE | HIDDEN)
    return witnesses[cell]
