"""The two ways to make a case absurd for which no finite list of options is known.

A false side may say that an opaque term has a variable inside, and the variable may in turn hold that term, at any
depth. And a sum may cancel down to any term.
"""

from __future__ import annotations

from typing import Final, final

from sayso.search.assertions.groups import Group
from sayso.search.cases.regions import Region
from sayso.search.sessions.supply import Instance, Supply
from sayso.search.state.cells import VAR, XOR, Cell, is_unsorted, leaves, occurs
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
        self.exist = may_cycle or any(leaf.op == VAR for leaf in leaves(sums))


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
