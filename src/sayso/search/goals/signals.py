"""A loose `require`: SPDL's Commit, which compares its arguments with a signal's as flat lists."""

from __future__ import annotations

from typing import final

from sayso.search.rules import Branch
from sayso.search.state.cells import PAIR, SYNTAX, XOR, Cell, components, compound, contains, is_unsorted, same
from sayso.search.state.pattern import Differ, Need, Option, Pattern


def _items(event: Cell, claim: Cell) -> tuple[list[Cell], list[Cell]] | None:
    """The leaves of the last argument of each, if everything before it is equal."""
    while event.right.op == SYNTAX and claim.right.op == SYNTAX:
        if not same(event.left, claim.left):
            return None
        event, claim = event.right, claim.right
    if event.right is not claim.right:
        return None
    return components(event.left, []), components(claim.left, [])


def _count(item: Cell, items: list[Cell]) -> int:
    return len([other for other in items if same(item, other)])


@final
class Unsignalled(Need):
    def __init__(self, claim: Cell, single: list[Cell]) -> None:
        super().__init__()
        self.claim = claim
        self.single = single
        """Variables that have been decided not to hold a pair."""

    def options(self, pattern: Pattern) -> list[Option] | None:
        for step in pattern.steps:
            items = _items(step.content, self.claim) if step.is_event and step.content is not None else None
            if items is None:
                continue
            signalled, claimed = items
            if len(signalled) == len(claimed) and all(contains(claimed, item) for item in signalled):
                # The signal stays a match unless a variable that the two hold unequally often becomes a pair.
                for item in claimed:
                    may_be_pair = (is_unsorted(item) or item.op == XOR) and not contains(self.single, item)
                    if may_be_pair and _count(item, claimed) != _count(item, signalled):
                        return [Decide(self, item, True), Decide(self, item, False)]
                return []
        return None


@final
class Decide(Option):
    def __init__(self, need: Unsignalled, variable: Cell, is_pair: bool) -> None:
        self.need = need
        self.variable = variable
        self.is_pair = is_pair

    def apply(self, pattern: Pattern) -> bool:
        vocabulary = pattern.vocabulary
        if self.is_pair:
            return pattern.bindings.unify(
                compound(PAIR, vocabulary.unknown(), vocabulary.unknown(), True), self.variable
            )
        any_pair = compound(PAIR, vocabulary.wildcard(None), vocabulary.wildcard(None), True)
        pattern.constraints.append(Differ(any_pair, self.variable))
        pattern.finish(self.need)
        pattern.needs.append(Unsignalled(self.need.claim, [*self.need.single, self.variable]))
        return True

    def rules(self, pattern: Pattern) -> list[Branch]:
        return [Branch.SPLIT_ITEM] if self.is_pair else []
