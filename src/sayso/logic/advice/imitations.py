"""Finds the functions of a model that stand in for exclusive or, or for Diffie-Hellman powers."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from sayso.model.diagnostics import Span
from sayso.model.formulas import terms_of
from sayso.model.lookalikes import Algebra, suggests
from sayso.model.protocol import Model, Recv, Role, Send, Step
from sayso.model.records import dataclass
from sayso.model.terms import AGENT, ENC, EXP, XOR, App, Name, Term, Var, distinct_subterms, leaves_of, substitute
from sayso.model.theory import BUILT_IN, Theory
from sayso.model.variables import step_parts


@dataclass(frozen=True, slots=True)
class Imitation:
    function: str
    algebra: Algebra
    span: Span
    """The first step that applies the function."""
    by_name: bool
    """Nothing but its name gives it away."""


def imitations(model: Model) -> list[Imitation]:
    shapes: dict[str, Algebra] = dict.fromkeys(_unmasked_both_ways(model.theory), "xor")
    uses: dict[str, Span] = {}
    seen: set[Term] = set()
    for role in model.roles:
        for step in role.steps:
            for term in _subterms([step], seen):
                if call := _call(term):
                    uses.setdefault(call[0], step.span)
        shapes.update(_rewritten(role))
    return [
        Imitation(function, algebra, span, function not in shapes)
        for function, span in uses.items()
        if not function.startswith("_") and (algebra := shapes.get(function) or suggests(function))
    ]


def _subterms(steps: Iterable[Step], seen: set[Term]) -> Iterator[Term]:
    return distinct_subterms((term for step in steps for part in step_parts(step) for term in terms_of(part)), seen)


def _call(term: Term) -> tuple[str, list[Term]] | None:
    """The model's own function that the term applies, in either language, and its arguments."""
    match term:
        case App(fn, (key, body)) if fn == ENC:
            is_function = isinstance(key, Name) and (key.sort == "Function" or (key.is_public and key.sort is None))
            return (key.text, leaves_of(body)) if isinstance(key, Name) and is_function else None
        case App(fn, args) if fn not in BUILT_IN.functions and fn not in (EXP, XOR):
            return fn, list(args)
    return None


def _unmasked_both_ways(theory: Theory) -> Iterator[str]:
    """The functions of two arguments of which each gives up the other."""
    unmasking = {
        (rule.major.fn, rule.result)
        for rule in theory.rules
        if len(rule.major.args) == 2 and rule.keys == (rule.major.args[1 - rule.result],)
    }
    return (fn for fn, result in unmasking if result == 0 and (fn, 1) in unmasking)


def _rewritten(role: Role) -> Iterator[tuple[str, Algebra]]:
    """The functions whose equation the role plays out.

    It receives `f(g(x), y)` and sends `f(g(y), x)`, or receives `f(f(x, y), y)` and sends `x`.
    """
    sent = set(_subterms((step for step in role.steps if isinstance(step, Send)), set()))
    for term in _subterms((step for step in role.steps if isinstance(step, Recv)), set()):
        call = _call(term)
        if call is None or len(call[1]) != 2:
            continue
        function, args = call
        for nested, outer in (args, args[::-1]):
            inner = _call(nested)
            if inner is None or not _is_value(role, outer):
                continue
            others = [arg for arg in inner[1] if arg != outer and not isinstance(arg, Name)]
            if len(others) != 1 or not _is_value(role, others[0]):
                continue
            swap: dict[Term, Term] = {outer: others[0], others[0]: outer}
            if outer not in inner[1]:
                if substitute(term, swap) in sent:
                    yield function, "dh"
            elif inner[0] == function and others[0] in sent and term not in sent:
                yield function, "xor"


def _is_value(role: Role, term: Term) -> bool:
    return isinstance(term, Var) and term.sort != AGENT and term not in role.fresh
