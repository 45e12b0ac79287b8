"""The tests and table steps of one world, as actions on nodes."""

from __future__ import annotations

from typing import final

from sayso.model.formulas import Eq, Member, Pred, free_variables, in_order
from sayso.model.protocol import Assert, Choose, Delete, Deny, Insert, Model, Operation, Privacy, Transaction
from sayso.model.terms import Term, Var
from sayso.model.wildcards import fill_wildcards
from sayso.search.privacy.roles.positions import COMPARE, DELETE, INSERT, LOOK_UP, Action
from sayso.search.privacy.terms.nodes import Node
from sayso.search.privacy.terms.store import Store


@final
class Tables:
    def __init__(self, store: Store, world: Model, privacy: Privacy) -> None:
        self.store = store
        self.written = privacy.written
        steps = [step for role in world.roles for step in role.steps if isinstance(step, Transaction)]
        writes = [each for step in steps for each in step.operations if isinstance(each, (Insert, Delete))]
        self.changing = {write.row.name for write in writes}
        self.growing = {self._row(write.row).symbol for write in writes if isinstance(write, Insert)}
        self.facts = list(dict.fromkeys([self._row(fact) for fact in world.facts]))
        self.start = tuple(dict.fromkeys([self._row(fact) for fact in world.facts if fact.name in self.changing]))
        """The first rows of the tables that change."""
        inserted = [write.row for write in writes if isinstance(write, Insert) and write.span in privacy.written]
        self.either_rows = [self._row(row) for row in [world.facts[n] for n in sorted(privacy.facts)] + inserted]

    def actions(self, step: Transaction | Choose, slots: dict[Term, Node]) -> list[Action]:
        if isinstance(step, Choose):
            return [self._test(Member(step.var, step.members), slots, False)]
        actions: list[Action] = []
        for operation in step.operations:
            action = self._action(operation, slots)
            if action is not None:
                action.has_either = operation.span in self.written and not isinstance(operation, Insert)
                actions.append(action)
        return actions

    def _action(self, operation: Operation, slots: dict[Term, Node]) -> Action | None:
        if isinstance(operation, (Assert, Deny)):
            test = operation.formula
            if isinstance(operation, Deny):
                slots = slots.copy()
                for var in operation.wildcards:
                    slots[var] = self.store.new_slot(var.sort or "")
            return (
                self._test(test, slots, isinstance(operation, Deny)) if isinstance(test, (Eq, Member, Pred)) else None
            )
        action = Action(INSERT if isinstance(operation, Insert) else DELETE, self._row(operation.row, slots))
        action.shared = True
        return action

    def _test(self, test: Eq | Member | Pred, slots: dict[Term, Node], denied: bool) -> Action:
        node = self.store.node
        if isinstance(test, Eq):
            return Action(COMPARE, node(test.left, slots), (node(test.right, slots),), denied)
        if isinstance(test, Member):
            members = tuple([node(member, slots) for member in in_order(test.members)])
            return Action(COMPARE, node(test.term, slots), members, denied)
        row = self._row(test, slots)
        action = Action(LOOK_UP, row, tuple([fact for fact in self.facts if fact.symbol is row.symbol]), denied)
        action.shared = test.name in self.changing
        action.either_rows = [other for other in self.either_rows if other.symbol is row.symbol]
        return action

    def _row(self, row: Pred, slots: dict[Term, Node] | None = None) -> Node:
        """Each wildcard gets a new slot, and so does each variable if there are no `slots`."""
        values = dict(slots or {})

        def wildcard() -> Term:
            var = Var(f"#{len(values)}")
            values[var] = self.store.new_slot("")
            return var

        row = fill_wildcards(row, wildcard)
        if slots is None:
            values.update({var: self.store.new_slot(var.sort or "") for var in free_variables(row)})
        return self.store.symbol(f"#row {row.name}").apply(tuple([self.store.node(arg, values) for arg in row.args]))
