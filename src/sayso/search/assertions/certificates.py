"""Prepares an assertion that is sent for use by the search."""

from __future__ import annotations

from sayso.search.assertions.groups import Groups, anchors
from sayso.search.assertions.pieces import compared, hidden_in, pieces, with_sides
from sayso.search.assertions.reading import Reader
from sayso.search.assertions.statements import Either, Statement, replaced
from sayso.search.sessions.supply import Certificate, Fork
from sayso.search.state.bindings import Bindings
from sayso.search.state.cells import LOCAL, REST, VAR, Cell, leaves, resolved, value
from sayso.search.state.pattern import Step
from sayso.search.state.vocabulary import Vocabulary


def certificates(step: Step, statement: Statement, reader: Reader) -> list[Certificate]:
    """One for each piece, so that using one brings in no cases of another."""
    for choice in statement.choices:
        _find_sure_side(choice, reader.bindings)
    return [certificate(step, piece, reader) for piece in pieces(statement)]


def certificate(step: Step, statement: Statement, reader: Reader) -> Certificate:
    statement.resolve()
    groups = Groups(reader.vocabulary.members)
    for part in with_sides(statement):
        groups.assume(part)
    made = Certificate(step, statement, _content(statement, reader.vocabulary), None)
    _describe(made, groups, reader)
    return made


def _describe(made: Certificate, groups: Groups, reader: Reader) -> None:
    own = Groups(reader.vocabulary.members)
    own.assume(made.statement)
    for cell in own.hidden:
        # A term that hangs from no ground term of its own certificate can never be joined with anything outside it.
        if cell.op > REST and anchors(groups.of(cell), []):
            made.subjects.append((cell, resolved(reader.real(cell))))
    for choice in made.statement.choices:
        sides = [Certificate(made.step, side, made.content, made) for side in choice.sides]
        for side in sides:
            _describe(side, groups, reader)
        terms = [term for each in choice.sides for part in with_sides(each) for term in compared(part)]
        made.forks.append(Fork(choice, made, sides, hidden_in(terms)))


def _content(statement: Statement, vocabulary: Vocabulary) -> Cell:
    """With an `or`, an atom may hang on the side that is assumed, so then all of the statement counts."""
    lines = [vocabulary.phrase("=", [left, right]) for left, right in statement.equalities]
    lines += [vocabulary.phrase(("in", members), [term]) for term, members in statement.memberships]
    if statement.choices:
        lines += [cell for atom in statement.atoms for cell in atom.cells()]
        lines += [cell for choice in statement.choices for cell in choice.whole.cells()]
        lines += [vocabulary.symbol(("sure", each.sure)) for part in with_sides(statement) for each in part.choices]
    lines = [resolved(line) for line in lines]
    numbered = {cell: vocabulary.symbol(("hidden", number), LOCAL) for number, cell in enumerate(hidden_in(lines))}
    return replaced(vocabulary.phrase("content", lines), numbered)


def _find_sure_side(choice: Either, bindings: Bindings) -> bool:
    """Any values that make a certificate true can serve as the real ones. So if the variables that a side binds are
    enough to make it true, whatever the others hold, it is taken as the true side."""
    for index, side in enumerate(choice.sides):
        mark = bindings.top
        if _is_sure(side, bindings):
            choice.sure = index
            return True
        bindings.undo(mark)
    return False


def _is_sure(side: Statement, bindings: Bindings) -> bool:
    terms = [term for pair in side.real_equalities for term in pair] + [term for term, _ in side.real_memberships]
    others = [cell for cell in leaves(terms) if cell.op == VAR and cell not in side.own]
    waiting = len(bindings.open_equations())
    if side.seals_an_or or not side.come_true(bindings) or len(bindings.open_equations()) != waiting:
        return False
    still_free = {value(cell) for cell in others if value(cell).op == VAR and value(cell).mask == cell.mask}
    return len(still_free) == len(others) and all(_find_sure_side(inner, bindings) for inner in side.choices)
