"""Prepares an assertion that is sent for use by the search."""

from __future__ import annotations

from sayso.search.cells import LOCAL, NAME, REST, Cell, resolved
from sayso.search.groups import Groups, anchors
from sayso.search.pattern import Step
from sayso.search.statements import Reader, Statement, replaced
from sayso.search.supply import Certificate


def certificate(step: Step, statement: Statement, reader: Reader) -> Certificate:
    vocabulary = reader.vocabulary
    statement.resolve()
    lines = [vocabulary.phrase("=", [left, right]) for left, right in statement.equalities]
    lines += [vocabulary.phrase(("in", members), [term]) for term, members in statement.memberships]
    lines = [resolved(line) for line in lines]
    hidden: dict[Cell, None] = {}
    for line in lines:
        _collect_hidden(line, hidden)
    eigenvariables = [cell for cell in hidden if cell.op == NAME]
    numbered = {cell: vocabulary.symbol(number, LOCAL) for number, cell in enumerate(eigenvariables)}
    made = Certificate(step, statement, replaced(vocabulary.phrase("content", lines), numbered))

    groups = Groups(vocabulary.members)
    groups.assume(statement)
    for cell in list(groups.hidden):
        # A term that hangs from no ground term of its own certificate can never be joined with anything outside it.
        if cell.op > REST and anchors(groups.of(cell), []):
            made.subjects.append((cell, resolved(reader.real(cell))))
    return made


def _collect_hidden(cell: Cell, found: dict[Cell, None]) -> None:
    if cell.taint:
        found[cell] = None
        if cell.op > NAME:
            _collect_hidden(cell.left, found)
            _collect_hidden(cell.right, found)
