"""All that the intruder can try on a term that it holds: the rules, and the tests that give nothing new."""

from __future__ import annotations

from typing import Final, final

from sayso.model.terms import AGENT, PAIR, App, Term, Var, subterms, variables
from sayso.model.theory import Rule, Theory
from sayso.search.privacy.terms.nodes import Node, Symbol
from sayso.search.privacy.terms.store import Store

REBUILDS: Final = -1
"""The keys are the term's arguments."""
VERIFIES: Final = -2
NAMES_OWNER: Final = -3
"""The term is an agent's private key, which its public key shows."""


@final
class Opening:
    def __init__(self, number: int, major: Node, keys: tuple[Node, ...], result: int) -> None:
        self.number = number
        self.major = major
        self.keys = keys
        self.result = result
        """The index of the argument that comes out, or what kind of test this is."""


@final
class Openings:
    def __init__(self, store: Store) -> None:
        self.store = store
        self.by_head: dict[Symbol, list[Opening]] = {}
        self.probes: list[Opening] = []
        """The rules that tell something even of a term that the intruder builds itself."""
        self.count = 0
        theory = store.theory
        for rule in theory.rules:
            if rule.major.fn != PAIR:
                self._add(rule.major, rule.keys, rule.result)
            if _is_probe(rule, theory):
                self.probes.append(self._opening(rule.major, rule.keys, rule.result))
        body, key, agent = Var("m"), Var("k"), Var("A", AGENT)
        self._add(App("sign", (body, key)), (App("pk", (key,)),), VERIFIES)
        self._add(App("sk", (agent,)), (agent,), NAMES_OWNER)
        for function in theory.functions.values():
            if not function.private:
                args: tuple[Term, ...] = tuple([Var(str(index)) for index in range(function.arity)])
                self._add(App(function.name, args), args, REBUILDS)

    def _add(self, major: App, keys: tuple[Term, ...], result: int) -> None:
        opening = self._opening(major, keys, result)
        self.by_head.setdefault(opening.major.symbol, []).append(opening)

    def _opening(self, major: App, keys: tuple[Term, ...], result: int) -> Opening:
        store = self.store
        slots: dict[Term, Node] = {var: store.slot(n, var.sort or "") for n, var in enumerate(variables(major))}
        self.count += 1
        return Opening(self.count, store.node(major, slots), tuple([store.node(key, slots) for key in keys]), result)


def _is_probe(rule: Rule, theory: Theory) -> bool:
    """If the intruder could build every part of the rule from the arguments and keys, comparing tells it as much."""
    if not theory.is_public(rule.major.fn):
        return False
    given = [*rule.major.args, *rule.keys]
    parts = [part for term in given for part in subterms(term)]
    return any(
        not theory.is_public(part.fn) if isinstance(part, App) else isinstance(part, Var) and part not in given
        for part in parts
    )
