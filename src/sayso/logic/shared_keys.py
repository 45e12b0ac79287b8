"""The one use of `psk` that is refused.

A dishonest agent holds its shared key with any term, even one that it does not know. If a role could bind a variable
by matching such a key, the intruder could put any secret there by guessing.
"""

from __future__ import annotations

from collections.abc import Iterator

from sayso.model.diagnostics import Diagnostic
from sayso.model.formulas import terms_of
from sayso.model.protocol import Claim, Event, Role
from sayso.model.show import show
from sayso.model.terms import AGENT, DISHONEST, App, Bound, Term, Var, distinct_subterms, fits, variables
from sayso.model.variables import step_parts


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


def _may_be_dishonest(role: Role, term: Term) -> bool:
    if isinstance(term, Var):
        return term != role.params[0] and term.sort in (AGENT, None)
    return isinstance(term, Bound) or fits(term, DISHONEST)  # Under `psk`, only a wildcard is bound.
