"""What a session knows at one point of its role, whatever its variables hold."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice
from typing import Final

from sayso.logic.classes import meet
from sayso.logic.consistency import contradiction, true_classes
from sayso.logic.context import Context
from sayso.logic.knowledge import Knowledge
from sayso.model.formulas import And, Eq, Formula, Logic, Member, Part, free_variables, in_order, instantiate
from sayso.model.protocol import Assert, Choose, Deny, Insert, Knows, Operation, Recv, Role, Step, Transaction
from sayso.model.terms import AGENT, App, Name, Term, Var, fits, substitute, subterms, variables
from sayso.model.theory import Theory

_LARGEST_VALUE: Final = 2000
"""Chained equalities can double a value at each step. Past this size one is assumed instead of substituted."""


class Viewpoint:
    """Variables are fixed unknowns, so what follows here follows for all their values."""

    def __init__(self, theory: Theory, role: Role, logic: Logic) -> None:
        self.role = role
        self.values: dict[Var, Term] = {var: Name(var.name, var.sort, "private", 1) for var in role.fresh}
        """What the checks so far force variables to be. Fresh names equal nothing else, just like constants."""
        self._theory = theory
        self._logic = logic
        self._bound = {*role.params, *role.fresh}
        self._held: list[Part] = []
        self._denied: list[Formula] = []
        self._stuck = False
        self._context: Context | None = None

    def value(self, part: Part) -> Part:
        return instantiate(part, self.values)

    @property
    def context(self) -> Context:
        if self._context is None:
            actor = substitute(self.role.params[0], self.values)
            self._context = Context(Knowledge(self._theory, lambda term: _starts_with(actor, term)), self._logic)
            for part in self._held:
                self._context.learn(self.value(part))
        return self._context

    def walk(self) -> Iterator[Step | Operation]:
        """Each step of the role, a transaction as its operations, yielded just before the session takes it."""
        for step in self.role.steps:
            for action in step.operations if isinstance(step, Transaction) else (step,):
                if self._stuck:
                    return
                if isinstance(action, Assert):
                    # A lookup finds these values in the table, so the row can be built from them.
                    for var in free_variables(action.formula):
                        if var not in self._bound:
                            self._hold(var)
                yield action
                self._take(action)

    def _take(self, action: Step | Operation) -> None:
        match action:
            case Recv(parts) | Knows(parts):
                for part in parts:
                    self._hold(part)
            case Choose(var, members):
                self._hold(Member(var, members))
            case Assert(formula) | Insert(formula):
                self._hold(formula)
            case Deny(formula):
                self._denied.append(formula)

    def _hold(self, part: Part) -> None:
        if isinstance(part, And):
            self._hold(part.left)
            self._hold(part.right)
            return
        self._held.append(part)
        self._bound.update(free_variables(part))
        if self._context is not None:
            self._context.learn(self.value(part))
        if isinstance(part, Eq):
            self._equate(part.left, part.right)

    def _equate(self, left: Term, right: Term) -> None:
        pairs = [(left, right)]
        while pairs and not self._stuck:
            a, b = (substitute(side, self.values) for side in pairs.pop())
            if a == b:
                continue
            if isinstance(b, Var) and fits(a, b.sort):
                a, b = b, a
            if isinstance(a, Var) and fits(b, a.sort) and a not in variables(b):
                self._bind(a, b)
            elif isinstance(a, App) and isinstance(b, App) and a.fn == b.fn:
                pairs += zip(a.args, b.args, strict=True)
            else:
                self._stuck = True

    def _bind(self, var: Var, term: Term) -> None:
        values = {other: substitute(value, {var: term}) for other, value in self.values.items()} | {var: term}
        if all(next(islice(subterms(value), _LARGEST_VALUE, None), None) is None for value in values.values()):
            self.values = values
            self._context = None

    def is_possible(self) -> bool:
        """False only when no session can have got this far."""
        actor = self.value(self.role.params[0])
        if self._stuck or (isinstance(actor, Name) and actor.origin == "dishonest"):
            return False
        if any(_is_certain(self.value(formula)) for formula in self._denied):
            return False
        return contradiction(map(self.value, self._held)) is None

    def choices(self) -> dict[Var, list[Name]]:
        """The variables whose value the session has in hand and knows to be in a list, with their possible values."""
        return {
            term: in_order(meet(node.group.narrowest))
            for term, node in true_classes(map(self.value, self._held)).nodes.items()
            if isinstance(term, Var) and node.group.narrowest and self.context.holds(term)
        }

    def after(self, action: Step | Operation) -> Viewpoint:
        """What the session would know after the step. This viewpoint stays as it is."""
        later = Viewpoint(self._theory, self.role, self._logic)
        later.values, later._held, later._denied = self.values, self._held.copy(), self._denied.copy()
        later._take(action)
        return later


def _starts_with(actor: Term, term: Term) -> bool:
    match term:
        case Name():
            return True
        case App("pk", (App("sk", (owner,)),)):
            return fits(owner, AGENT)
        case App("sk" | "psk", owners):
            return actor in owners
    return fits(term, AGENT)


def _is_certain(check: Part) -> bool:
    if isinstance(check, Eq):
        return check.left == check.right
    return isinstance(check, Member) and check.term in check.members
