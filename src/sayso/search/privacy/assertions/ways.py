"""The recipes that could make a goal follow in one case, or make the case absurd. More than these do no harm."""

from __future__ import annotations

from typing import final

from sayso.model.formulas import And, Eq, Exists, Member, Or, Says, in_order
from sayso.model.terms import DISHONEST
from sayso.search.interrupts import breathe
from sayso.search.privacy.assertions.cases import Case
from sayso.search.privacy.assertions.formulas import Agenda, bind, encode, speaker_of
from sayso.search.privacy.assertions.views import View
from sayso.search.privacy.terms.matching import Values, leaves, may_unify, unify
from sayso.search.privacy.terms.nodes import INPUT, Node


@final
class Ways:
    def __init__(self, view: View, case: Case, agents: list[Node]) -> None:
        """A hidden speaker may be the public key of one of the `agents`."""
        self.view = view
        self.case = case
        self.splitter = view.splitter
        self.store = store = view.splitter.store
        self.keys = [(case.image(view.of(store.agent_key(agent))), agent) for agent in agents]
        self.rows = list(dict.fromkeys([case.image(row) for row in case.rows]))
        self.signers = [case.image(signer) for signer in view.signers]
        self.sources = [(case.image(term), recipe) for term, recipe in view.sources]
        self.sources += [(case.image(view.seen[key]), key) for key in view.keys]

    def prove(self, agenda: Agenda, bound: Values, unused: int) -> None:
        store = self.store
        while agenda:
            formula, scope = agenda.pop()
            if isinstance(formula, And):
                agenda += [(formula.right, scope), (formula.left, scope)]
            elif isinstance(formula, Or):
                self.prove([*agenda, (formula.left, scope)], bound.copy(), unused)
                agenda.append((formula.right, scope))
            elif isinstance(formula, Exists):
                for key, agent in self.keys:
                    self.prove([*agenda, (formula.body, bind(scope, formula.var, key, agent))], bound.copy(), unused)
                slot = self.view.slot()
                agenda.append((formula.body, bind(scope, formula.var, slot, slot)))
            elif isinstance(formula, Eq):
                if not unify(store.node(formula.left, scope), store.node(formula.right, scope), bound):
                    return
            elif isinstance(formula, Member):
                members = [store.node(member, scope) for member in in_order(formula.members)]
                self._match(store.node(formula.term, scope), members, agenda, bound, unused)
                return
            else:
                self._match(encode(store, formula, scope), self.rows, agenda, bound, unused)
                if isinstance(formula, Says):
                    signers = [store.pk.apply((self.view.slot(),)), store.choice(unused, DISHONEST), *self.signers]
                    agenda.append((formula.body, scope))
                    self._match(speaker_of(store, formula.speaker, scope), signers, agenda, bound, unused + 1)
                return
        breathe()
        self.splitter.seek(self.sources, bound, unused)

    def _match(self, term: Node, options: list[Node], agenda: Agenda, bound: Values, unused: int) -> None:
        for option in options:
            extended = bound.copy()
            if may_unify(term, option) and unify(term, option, extended):
                self.prove(agenda.copy(), extended, unused)

    def refute(self) -> bool:
        """The case is absurd if it makes two opaque terms equal, or one of them a part of itself.

        For the second, an input need only hold the term somewhere, and no finite set of recipes says that. Only the
        term itself is tried, and the answer is False if there is such an input.
        """
        images = [(self.case.image(slot), recipe) for slot, recipe in self.view.opaque]
        is_complete = True
        for image, recipe in images:
            if not image.mask:
                continue
            for other, _ in images:
                if other is not image and may_unify(image, other):
                    self.splitter.seek_equal(self.sources, image, other)
            for variable in leaves(image, {}):
                if variable.kind == INPUT and variable.horizon >= recipe.horizon:
                    self.splitter.offer({variable: recipe})
                    is_complete = False
        return is_complete
