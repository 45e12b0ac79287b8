"""Atoms that are matched as written, encoded as nodes so that unification can compare them."""

from __future__ import annotations

from typing import TypeAlias

from sayso.model.formulas import And, Eq, Exists, Formula, Member, Or, Pred, in_order
from sayso.model.terms import App, Term
from sayso.search.privacy.terms.nodes import Node
from sayso.search.privacy.terms.store import Store

Scope: TypeAlias = dict[Term, Node]
"""The nodes for holes and bound variables."""
Agenda: TypeAlias = list[tuple[Formula, Scope]]


def as_speaker(term: Term) -> Term:
    """The key under which a scope has what a bound variable is before `says`, if that is not its value."""
    return App("says", (term,))


def bind(scope: Scope, variable: Term, value: Node, speaker: Node) -> Scope:
    inner = scope.copy()
    inner[variable], inner[as_speaker(variable)] = value, speaker
    return inner


def speaker_of(store: Store, speaker: Term, scope: Scope) -> Node:
    key = as_speaker(speaker)
    return scope[key] if key in scope else store.node(speaker, scope)


def encode(store: Store, formula: Formula, scope: Scope, depth: int = 0) -> Node:
    args: list[Node]
    if isinstance(formula, (And, Or)):
        head = "and" if isinstance(formula, And) else "or"
        args = [encode(store, formula.left, scope, depth), encode(store, formula.right, scope, depth)]
    elif isinstance(formula, Exists):
        name = store.unknown(-1 - depth)
        head, args = "exists", [encode(store, formula.body, bind(scope, formula.var, name, name), depth + 1)]
    elif isinstance(formula, Eq):
        head, args = "=", [store.node(formula.left, scope), store.node(formula.right, scope)]
    elif isinstance(formula, Member):
        head, args = f"in {[name.text for name in in_order(formula.members)]}", [store.node(formula.term, scope)]
    elif isinstance(formula, Pred):
        head, args = f"row {formula.name}", [store.node(arg, scope) for arg in formula.args]
    else:
        head, args = "says", [speaker_of(store, formula.speaker, scope), encode(store, formula.body, scope, depth)]
    return store.symbol(f"#{head}").apply(tuple(args))
