"""Warnings about receives that ask more of a role than it could check."""

from __future__ import annotations

from collections.abc import Iterator

from sayso.logic.knowledge import Knowledge
from sayso.logic.viewpoint import Viewpoint
from sayso.model.diagnostics import Diagnostic
from sayso.model.formulas import public_terms
from sayso.model.protocol import Model, Recv
from sayso.model.show import show
from sayso.model.terms import App, Term, app, subterms


def role_warnings(model: Model) -> list[Diagnostic]:
    """Each place where a receive matches on the inside of a term that the role can neither open nor check."""
    if model.language == "spdl":
        return []
    warnings: dict[Diagnostic, None] = {}
    for role in model.roles:
        view = Viewpoint(model.theory, role, model.logic)
        for step in view.walk():
            if isinstance(step, Recv):
                for term, lacking in _blind_spots(view, step):
                    message = (
                        f"role {role.name} looks inside `{show(term)}`, "
                        f"which it can neither open nor check without `{show(lacking)}`"
                    )
                    hint = "receive the whole term in one variable, and compare it with `assert` once it can be built"
                    warnings[Diagnostic(message, step.span, hint, "warning")] = None
    return list(warnings)


def _blind_spots(view: Viewpoint, recv: Recv) -> Iterator[tuple[Term, Term]]:
    """Each term that the role cannot see into, with something that it lacks to do so."""
    before, after = view.context.knowledge, view.after(recv).context.knowledge
    stack = [term for part in recv.message for term in public_terms(view.value(part))][::-1]
    while stack:
        term = stack.pop()
        # `pk(k)` only gives a name to the private half of a key.
        if not isinstance(term, App) or term.fn == "pk" or before.derives(term):
            continue
        openings = [(keys, result) for keys, result in after.theory.openings(term) if all(map(after.derives, keys))]
        stack += [result for _, result in reversed(openings)]
        tested = {part for keys, _ in openings for key in keys for part in subterms(key)}
        for arg in term.args:
            signature = bool(openings) and after.derives(app("pk", arg))
            if not (after.derives(arg) or arg in tested or signature):
                yield term, _lacking(after, term, arg)
                break


def _lacking(knowledge: Knowledge, term: App, hidden: Term) -> Term:
    """A key to the term if it has one that is not known, or else what it takes to rebuild the hidden argument."""
    keys = [key for keys, _ in knowledge.theory.openings(term) for key in keys if not knowledge.derives(key)]
    if term.fn == "sign":
        return app("pk", hidden)
    return knowledge.obstacles(keys[0] if keys else hidden)[-1]
