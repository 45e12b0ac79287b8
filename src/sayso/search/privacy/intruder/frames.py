"""What the intruder holds in one possibility."""

from __future__ import annotations

from typing import final

from sayso.search.privacy.intruder.openings import Opening
from sayso.search.privacy.intruder.solving import Sources
from sayso.search.privacy.terms.matching import Values, fill, is_key, match, may_unify
from sayso.search.privacy.terms.nodes import APP, ENTRY, INPUT, Node


@final
class Lock:
    """An opening that has not worked on an entry yet."""

    def __init__(self, entry: Node, opening: Opening, value: Node) -> None:
        self.entry = entry
        self.opening = opening
        values: Values = {}
        self.fits = match(opening.major, value, values)
        self.keys = tuple([fill(key, values) for key in opening.keys]) if self.fits else ()


@final
class Frame:
    """It is not changed once a possibility has it."""

    def __init__(self, values: list[Node], entries: Values, locks: list[Lock], mask: int, has_twins: bool) -> None:
        self.values = values
        """The value of each entry, by its number."""
        self.entries = entries
        """By value, the entries that canonical recipes use: those that could not be built at the next receive."""
        self.locks = locks
        self.mask = mask
        self.has_twins = has_twins
        """One of those entries, or an agent's public key, can now be built as well."""

    def copy(self) -> Frame:
        return Frame(self.values.copy(), self.entries.copy(), self.locks.copy(), self.mask, self.has_twins)

    def sources(self) -> Sources:
        return [(value, entry) for value, entry in self.entries.items()]

    def value(self, recipe: Node) -> Node:
        if not recipe.has_entry:
            return recipe
        if recipe.kind == ENTRY:
            return self.values[recipe.number]
        return recipe.symbol.apply(tuple([self.value(arg) for arg in recipe.args]))

    def recipe(self, term: Node) -> Node | None:
        """The canonical recipe, if the term is derivable while the variables are new names."""
        if term.public or term.kind == INPUT:
            return term
        entry = self.entries.get(term)
        if entry is not None or term.kind != APP:
            return entry
        if is_key(term):
            return term
        args = self.recipes(term.args) if term.symbol.public else None
        return None if args is None else term.symbol.apply(tuple(args))

    def recipes(self, terms: tuple[Node, ...]) -> list[Node] | None:
        found: list[Node] = []
        for term in terms:
            recipe = self.recipe(term)
            if recipe is None:
                return None
            found.append(recipe)
        return found

    def may_derive(self, term: Node) -> bool:
        """False only if no recipes for the variables make the term derivable."""
        if term.kind != APP:
            return term.public or term.kind == INPUT or term.has_slot or term in self.entries
        for value in self.entries:
            if value.symbol is term.symbol and may_unify(value, term):
                return True
        for key in term.symbol.keys:
            if may_unify(key, term):
                return True
        for arg in term.args:
            if not (term.symbol.public and self.may_derive(arg)):
                return False
        return term.symbol.public


@final
class Refiner:
    """Puts recipes for variables into a frame, and into the terms of the possibilities that have it."""

    def __init__(self, frame: Frame, images: Values, domain: int) -> None:
        self.values = frame.values
        self.images = images
        self.domain = domain
        self.done: Values = {}
        self.frame = frame
        if frame.mask & domain:
            values = [self.term(value) for value in frame.values]
            mask = 0
            for value in values:
                mask |= value.mask
            entries = {values[entry.number]: entry for entry in frame.entries.values()}
            self.frame = Frame(
                values, entries, [self._lock(each, values) for each in frame.locks], mask, frame.has_twins
            )

    def _lock(self, lock: Lock, values: list[Node]) -> Lock:
        value = values[lock.entry.number]
        return lock if value is self.values[lock.entry.number] else Lock(lock.entry, lock.opening, value)

    def term(self, node: Node) -> Node:
        if not (node.has_entry or node.mask & self.domain != 0):
            return node
        found = self.done.get(node)
        if found is None:
            if node.kind == APP:
                found = node.symbol.apply(tuple([self.term(arg) for arg in node.args]))
            else:
                found = self.term(self.values[node.number] if node.kind == ENTRY else self.images[node])
            self.done[node] = found
        return found
