"""Every way for a pattern to become a ground term, up to the equations."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TypeAlias

from sayso.model.formulas import Pred
from sayso.model.terms import EXP, App, Term, Var, match
from sayso.model.wildcards import Wildcard
from sayso.reference.powers import Equations, alignments

Values: TypeAlias = dict[Var, Term]


def matches(pattern: Term, term: Term, values: Values) -> Iterator[Values]:
    """Each extension of `values` that makes the two equal. Some may come twice."""
    return _solve([(pattern, term)], dict(values))


def row_matches(pattern: Pred, row: Pred, values: Values) -> Iterator[Values]:
    return matches(App(pattern.name, pattern.args), App(row.name, row.args), values)


def _solve(pending: Equations, values: Values) -> Iterator[Values]:
    while pending:
        pattern, term = pending.pop()
        if not isinstance(pattern, App):
            if not (isinstance(pattern, Wildcard) or match(pattern, term, values)):
                return
        elif pattern.fn == EXP:
            for way in alignments(pattern, term):
                yield from _solve(pending + way, dict(values))
            return
        elif isinstance(term, App) and (pattern.fn, len(pattern.args)) == (term.fn, len(term.args)):
            pending += zip(pattern.args, term.args, strict=True)
        else:
            return
    yield values
