"""Takes a message apart, in a fixed order, and records what happens.

Each record is the outcome of a test, and together they settle every other test but the probes. So two frames that
looked alike still do exactly when their records are equal and they pass the same probes.
"""

from __future__ import annotations

from typing import final

from sayso.search.privacy.intruder.frames import Frame, Lock
from sayso.search.privacy.intruder.openings import NAMES_OWNER, REBUILDS, Openings
from sayso.search.privacy.intruder.splitting import Splitter
from sayso.search.privacy.terms.matching import Values, may_unify, unify
from sayso.search.privacy.terms.nodes import INPUT, Node


@final
class Analysis:
    def __init__(self, openings: Openings, splitter: Splitter, before: Frame, message: Node, exposed: int) -> None:
        """`exposed` is the number of entries at the last receive."""
        self.openings = openings
        self.splitter = splitter
        self.before = before
        self.frame = before
        self.exposed = exposed
        self.tried: list[int] = []
        """For each lock, the number of entries when it was last tried; -1 for never."""
        self.opened: list[int] = []
        """The entry and the opening of each success."""
        self.made: list[Node] = []
        """The recipes of their keys and results."""
        self.recipes = message.symbol.apply(tuple([self._absorb(term) for term in message.args]))
        self._saturate()
        self.course = (len(self.frame.values), *self.opened)
        self.record = message.symbol.apply((self.recipes, *self.made))

    def _absorb(self, term: Node) -> Node:
        """A recipe for a term that the intruder has got."""
        store = self.splitter.store
        if term.symbol is store.pair:
            return store.pair.apply((self._absorb(term.args[0]), self._absorb(term.args[1])))
        recipe = self.frame.recipe(term)
        if recipe is not None:
            return recipe
        if term.mask or self.frame.mask:
            self.splitter.seek_terms(self.frame, (term,), {})
        if self.frame is self.before:
            self.frame = self.before.copy()
            self.tried = [len(self.frame.values)] * len(self.frame.locks)
        frame = self.frame
        entry = frame.entries[term] = store.entry(len(frame.values), self.exposed)
        frame.values.append(term)
        frame.mask |= term.mask
        for opening in self.openings.by_head.get(term.symbol, []):
            if may_unify(opening.major, term):
                frame.locks.append(Lock(entry, opening, term))
                self.tried.append(-1)
        return entry

    def _saturate(self) -> None:
        """The first lock that can be opened always goes next, so locks that fail have no bearing on the order."""
        index = 0
        while index < len(self.tried):
            lock = self.frame.locks[index]
            keys = self._keys(lock, self.tried[index])
            if keys is None:
                self.tried[index] = len(self.frame.values)
                index += 1
            else:
                del self.frame.locks[index]
                del self.tried[index]
                self._open(lock, keys)
                index = 0

    def _keys(self, lock: Lock, tried: int) -> list[Node] | None:
        frame = self.frame
        if tried == len(frame.values):
            return None
        if not lock.fits:
            bound: Values = {}
            if unify(lock.opening.major, frame.values[lock.entry.number], bound):
                self.splitter.seek_terms(frame, lock.opening.keys, bound)
            return None
        if tried >= 0 and not _may_help(frame.values, tried, lock.keys):
            return None
        keys = frame.recipes(lock.keys)
        if keys is None and frame.mask:
            self.splitter.seek_terms(frame, lock.keys, {})
        return keys

    def _open(self, lock: Lock, keys: list[Node]) -> None:
        frame, entry, result = self.frame, lock.entry, lock.opening.result
        value = frame.values[entry.number]
        self.opened += [entry.number, lock.opening.number]
        self.made += keys
        if result >= 0:
            self.made.append(self._absorb(value.args[result]))
        elif result == NAMES_OWNER:
            frame.has_twins = True
        elif result == REBUILDS:
            self.tried = [self.tried[n] for n in range(len(self.tried)) if frame.locks[n].entry is not entry]
            frame.locks = [other for other in frame.locks if other.entry is not entry]
            if entry.number >= self.exposed:
                del frame.entries[value]
            else:
                frame.has_twins = True


def _may_help(values: list[Node], first: int, terms: tuple[Node, ...]) -> bool:
    """Whether an entry from `first` on could be part of a recipe for one of the terms."""
    for term in terms:
        if term.public or term.kind == INPUT:
            continue
        for index in range(first, len(values)):
            if values[index].symbol is term.symbol and may_unify(values[index], term):
                return True
        if term.symbol.public and _may_help(values, first, term.args):
            return True
    return False
