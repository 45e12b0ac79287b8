"""The two ways to make a case absurd for which no finite list of options is known.

A false side may say that an opaque term has a variable inside, and the variable may in turn hold that term, at any
depth. And a sum may cancel down to any term.
"""

from __future__ import annotations

from typing import Final, final

from sayso.search.assertions.groups import Group
from sayso.search.cases.regions import Region
from sayso.search.sessions.supply import Instance, Supply
from sayso.search.state.cells import EXP, NAME, VAR, XOR, Cell, is_unsorted, leaves, occurs
from sayso.search.state.pattern import Pattern, Step

LIMIT: Final = "a side of an `or` may be absurd for values of a variable that the search cannot list"


@final
class Doubts:
    def __init__(self, region: Region, supply: Supply) -> None:
        case = region.case
        pattern = case.pattern
        inside = [(term, variable) for term in region.shown() for variable in _variables_below(case.of(term), [])]
        holders = list(dict.fromkeys([term for term, _ in inside]))
        self.nestings = [
            (variable, term)
            for variable in dict.fromkeys([variable for _, variable in inside])
            for term in holders
            if _may_hold(pattern, supply, variable, term)
        ]
        """Each variable with a term that it may hold."""
        # No term is really inside itself, so a cycle has a step that is false.
        may_cycle = any(
            pattern.bindings.unifiable(variable, term)
            and any(each is variable for each, _ in self.nestings)
            and any(each is term for _, each in self.nestings)
            for term, variable in inside
        )
        sums = [term for term in region.terms if term.op == XOR]
        self.may_cancel = any(leaf.op == VAR for leaf in leaves(sums))
        self.exist = may_cycle or self.may_cancel
        self.case = case
        self.supply = supply

    def exist_within_bound(self) -> bool:
        return self.may_cancel or any(self._may_arrive(variable, term) for variable, term in self.nestings)

    def _may_arrive(self, variable: Cell, term: Cell) -> bool:
        """The intruder does not build an opaque term, so it is written somewhere before a receive that holds it."""
        case, pattern = self.case, self.case.pattern
        theory = pattern.vocabulary.theory
        if theory.has_sums or theory.peels or term.op == EXP:
            return True
        for step in pattern.steps:
            if any(occurs(variable, each) for each in step.wanted) and pattern.order.precedes(step, case.moment):
                written = case.intruder.initial + self.supply.facts + self._written_before(step)
                if not any(_may_write(pattern, each, term) for each in written):
                    return False
        return True

    def _written_before(self, receive: Step) -> list[Cell]:
        """The sends, rows and losses that can come first."""
        pattern = self.case.pattern
        found: list[tuple[Step, Cell]] = []
        for instance in self.supply.available(pattern):
            for step in instance.session.places.values():
                if step.content is not None and not (step.wanted or step.is_event or step.claimed is not None):
                    found.append((step, step.content))
            found += [(write.step, write.row) for write in instance.writes]
            found += [(source.step, source.loss.term) for source in instance.sources if source.loss is not None]
        stamp = pattern.order.mark_from(receive)
        return [term for step, term in found if step.can_precede(stamp)]


def _may_write(pattern: Pattern, written: Cell, term: Cell) -> bool:
    """Whether the term may be a part that lies in no variable."""
    return written.op > NAME and (
        pattern.bindings.unifiable(written, term)
        or _may_write(pattern, written.left, term)
        or _may_write(pattern, written.right, term)
    )


def _variables_below(group: Group, found: list[Cell]) -> list[Cell]:
    if group.ground is not None and is_unsorted(group.ground):
        found.append(group.ground)
    for part in group.parts:
        _variables_below(part.find(), found)
    return found


def _may_hold(pattern: Pattern, supply: Supply, variable: Cell, term: Cell) -> bool:
    """Not if the variable was received before some fresh name of the term left its session, unless sums hide it."""
    if not pattern.bindings.unifiable(variable, term):
        return False
    if pattern.vocabulary.theory.has_sums:
        return True
    receives = [step for step in pattern.steps if any(occurs(variable, wanted) for wanted in step.wanted)]
    for leaf in leaves([term]):
        name = leaf.name
        if name is not None and name.origin == "fresh":
            release = _release(pattern, supply.instance(pattern.sessions[name.index]), leaf)
            if any(step is release or pattern.order.precedes(step, release) for step in receives):
                return False
    return True


def _release(pattern: Pattern, instance: Instance, name: Cell) -> Step:
    """A step before which the name is nowhere outside its session."""
    for step in pattern.steps:
        if step.session is instance.session and (
            (step.content is not None and not step.is_event and occurs(name, step.content))
            or any(write.step is step for write in instance.writes)
            or any(source.step is step and source.loss is not None for source in instance.sources)
        ):
            return step
    return instance.session.tip
