"""One model from the two readings of a text with a privacy goal."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Protocol

from sayso.model.diagnostics import Diagnostic, ModelError
from sayso.model.formulas import in_order
from sayso.model.protocol import Model, Privacy
from sayso.model.records import replace
from sayso.model.worlds import said_once
from sayso.syntax.native.either import Either
from sayso.syntax.native.problems import Problems
from sayso.syntax.native.tokens import is_numeral
from sayso.syntax.native.tree import Node


class Lowering(Protocol):
    """The reading for one world."""

    problems: Problems
    either: Either

    def model(self, name: str, items: list[Node]) -> Model: ...


def both_worlds(lowerings: Sequence[Lowering], name: str, items: list[Node]) -> Model:
    worlds: list[Model] = []
    errors: list[tuple[Diagnostic, ...]] = [(), ()]
    for side, lowering in enumerate(lowerings):
        try:
            worlds.append(lowering.model(name, items))
        except ModelError as error:
            errors[side] = error.diagnostics
    if len(worlds) < 2:
        raise ModelError(*said_once(errors))
    used_in_one = lowerings[0].problems.of_unused ^ lowerings[1].problems.of_unused
    warnings = tuple(said_once([each for each in world.warnings if each not in used_in_one] for world in worlds))
    declared = [each for each in worlds[0].names if not is_numeral(each.text)]
    numerals = frozenset(each for world in worlds for each in world.names if is_numeral(each.text))
    left, right = (replace(world, names=(*declared, *in_order(numerals)), warnings=warnings) for world in worlds)
    label, either = next(goal.label for goal in left.goals if goal.privacy), lowerings[0].either
    return replace(left, privacy=Privacy(label, right, frozenset(either.steps), frozenset(either.facts), either.known))
