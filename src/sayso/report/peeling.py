"""What the intruder does with a rule that is more than opening a message, in words."""

from __future__ import annotations

from collections.abc import Callable

from sayso.model.formulas import Part
from sayso.model.proofs import Proof
from sayso.model.terms import App, distinct_subterms
from sayso.report.powers import is_lowering, is_raising
from sayso.report.wording import listing


def is_peeling(fact: Proof) -> bool:
    """The rule takes a layer out of the middle of a term, or applies to a term that was built for it."""
    if fact.rule != "destruct" or is_lowering(fact):
        return False
    return _is_built(fact.premises[0]) or not _comes_out_whole(fact)


def tell_peeling(fact: Proof, show: Callable[[Part], str], cite: Callable[[Proof], str]) -> str:
    """`cite` shows a premise with the step that it comes from."""
    major, result = fact.premises[0], show(fact.conclusion)
    keys = listing(show(key.conclusion) for key in fact.premises[1:]) if fact.premises[1:] else ""
    if _is_built(major):
        return (
            f"builds {show(major.conclusion)} and applies a rule to it{f' with {keys}' if keys else ''} to get {result}"
        )
    return f"takes {keys or 'a layer'} off {cite(major)} to get {result}"


def _is_built(fact: Proof) -> bool:
    return fact.rule == "compose" and not fact.adds and not is_raising(fact)


def _comes_out_whole(fact: Proof) -> bool:
    major = fact.premises[0].conclusion
    assert isinstance(major, App)
    return fact.conclusion in major.args or fact.conclusion in set(distinct_subterms(major.args, set()))
