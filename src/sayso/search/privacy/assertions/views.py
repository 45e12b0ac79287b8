"""Terms as the logic sees them at one moment: what cannot be built from its arguments is an unknown."""

from __future__ import annotations

from typing import final

from sayso.search.privacy.intruder.frames import Frame
from sayso.search.privacy.intruder.splitting import Splitter
from sayso.search.privacy.terms.matching import Values, is_key
from sayso.search.privacy.terms.nodes import APP, INPUT, Node


@final
class View:
    def __init__(self, splitter: Splitter, frame: Frame, horizon: int) -> None:
        self.splitter = splitter
        self.frame = frame
        self.horizon = horizon
        self.slots = 0
        self.seen: Values = {}
        self.opaque: list[tuple[Node, Node]] = []
        """Each as (its slot, its recipe)."""
        self.keys: list[Node] = []
        self.sources = [(self.of(value), entry) for value, entry in frame.entries.items() if entry.horizon <= horizon]
        self.signers: list[Node] = []
        """Those whose `sk` is an entry."""
        for value, entry in frame.entries.items():
            if value.symbol is splitter.store.sk and entry.horizon <= horizon and self._has(value.args):
                self.signers.append(self.of(value.args[0]))

    def slot(self) -> Node:
        self.slots += 1
        return self.splitter.store.slot(self.slots)

    def of(self, term: Node) -> Node:
        """The term is derivable."""
        if term.public or term.kind == INPUT:
            return term
        if term not in self.seen:
            if term.kind == APP and term.symbol.public and self._has(term.args):
                self.seen[term] = term.symbol.apply(tuple([self.of(arg) for arg in term.args]))
            else:
                self.seen[term] = self.slot()
                self.opaque.append((self.seen[term], self.frame.entries.get(term, term)))
            if is_key(term):
                # Entries are known to differ from each other, and from these keys. The keys are split on here.
                for other in self.keys:
                    self.splitter.fits(self.frame, term, other, {})
                self.keys.append(term)
        return self.seen[term]

    def _has(self, terms: tuple[Node, ...]) -> bool:
        recipes = self.frame.recipes(terms)
        if recipes is None:
            self.splitter.seek_terms(self.frame, terms, {})
        return recipes is not None and all(recipe.horizon <= self.horizon for recipe in recipes)
