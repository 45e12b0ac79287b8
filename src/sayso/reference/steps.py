"""What one session's steps do to the substitution and the tables."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from itertools import chain
from typing import TypeAlias

from sayso.model.formulas import Eq, Formula, Member, Pred, free_variables, in_order, public_terms
from sayso.model.protocol import Assert, Choose, Deny, Insert, Operation, Recv, Step, Transaction
from sayso.model.terms import Term, variables
from sayso.model.variables import step_variables
from sayso.reference.derive import Knowledge
from sayso.reference.filling import filled
from sayso.reference.goals import State
from sayso.reference.matching import Values, matches, row_matches
from sayso.reference.substitutions import Guesser

Table: TypeAlias = tuple[Pred, ...]
Outcome: TypeAlias = tuple[Values, Table]


def take(steps: Sequence[Step], state: State, guesser: Guesser) -> Iterable[Outcome]:
    """Every way to take the steps one after another. Only the last may be a send."""
    outcomes: Iterable[Outcome] = [(state.values, state.table)]
    for step in steps:
        for action in step.operations if isinstance(step, Transaction) else [step]:
            outcomes = chain.from_iterable(map(partial(_act, action, state.knowledge, guesser), outcomes))
    return outcomes


def _act(action: Step | Operation, knowledge: Knowledge, guesser: Guesser, before: Outcome) -> Iterator[Outcome]:
    values, table = before
    if isinstance(action, Assert):
        yield from ((way, table) for way in _true(action.formula, values, table, guesser))
    elif isinstance(action, Operation):
        for way in guesser.any_values(step_variables(Transaction((action,))), values):
            if isinstance(action, Deny):
                if next(_true(action.formula, way, table, guesser), None) is None:
                    yield way, table
            else:
                row = filled(action.row, way)
                others = tuple(other for other in table if other != row)
                yield way, (*others, row) if isinstance(action, Insert) else others
    else:
        for bound in _bindings(action, values, knowledge, guesser):
            yield from ((way, table) for way in guesser.any_values(step_variables(action), bound))


def _bindings(step: Step, values: Values, knowledge: Knowledge, guesser: Guesser) -> Iterator[Values]:
    if isinstance(step, Choose):
        yield from _matches(step.var, in_order(step.members), values)
    elif isinstance(step, Recv):
        # Whoever derives an assertion derives its public terms, and every variable is in one of them.
        seen = set()
        for way in guesser.derivable([term for part in step.message for term in public_terms(part)], values):
            if (key := frozenset(way.items())) not in seen:
                seen.add(key)
                if all(knowledge.derives(filled(part, way)) for part in step.message if isinstance(part, Formula)):
                    yield way
    else:
        yield values


def _true(test: Formula, values: Values, table: Table, guesser: Guesser) -> Iterator[Values]:
    """Each extension of `values` that passes the test."""
    match filled(test, values):
        case Eq(left, right):
            pattern, term = (left, right) if variables(left) else (right, left)
            for way in guesser.any_values(variables(term), values):
                yield from guesser.matches(pattern, filled(term, way), way)
        case Member(term, members):
            yield from _matches(term, in_order(members), values)
        case Pred() as wanted:
            for row in table:
                yield from row_matches(wanted, row, values, guesser.guesses)
        case settled:
            yield from guesser.any_values(free_variables(settled), values)


def _matches(pattern: Term, terms: Iterable[Term], values: Values) -> Iterator[Values]:
    for term in terms:
        yield from matches(pattern, term, values)
