"""The paths of a role, put back together as one block with `if`s.

The paths are walked side by side and split where some assert what the others deny. A label may be written only
once, so when both sides hold the same goal they are joined again before it. Terms in which the joined paths differ
become `let`s.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import fields, is_dataclass
from itertools import pairwise
from typing import Any, TypeAlias

from sayso.model.formulas import Formula
from sayso.model.protocol import Assert, Claim, Deny, Operation, Role, Step, Transaction
from sayso.model.records import dataclass, field, replace
from sayso.model.show import show
from sayso.model.terms import App, Term, Var, hides
from sayso.syntax.printer.steps import step_text

Item: TypeAlias = Step | Operation | None
"""Transactions are spelt out, and None keeps two of them apart."""
Places: TypeAlias = dict[int, int]
"""Some paths by number, each with an index into its items."""


@dataclass
class Gap:
    """A place where declarations can stand without cutting a transaction in two."""

    depth: int
    places: Places
    number: int
    """Counts up through the text."""
    declarations: list[str] = field(default_factory=list)


class Layout:
    def __init__(self, paths: list[Role], spare_names: Iterator[str]) -> None:
        self.items = [_items(path) for path in paths]
        self.lines: list[tuple[int, str] | Gap] = []
        """The text, each line with its depth."""
        self.lets: list[tuple[str, Places, dict[int, Term]]] = []
        """Each `let` that is needed, with where it is used and its value on each path."""
        self._spare_names = spare_names
        self._actor = show(paths[0].params[0])
        self._block(dict.fromkeys(range(len(paths)), 0), dict(enumerate(map(len, self.items))), 1)

    def _block(self, places: Places, ends: Places, depth: int) -> None:
        while True:
            if not any(self._in_transaction(path, index) for path, index in places.items()):
                self.lines.append(Gap(depth, places, len(self.lines)))
            if all(index == ends[path] for path, index in places.items()):
                return
            if any(index == ends[path] for path, index in places.items()):
                raise ValueError("one path of a role ends where another goes on")
            if sides := self._sides(places):
                places = self._conditional(places, sides, ends, depth)
            else:
                item = self._common(self._heads(places), places)
                text = step_text(item) if item else f"let {next(self._spare_names)} = {self._actor}"
                self.lines.append((depth, text))
                places = _advanced(places)

    def _conditional(self, places: Places, sides: tuple[Places, Places], ends: Places, depth: int) -> Places:
        """Write an `if`, and give the places at which the steps after it start."""
        shared = self._labels(sides[0], ends) & self._labels(sides[1], ends)
        joins = self._joins(places, shared, ends) if shared else {path: ends[path] for path in places}
        tests: list[Formula] = [head.formula for head in self._heads(places) if isinstance(head, Assert | Deny)]
        self.lines.append((depth, f"if {show(self._common(tests, places))} {{"))
        self._block(sides[0], joins, depth + 1)
        self.lines.append((depth, "} else {"))
        self._block(sides[1], joins, depth + 1)
        self.lines.append((depth, "}"))
        return joins

    def _joins(self, places: Places, labels: set[str], ends: Places) -> Places:
        """The last place on each path from which the goals with these labels can still be written once."""
        while True:
            if sides := self._sides(places):
                if all(labels <= self._labels(side, ends) for side in sides):
                    return self._joins(sides[0], labels, ends) | self._joins(sides[1], labels, ends)
                return places
            if any(isinstance(head, Claim) and head.label in labels for head in self._heads(places)):
                return places
            places = _advanced(places)

    def _heads(self, places: Places) -> list[Item]:
        return [self.items[path][index] for path, index in places.items()]

    def _sides(self, places: Places) -> tuple[Places, Places] | None:
        """If the paths part here: those that assert and those that deny, each just after the test."""
        then = {path: index for path, index in places.items() if isinstance(self.items[path][index], Assert)}
        otherwise = {path: index for path, index in places.items() if isinstance(self.items[path][index], Deny)}
        parted = then and otherwise and len(then) + len(otherwise) == len(places)
        return (_advanced(then), _advanced(otherwise)) if parted else None

    def _labels(self, places: Places, ends: Places) -> set[str]:
        rest = (item for path, index in places.items() for item in self.items[path][index : ends[path]])
        return {item.label for item in rest if isinstance(item, Claim)}

    def _in_transaction(self, path: int, index: int) -> bool:
        around = self.items[path][max(index - 1, 0) : index + 1]
        return len(around) == 2 and all(isinstance(item, Operation) for item in around)

    def _common(self, versions: list[Any], places: Places) -> Any:
        """What the paths' versions of something have in common, with a new `let` for each term that differs."""
        first = versions[0]
        if all(version == first for version in versions):
            return first
        if all(isinstance(v, App) and (v.fn, len(v.args)) == (first.fn, len(first.args)) for v in versions):
            return App(first.fn, self._common([version.args for version in versions], places))
        if all(isinstance(version, Term) and not hides(version) for version in versions):
            name = next(self._spare_names)
            self.lets.append((name, places, dict(zip(places, versions, strict=True))))
            return Var(name)
        if all(isinstance(version, tuple) for version in versions):
            return tuple(self._common(list(column), places) for column in zip(*versions, strict=True))
        if is_dataclass(type(first)) and all(type(version) is type(first) for version in versions):
            names = [each.name for each in fields(first) if each.compare]
            return replace(first, **{n: self._common([getattr(v, n) for v in versions], places) for n in names})
        raise ValueError(f"paths of a role differ where no `if` parts them: {first}")


def _items(path: Role) -> list[Item]:
    items: list[Item] = []
    for step in path.steps:
        if not isinstance(step, Transaction):
            items.append(step)
        elif items and isinstance(items[-1], Operation):
            items += (None, *step.operations)
        else:
            items += step.operations
    return items


def steps_before(items: list[Item]) -> list[int]:
    """For each index into the items, and for their end, how many steps have been started."""
    counts = [0]
    for before, item in pairwise([None, *items]):
        goes_on = item is None or (isinstance(before, Operation) and isinstance(item, Operation))
        counts.append(counts[-1] + (not goes_on))
    return counts


def _advanced(places: Places) -> Places:
    return {path: index + 1 for path, index in places.items()}
