"""The cases of the assertions that the intruder has seen: one side of each `or`."""

from __future__ import annotations

from typing import Final, final

from sayso.model.formulas import And, Eq, Exists, Member, Or, Says, in_order
from sayso.search.privacy.assertions.formulas import Agenda, bind, encode
from sayso.search.privacy.assertions.views import View
from sayso.search.privacy.terms.matching import Values, unify, walk
from sayso.search.privacy.terms.nodes import APP, SLOT, Node
from sayso.search.privacy.terms.store import Store

MOST_CASES: Final = 512


@final
class Case:
    def __init__(self, store: Store) -> None:
        self.store = store
        self.bound: Values = {}
        """What its equalities say of the eigenvariables and of the opaque terms, all of which are slots."""
        self.lists: list[tuple[Node, list[Node]]] = []
        self.rows: list[Node] = []

    def copy(self) -> Case:
        case = Case(self.store)
        case.bound, case.lists, case.rows = self.bound.copy(), self.lists.copy(), self.rows.copy()
        return case

    def image(self, node: Node) -> Node:
        """Terms are provably equal in this case exactly when their images are the same."""
        node = walk(node, self.bound)
        if node.kind == SLOT:
            return self.store.unknown(node.number)
        if node.kind == APP and node.has_slot:
            return node.symbol.apply(tuple([self.image(arg) for arg in node.args]))
        return node

    def pick_members(self) -> bool:
        """Give each listed unknown one of its values. All that followed still does."""
        common: dict[Node, list[Node]] = {}
        for term, members in self.lists:
            root = walk(term, self.bound)
            common[root] = [member for member in common.get(root, members) if member in members]
        for root, members in common.items():
            if root.kind == SLOT and members:
                self.bound[root] = members[0]
            elif root not in members:
                return False
        return True


@final
class Cases:
    """Those that are absurd while the variables are new names may be left out."""

    def __init__(self, view: View, extended: bool, known: Agenda) -> None:
        self.view = view
        self.store = view.splitter.store
        self.extended = extended
        self.found: list[Case] = []
        self.count = 0
        self._assume(known, Case(self.store))

    def _assume(self, agenda: Agenda, case: Case) -> None:
        store = self.store
        while agenda and self.count <= MOST_CASES:
            formula, scope = agenda.pop()
            if isinstance(formula, And):
                agenda += [(formula.right, scope), (formula.left, scope)]
            elif isinstance(formula, Or):
                self.count += 1
                self._assume([*agenda, (formula.left, scope)], case.copy())
                agenda.append((formula.right, scope))
            elif isinstance(formula, Exists):
                slot = self.view.slot()
                agenda.append((formula.body, bind(scope, formula.var, slot, slot)))
            elif isinstance(formula, Eq):
                if not unify(store.node(formula.left, scope), store.node(formula.right, scope), case.bound):
                    return
            elif isinstance(formula, Member):
                members = [store.node(member, scope) for member in in_order(formula.members)]
                case.lists.append((store.node(formula.term, scope), members))
            else:
                case.rows.append(encode(store, formula, scope))
                if self.extended and isinstance(formula, Says):
                    agenda.append((formula.body, scope))
        if not agenda and self._keeps_plain_terms_apart(case) and case.pick_members():
            self.found.append(case)

    def _keeps_plain_terms_apart(self, case: Case) -> bool:
        images = {case.image(slot) for slot, _ in self.view.opaque}
        return len(images) == len(self.view.opaque) and all(variable.kind == SLOT for variable in case.bound)
