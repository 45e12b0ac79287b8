"""Warnings about what the language allows but the author can hardly have meant."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Final

from sayso.logic.advice.agent_rules import agent_keys_in_rules
from sayso.logic.advice.false_secrets import false_secrets
from sayso.logic.advice.lies import unsayable_predicates
from sayso.logic.advice.private_calls import private_calls
from sayso.model.diagnostics import Diagnostic
from sayso.model.formulas import Formula, terms_of
from sayso.model.protocol import Choose, Claim, Model, Recv, Role, Secret, Send
from sayso.model.show import show
from sayso.model.terms import AGENT, App, Term, distinct_subterms, fits
from sayso.model.worlds import said_once

_AGENT_AS_KEY: Final = {
    "aenc": ("nobody can open it", "pk({})"),
    "senc": ("anyone can open it", "psk({}, ...)"),
    "sign": ("anyone can make it", "sk({})"),
}


def slips(model: Model) -> list[Diagnostic]:
    return said_once(map(_slips, model.worlds))


def _slips(model: Model) -> list[Diagnostic]:
    found = [warning for role in model.roles for check in (_agents_as_keys, _public_secrets) for warning in check(role)]
    if model.language == "sayso":
        for check in (agent_keys_in_rules, unsayable_predicates, private_calls, false_secrets):
            found += check(model)
    return found


def _agents_as_keys(role: Role) -> Iterator[Diagnostic]:
    seen: set[Term] = set()
    for step in role.steps:
        parts = step.message if isinstance(step, Send | Recv) else ()
        for term in distinct_subterms((term for part in parts for term in terms_of(part)), seen):
            if isinstance(term, App) and term.fn in _AGENT_AS_KEY and fits(term.args[1], AGENT):
                agent, (effect, key) = show(term.args[1]), _AGENT_AS_KEY[term.fn]
                message = f"the key of this `{term.fn}` is the agent's name `{agent}`, so {effect}"
                yield Diagnostic(message, step.span, f"write `{key.format(agent)}`", "warning")


def _public_secrets(role: Role) -> Iterator[Diagnostic]:
    public = {step.var for step in role.steps if isinstance(step, Choose) and all(m.is_public for m in step.members)}
    for step in role.steps:
        part = step.asks.part if isinstance(step, Claim) and isinstance(step.asks, Secret) else None
        if part is not None and not isinstance(part, Formula) and part in public:
            name = show(part)
            hint = f"keep secret where the value is, as in `exists x, r. senc(x, r) = ballot and x = {name}`"
            yield Diagnostic(
                f"`{name}` is one of a list of public names, so it is never secret", step.span, hint, "warning"
            )
