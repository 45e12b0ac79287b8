"""What is left of a formula once some comparisons are known to fail."""

from __future__ import annotations

from collections.abc import Container, Mapping

from sayso.model.formulas import And, Eq, Formula, Member, Or, Part, instantiate
from sayso.model.terms import Term, Var


def narrowed(formula: Formula, values: Mapping[Var, Term], denied: Container[Part]) -> Formula | None:
    """The formula without the sides that hold a denied comparison; None if no side is left.

    The terms of such a comparison are plain in every session, so its case is absurd. A denied row tells nothing:
    it may have been in its table once.
    """
    match formula:
        case And(left, right) | Or(left, right):
            first, second = narrowed(left, values, denied), narrowed(right, values, denied)
            if first and second:
                return type(formula)(first, second)
            return first or second if isinstance(formula, Or) else None
        case Eq(left, right) if any(instantiate(way, values) in denied for way in (formula, Eq(right, left))):
            return None
        case Member() if instantiate(formula, values) in denied:
            return None
    return formula
