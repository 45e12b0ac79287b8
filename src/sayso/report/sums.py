"""Which terms the intruder adds, and what cancels, in words."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable

from sayso.model.formulas import Part
from sayso.model.proofs import Proof
from sayso.model.terms import Term, factors
from sayso.report.wording import listing


def tell_sum(fact: Proof, show: Callable[[Part], str], cite: Callable[[Proof], str]) -> str:
    """`cite` shows a premise with the step that it comes from."""
    *first, last = map(cite, fact.premises)
    cancelled = what_cancels(fact, show)
    return (
        f"adds {', '.join(first)} and {last} to get {show(fact.conclusion)}{f', as {cancelled}' if cancelled else ''}"
    )


def what_cancels(fact: Proof, show: Callable[[Part], str]) -> str:
    """`a and b cancel`, or nothing."""
    times = Counter(factor for summand in _summands(fact) for factor in factors(summand))
    gone = [show(factor) for factor, number in times.items() if number % 2 == 0]
    return f"{listing(gone)} cancel{'s' if len(gone) == 1 else ''}" if gone else ""


def _summands(fact: Proof) -> list[Term]:
    return [premise.conclusion for premise in fact.premises if isinstance(premise.conclusion, Term)]
