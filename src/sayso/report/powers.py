"""What the intruder does with exponents, in words."""

from __future__ import annotations

from collections.abc import Callable

from sayso.model.formulas import Part
from sayso.model.proofs import Proof
from sayso.model.terms import EXP, App
from sayso.report.wording import listing


def is_raising(fact: Proof) -> bool:
    return fact.rule == "compose" and _is_power(fact.conclusion) and not fact.adds


def is_lowering(fact: Proof) -> bool:
    return fact.rule == "destruct" and _is_power(fact.premises[0].conclusion)


def tell_power(fact: Proof, show: Callable[[Part], str], is_given: Callable[[Part], bool]) -> str:
    """The deed for a step that raises or lowers. Raisings in a row are one deed, back to a base that `is_given`."""
    result = show(fact.conclusion)
    base, *exponents = fact.premises
    if is_lowering(fact):
        return f"takes the exponent {show(exponents[0].conclusion)} off {show(base.conclusion)} to get {result}"
    while is_raising(base) and not is_given(base.conclusion):
        base, *exponents = *base.premises, *exponents
    start, powers = show(base.conclusion), [show(exponent.conclusion) for exponent in exponents]
    deed = f"raises {start} to {listing(powers) if len(set(powers)) == len(powers) else ', then '.join(powers)}"
    return deed if result == f"exp({start}, {powers[0]})" else f"{deed} to get {result}"


def _is_power(part: Part) -> bool:
    return isinstance(part, App) and part.fn == EXP
