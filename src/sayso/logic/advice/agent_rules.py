"""The variables of a rule have no sort, so there `pk(A)` is not short for `pk(sk(A))`."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from itertools import count

from sayso.model.diagnostics import Diagnostic, Span
from sayso.model.protocol import Model
from sayso.model.show import show, show_all
from sayso.model.terms import App, Term, Var, app, subterms
from sayso.model.theory import BUILT_IN, Rule


def agent_keys_in_rules(model: Model) -> Iterator[Diagnostic]:
    for index, rule in enumerate(rule for rule in model.theory.rules if rule not in BUILT_IN.rules):
        if agents := _meant_as_agents(rule):
            name = agents[0].name
            message = (
                f"this rule never opens what is encrypted for an agent: in a rule `pk({name})` is not short for "
                f"`pk(sk({name}))`, so `{name}` stands for the private key"
            )
            hint = f"write `{_corrected(rule, agents)}`; if `{name}` is no agent, call it `_{name}`"
            yield Diagnostic(message, _place(model, index), hint, "warning")


def _parts(rule: Rule) -> list[Term]:
    return [part for term in (rule.major, *rule.keys) for part in subterms(term)]


def _meant_as_agents(rule: Rule) -> list[Var]:
    """The variables that stand both under a `pk` of the term taken apart, and as the owner of a long-term key."""
    owners = {arg for part in _parts(rule) if isinstance(part, App) and part.fn in ("sk", "psk") for arg in part.args}
    keyed = (part.args[0] for part in subterms(rule.major) if isinstance(part, App) and part.fn == "pk")
    return [var for var in dict.fromkeys(keyed) if isinstance(var, Var) and var in owners and var.name[0] != "_"]


def _corrected(rule: Rule, agents: list[Var]) -> str:
    """The rule with a plain key in place of `sk(A)`, so that it serves fresh key pairs too, unless it needs `A`."""
    parts = _parts(rule)
    spare = (key for n in count(1) if (key := Var("k" if n == 1 else f"k{n}")) not in parts)
    changes: dict[Term, Term] = {}
    for agent in agents:
        public, private = app("pk", agent), app("sk", agent)
        is_only_keys = parts.count(agent) == parts.count(public) + parts.count(private)
        changes[private] = next(spare) if is_only_keys else private
        changes[public] = app("pk", changes[private])
    terms = [_replaced(term, changes) for term in (rule.major, *rule.keys)]
    return f"rule {show_all(terms)} -> {show(rule.major.args[rule.result])}"


def _replaced(term: Term, changes: Mapping[Term, Term]) -> Term:
    if isinstance(term, App) and term not in changes:
        return App(term.fn, tuple(_replaced(arg, changes) for arg in term.args))
    return changes.get(term, term)


def _place(model: Model, index: int) -> Span:
    """Where the model's own rule of this index is written. The word is reserved, so each use of it starts one."""
    places = [
        Span(file, number, word.start() + 1, len(word[0]), line)
        for file, text in model.sources.items()
        for number, line in enumerate(text.split("\n"), 1)
        for word in re.finditer(r"(?<![\w'])rule(?![\w'])", line.partition("#")[0])
    ]
    return places[index] if index < len(places) else Span(next(iter(model.sources), ""))
