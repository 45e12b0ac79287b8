"""Prepares an assertion that is sent for use by the search."""

from __future__ import annotations

from sayso.search.assertions.groups import Groups, anchors
from sayso.search.assertions.statements import Reader, Statement, replaced
from sayso.search.sessions.supply import Certificate
from sayso.search.state.cells import LOCAL, REST, leaves, resolved
from sayso.search.state.pattern import Step


def certificate(step: Step, statement: Statement, reader: Reader) -> Certificate:
    vocabulary = reader.vocabulary
    statement.resolve()
    lines = [vocabulary.phrase("=", [left, right]) for left, right in statement.equalities]
    lines += [vocabulary.phrase(("in", members), [term]) for term, members in statement.memberships]
    lines = [resolved(line) for line in lines]
    eigenvariables = [cell for cell in leaves(lines) if cell.taint]
    numbered = {cell: vocabulary.symbol(number, LOCAL) for number, cell in enumerate(eigenvariables)}
    made = Certificate(step, statement, replaced(vocabulary.phrase("content", lines), numbered))

    groups = Groups(vocabulary.members)
    groups.assume(statement)
    for cell in list(groups.hidden):
        # A term that hangs from no ground term of its own certificate can never be joined with anything outside it.
        if cell.op > REST and anchors(groups.of(cell), []):
            made.subjects.append((cell, resolved(reader.real(cell))))
    return made
