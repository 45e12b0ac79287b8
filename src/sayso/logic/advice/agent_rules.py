"""The variables of a rule have no sort, so there `pk(A)` is not short for `pk(sk(A))`."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from itertools import count

from sayso.model.diagnostics import Diagnostic, Span
from sayso.model.peeling import Peel
from sayso.model.protocol import Model
from sayso.model.show import show, show_all
from sayso.model.terms import App, Term, Var, app, subterms
from sayso.model.theory import BUILT_IN, Rule


def agent_keys_in_rules(model: Model) -> Iterator[Diagnostic]:
    rules, peels = model.theory.rules[len(BUILT_IN.rules) :], model.theory.peels
    numbered: list[tuple[int, Rule | Peel]] = [*enumerate(rules), *enumerate(peels)]
    for index, rule in numbered:
        if agents := _meant_as_agents(rule):
            name = agents[0].name
            message = (
                f"this rule never opens what is encrypted for an agent: in a rule `pk({name})` is not short for "
                f"`pk(sk({name}))`, so `{name}` stands for the private key"
            )
            hint = f"write `{_corrected(rule, agents)}`; if `{name}` is no agent, call it `_{name}`"
            others = len(rules if isinstance(rule, Peel) else peels)
            yield Diagnostic(message, _place(model, rule, slice(index, index + others + 1)), hint, "warning")


def _parts(rule: Rule | Peel) -> list[Term]:
    return [part for term in (rule.major, *rule.keys) for part in subterms(term)]


def _meant_as_agents(rule: Rule | Peel) -> list[Var]:
    """The variables that stand both under a `pk` of the term taken apart, and as the owner of a long-term key."""
    owners = {arg for part in _parts(rule) if isinstance(part, App) and part.fn in ("sk", "psk") for arg in part.args}
    keyed = (part.args[0] for part in subterms(rule.major) if isinstance(part, App) and part.fn == "pk")
    return [var for var in dict.fromkeys(keyed) if isinstance(var, Var) and var in owners and var.name[0] != "_"]


def _corrected(rule: Rule | Peel, agents: list[Var]) -> str:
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
    return f"rule {show_all(terms)} -> {show(_replaced(_result(rule), changes))}"


def _result(rule: Rule | Peel) -> Term:
    return rule.result if isinstance(rule, Peel) else rule.major.args[rule.result]


def _replaced(term: Term, changes: Mapping[Term, Term]) -> Term:
    if isinstance(term, App) and term not in changes:
        return App(term.fn, tuple(_replaced(arg, changes) for arg in term.args))
    return changes.get(term, term)


def _place(model: Model, rule: Rule | Peel, among: slice) -> Span:
    """Which of these written rules it is. The word is reserved, so each use of it starts one.

    The model keeps rules that peel apart from the others, so with both kinds the text has to decide.
    """
    places = [
        Span(file, number, word.start() + 1, len(word[0]), line)
        for file, text in model.sources.items()
        for number, line in enumerate(text.split("\n"), 1)
        for word in re.finditer(r"(?<![\w'])rule(?![\w'])", line.partition("#")[0])
    ][among]
    written = f"rule {show_all((rule.major, *rule.keys))} -> {show(_result(rule))}"
    nowhere = Span(next(iter(model.sources), ""))
    from difflib import SequenceMatcher

    return max(places, key=lambda place: SequenceMatcher(None, written, place.text).ratio(), default=nowhere)
