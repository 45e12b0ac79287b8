"""The uses of `psk` that are refused.

A dishonest agent holds its shared key with any term, even one that it does not know. If a role could bind a variable
by matching such a key, the intruder could put any secret there by guessing.
"""

from __future__ import annotations

from collections.abc import Iterator

from sayso.model.diagnostics import Diagnostic
from sayso.model.formulas import terms_of
from sayso.model.protocol import Claim, Event, Model, Role, Transaction
from sayso.model.show import show
from sayso.model.terms import AGENT, DISHONEST, XOR, App, Bound, Term, Var, distinct_subterms, fits, variables
from sayso.model.variables import step_parts, step_variables


def open_ended_keys(role: Role) -> Iterator[Diagnostic]:
    seen: set[Term] = set()
    for step in role.steps:
        parts = [] if isinstance(step, Claim | Event) else step_parts(step)
        for key in distinct_subterms((term for part in parts for term in terms_of(part)), seen):
            if isinstance(key, App) and key.fn == "psk":
                for owner, other in (key.args, key.args[::-1]):
                    loose = [var for var in variables(other) if var.sort != AGENT and var not in role.fresh]
                    if loose and _may_be_dishonest(role, owner):
                        message = f"`{show(key)}` may be a dishonest agent's key with a value that is no agent"
                        hint = f"declare `{loose[0].name}` with `: agent`, or derive a key as `hash(psk(A, B), ...)`"
                        yield Diagnostic(message, step.span, hint)


def lost_open_ended_keys(model: Model) -> Iterator[Diagnostic]:
    """A loss of every key of an honest agent lets the intruder guess on that agent's side too.

    No role can read the guess out of the key, except by a lookup that binds a variable inside it.
    """
    lost = (loss.term for goal in model.goals for loss in goal.losses if loss.free)
    if not any(isinstance(term, App) and term.fn == "psk" for term in lost):
        return
    for role in model.roles:
        bound = {*role.params, *role.fresh}
        for step in role.steps:
            new = {var for var in step_variables(step) if var not in bound and var.sort != AGENT}
            bound |= new
            parts = step_parts(step) if isinstance(step, Transaction) else []
            for key in distinct_subterms((term for part in parts for term in terms_of(part)), set()):
                if isinstance(key, App) and key.fn == "psk" and (loose := [v for v in variables(key) if v in new]):
                    message = f"this lookup reads a value that is no agent out of `{show(key)}`, a key that may be lost"
                    hint = f"declare `{loose[0].name}` with `: agent`, or use `despite` in place of `--compromise`"
                    yield Diagnostic(message, step.span, hint)


def _may_be_dishonest(role: Role, term: Term) -> bool:
    if isinstance(term, Var):
        return term != role.params[0] and term.sort in (AGENT, None)
    if isinstance(term, App):
        return term.fn == XOR  # It may cancel down to an agent.
    return isinstance(term, Bound) or fits(term, DISHONEST)  # Under `psk`, only a wildcard is bound.
