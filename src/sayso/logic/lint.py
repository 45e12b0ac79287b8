"""Warnings about patterns that ask more of a role than it could check."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Final

from sayso.logic.knowledge import Knowledge
from sayso.logic.viewpoint import Action, Viewpoint
from sayso.model.diagnostics import Diagnostic, Span
from sayso.model.formulas import Eq, public_terms
from sayso.model.protocol import Assert, Model, Recv
from sayso.model.show import show
from sayso.model.terms import (
    EXP,
    XOR,
    App,
    Term,
    Var,
    app,
    distinct_subterms,
    match,
    power,
    split_power,
    substitute,
    total,
    variables,
)
from sayso.model.worlds import said_once

_HINT: Final = "receive the whole term in one variable, and compare it with `assert` once the role can build it"


def role_warnings(model: Model) -> list[Diagnostic]:
    """Each place where a pattern matches on the inside of a term that the role can neither open nor check."""
    if model.language == "spdl":
        return []
    return said_once(map(_warnings, model.worlds))


def _warnings(model: Model) -> list[Diagnostic]:
    warnings: dict[tuple[Span, Term], Diagnostic] = {}
    for role in model.roles:
        view = Viewpoint(model.theory, role, model.logic)
        for action in view.ahead():
            if not (patterns := _patterns(view, action)):
                view.take(action)
                continue
            for term, lacking in _match(view, action, patterns):
                blind = f"`{show(term)}`, which it can neither open nor check without `{show(lacking)}`"
                warning = Diagnostic(f"role {role.name} looks inside {blind}", action.span, _HINT, "warning")
                warnings.setdefault((action.span, term), warning)
    return list(warnings.values())


def _patterns(view: Viewpoint, action: Action) -> list[Term]:
    match action:
        case Recv(message):
            return [term for part in message for term in public_terms(part)]
        case Assert(Eq(left, right)):
            return list(filter(view.is_pattern, (left, right)))
    return []


def _match(view: Viewpoint, action: Action, patterns: list[Term]) -> Iterator[tuple[Term, Term]]:
    """Take the step, and yield each of its terms that the role cannot see into, with something that it lacks."""
    stack = patterns[::-1]
    expected = {term for term in distinct_subterms(stack, set()) if view.context.holds(view.value(term))}
    theory = view.context.knowledge.theory
    before = view.copy() if theory.has_powers or theory.has_sums else view
    view.take(action)
    knowledge = view.context.knowledge
    while stack:
        written = stack.pop()
        # `pk(k)` only gives a name to the private half of a key.
        if not isinstance(written, App) or written.fn == "pk" or written in expected:
            continue
        if written.fn == EXP:
            # With the exponents that it has taken off, the role must be left with the base or a power that it had.
            base, exponents = split_power(written)
            kept = [exponent for exponent in exponents if not knowledge.derives(substitute(exponent, view.values))]
            if not kept:
                stack.append(base)
            elif not before.context.holds(view.value(power(base, kept))):
                yield written, knowledge.obstacles(substitute(kept[0], view.values))[-1]
            continue
        if written.fn == XOR:
            # What the role cannot take off the sum must add up to something that it had.
            kept = [factor for factor in written.args if not knowledge.derives(substitute(factor, view.values))]
            stack += [factor for factor in written.args if factor not in kept][::-1]
            if kept and not before.context.holds(view.value(total(kept))):
                yield written, knowledge.obstacles(substitute(kept[-1], view.values))[-1]
            continue
        term = App(written.fn, tuple([substitute(arg, view.values) for arg in written.args]))
        opened = [(keys, inner) for keys, inner in knowledge.theory.openings(term) if all(map(knowledge.derives, keys))]
        results = [inner for _, inner in opened]
        if theory.peels:
            results += filter(knowledge.derives, term.args)
        stack += [arg for arg, value in zip(written.args, term.args, strict=True) if value in results][::-1]
        tested = set(distinct_subterms((key for keys, _ in opened for key in keys), set()))
        for arg in term.args:
            is_signing_key = bool(opened) and knowledge.derives(app("pk", arg))
            if not (knowledge.derives(arg) or arg in tested or is_signing_key):
                if (peeled := _peeled(view, written)) is None:
                    yield written, _lacking(knowledge, term, arg)
                else:
                    stack.append(peeled)
                break


def _peeled(view: Viewpoint, written: App) -> Term | None:
    """What a rule that peels leaves of the term, if the role can apply one and check all that the rule drops."""
    knowledge = view.context.knowledge
    for peel in knowledge.theory.peels:
        parts: dict[Var, Term] = {}
        if match(peel.major, written, parts):
            seen = {var for term in (peel.result, *peel.keys) for var in variables(term)}
            needed = (*peel.keys, *(var for var in parts if var not in seen))
            if all(knowledge.derives(substitute(substitute(term, parts), view.values)) for term in needed):
                return substitute(peel.result, parts)
    return None


def _lacking(knowledge: Knowledge, term: App, hidden: Term) -> Term:
    """A key to the term if it has one that is not known, or else what it takes to rebuild the hidden argument."""
    if term.fn == "sign":
        return app("pk", hidden)
    keys = (key for keys, _ in knowledge.theory.openings(term) for key in keys if not knowledge.derives(key))
    return knowledge.obstacles(next(keys, hidden))[-1]
