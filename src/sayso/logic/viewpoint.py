"""What a session knows at one point of its role, whatever its variables hold."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice
from typing import Final, TypeAlias

from sayso.logic.context import Context
from sayso.logic.knowledge import Knowledge
from sayso.model.formulas import (
    And,
    Eq,
    Formula,
    Logic,
    Member,
    Or,
    Part,
    Pred,
    free_variables,
    in_order,
    instantiate,
    terms_of,
)
from sayso.model.protocol import Assert, Choose, Deny, Insert, Knows, Operation, Recv, Role, Step, Transaction
from sayso.model.terms import (
    AGENT,
    EXP,
    GENERATOR,
    XOR,
    App,
    Name,
    Term,
    Var,
    fits,
    substitute,
    subterms,
    total,
    variables,
)
from sayso.model.theory import Theory
from sayso.model.wildcards import as_exists, has_wildcards

Action: TypeAlias = Step | Operation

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
        self._mentions: dict[Var, dict[int, None]] = {}
        """For each open variable, the held parts whose value has it, by their place in the list."""
        self._denied: list[Formula] = []
        self._disjunctions: list[Formula] = []
        """Those held that a failed comparison may yet narrow."""
        self._stuck = False
        self._context: Context | None = None

    def value(self, part: Part) -> Part:
        return instantiate(part, self.values)

    @property
    def context(self) -> Context:
        if self._context is None:
            actor = substitute(self.role.params[0], self.values)
            knowledge = Knowledge(self._theory, lambda term: _starts_with(actor, term), actor)
            self._context = Context(knowledge, self._logic)
            for index in range(len(self._held)):
                self._learn(index)
        return self._context

    def ahead(self) -> Iterator[Action]:
        """The role's steps, a transaction as its operations, as far as a session can get. `take` each in turn."""
        for step in self.role.steps:
            for action in step.operations if isinstance(step, Transaction) else (step,):
                if self._stuck:
                    return
                if isinstance(action, Assert) and isinstance(action.formula, Pred):
                    self._look_up(action.formula)
                yield action

    def _look_up(self, formula: Formula) -> None:
        """A lookup finds new values in the table, so the row can be built from them.

        Of a sum it finds only the total of the new factors: `xor(X, Y)` fits a row for any `X`, even a secret. With a
        wildcard in the sum it does not find even that.
        """
        stack = list(terms_of(formula))[::-1]
        sums: list[App] = []
        while stack:
            term = stack.pop()
            if isinstance(term, Var) and term not in self._bound:
                self._hold(term)
            elif isinstance(term, App) and term.fn == XOR:
                sums.append(term)
            elif isinstance(term, App):
                stack += reversed(term.args)
        for each in sums:
            new = [factor for factor in each.args if not self._bound.issuperset(variables(factor))]
            if new and not each.hides:
                self._hold(total(new))

    def is_pattern(self, term: Term) -> bool:
        """Whether it has a variable without a value."""
        return not self._bound.issuperset(variables(term))

    def take(self, action: Action) -> None:
        match action:
            case Recv(parts) | Knows(parts):
                for part in parts:
                    self._hold(part)
            case Choose(var, members):
                self._hold(Member(var, members))
            case Assert(Pred() as row) if has_wildcards(row):
                self._hold(as_exists(row))
                self._bound.update(free_variables(row))
            case Assert(formula) | Insert(formula):
                self._hold(formula)
            case Deny(formula, ()):
                self._denied.append(formula)
        if self._disjunctions and self._denied:
            self._narrow()

    def _narrow(self) -> None:
        """Hold what is left of each disjunction without the sides that the session has seen to be false."""
        denied = {self.value(formula) for formula in self._denied}
        disjunctions, self._disjunctions = self._disjunctions, []
        from sayso.logic.denials import narrowed

        for formula in disjunctions:
            rest = narrowed(formula, self.values, denied)
            if rest is None:
                self._stuck = True
            elif rest == formula:
                self._disjunctions.append(formula)
            else:
                self._hold(rest)

    def _hold(self, part: Part) -> None:
        if isinstance(part, And):
            self._hold(part.left)
            self._hold(part.right)
            return
        if isinstance(part, Eq):
            self._equate(part.left, part.right)
        elif isinstance(part, Or):
            self._disjunctions.append(part)
        self._held.append(part)
        self._bound.update(free_variables(part))
        self._learn(len(self._held) - 1)

    def _learn(self, index: int) -> None:
        """Add a held part as it reads now. An older reading may stay in the context, for it means the same."""
        part = self.value(self._held[index])
        for var in free_variables(part):
            self._mentions.setdefault(var, {})[index] = None
        if self._context is not None:
            self._context.learn(part)

    def _equate(self, left: Term, right: Term) -> None:
        pairs = [(left, right)]
        from sayso.logic.forced import forced, solution

        while pairs and not self._stuck:
            a, b = (substitute(side, self.values) for side in pairs.pop())
            if a == b:
                continue
            if solved := solution(a, b):
                self._bind(*solved)
            elif (smaller := forced(a, b)) is not None:
                pairs += smaller
            else:
                self._stuck = True

    def _bind(self, var: Var, term: Term) -> None:
        changed = {other: substitute(value, {var: term}) for other, value in self.values.items() if _has(value, var)}
        changed[var] = term
        if any(next(islice(subterms(value), _LARGEST_VALUE, None), None) for value in changed.values()):
            return
        if var == self.value(self.role.params[0]):
            self._context = None
        self.values = self.values | changed
        for index in self._mentions.pop(var, ()):
            self._learn(index)

    def is_possible(self) -> bool:
        """False only when no session can have got this far."""
        actor = self.value(self.role.params[0])
        if self._stuck or (isinstance(actor, Name) and actor.origin == "dishonest"):
            return False
        if any(_is_certain(self.value(formula)) for formula in self._denied):
            return False
        from sayso.logic.consistency import contradiction

        return contradiction(self.context.kernel.truths) is None and not self.context.is_absurd()

    def choices(self) -> dict[Var, list[Name]]:
        """The variables whose value the session has in hand and knows to be in a list, with their possible values."""
        from sayso.logic.classes import meet
        from sayso.logic.consistency import true_classes

        return {
            term: in_order(meet(node.group.narrowest))
            for term, node in true_classes(self.context.kernel.truths).nodes.items()
            if isinstance(term, Var) and term not in self.values and node.group.narrowest and self.context.holds(term)
        }

    def copy(self) -> Viewpoint:
        """This point of the role, which later steps do not change."""
        twin = Viewpoint(self._theory, self.role, self._logic)
        twin.values, twin._held, twin._denied = self.values, self._held.copy(), self._denied.copy()
        return twin

    def supposing(self, var: Var, name: Name) -> Viewpoint:
        """This point of the role, in the case that the variable holds the name."""
        case = self.copy()
        case._equate(var, name)
        return case


def _starts_with(actor: Term, term: Term) -> bool:
    match term:
        case Name():
            return True
        case App("pk", (App("sk", (owner,)),)):
            return fits(owner, AGENT)
        case App("sk" | "psk", owners):
            return actor in owners
        case App(fn, (base, App("sk", (owner,)))) if fn == EXP:
            return base == GENERATOR and fits(owner, AGENT)
    return fits(term, AGENT)


def _has(term: Term, var: Var) -> bool:
    return var in subterms(term)


def _is_certain(check: Part) -> bool:
    if isinstance(check, Eq):
        return check.left == check.right
    return isinstance(check, Member) and check.term in check.members
