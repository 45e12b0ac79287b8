"""The long-term keys of an agent, as each language writes them."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Final

from sayso.model.formulas import terms_of
from sayso.model.protocol import Model
from sayso.model.terms import AGENT, ENC, PAIR, App, Name, Term, Var, app, distinct_subterms
from sayso.model.theory import BUILT_IN_KNOWLEDGE
from sayso.model.variables import step_parts

ANYTHING: Final = "_"


def keys_of(model: Model, agent: Term, shown: str) -> list[tuple[str, Term]]:
    """Each kind of key that the model has a use for, with its name. The other end of a shared key is a variable."""
    return list((_spdl_keys if model.language == "spdl" else _native_keys)(model, agent, shown))


def _native_keys(model: Model, agent: Term, shown: str) -> Iterator[tuple[str, Term]]:
    yield f"sk({shown})", app("sk", agent)
    if any(isinstance(term, App) and term.fn == "psk" for term in written_terms(model)):
        other = Var("any peer")
        yield f"psk({shown}, {ANYTHING})", app("psk", agent, other)
        yield f"psk({ANYTHING}, {shown})", app("psk", other, agent)


def _spdl_keys(model: Model, agent: Term, shown: str) -> Iterator[tuple[str, Term]]:
    """The intruder starts with a key made with `sk` or `k` if the model uses that name, however it is declared."""
    heads = (key.args[0] for key in reversed(model.knowledge) if isinstance(key, App) and key.fn == ENC)
    functions = {head.text: head for head in heads if isinstance(head, Name)}
    if "sk" in functions:
        yield f"sk({shown})", app(ENC, functions["sk"], agent)
    if "k" in functions:
        other = Var("any peer", AGENT)
        yield f"k({shown},{ANYTHING})", app(ENC, functions["k"], app(PAIR, agent, other))
        yield f"k({ANYTHING},{shown})", app(ENC, functions["k"], app(PAIR, other, agent))


def written_terms(model: Model) -> Iterator[Term]:
    """Every term and subterm that can bear on a goal in a role, but for what every intruder starts with."""
    parts = [
        *(part for role in model.roles for step in role.steps for part in step_parts(step)),
        *(term for rule in model.theory.rules for term in (rule.major, *rule.keys)),
        *(term for term in model.knowledge if term not in BUILT_IN_KNOWLEDGE),
        *(loss.term for goal in model.goals for loss in goal.losses),
        *model.facts,
    ]
    return distinct_subterms((term for part in parts for term in terms_of(part)), set())
