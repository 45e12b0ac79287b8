"""What a context offers to a goal: its classes, and indexes of its stated assertions, lists and signing keys."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import TypeAlias

from sayso.logic.classes import Classes, Group, Listing, meet, narrowing
from sayso.logic.kernel import Kernel, Side
from sayso.logic.knowledge import Knowledge
from sayso.model.formulas import Formula, Or, Pred, Says, map_terms, signing_key, speaker_places, terms_of
from sayso.model.proofs import Proof
from sayso.model.question import SPARE
from sayso.model.records import dataclass
from sayso.model.speakers import spellings
from sayso.model.terms import App, Name, Term, Var

Path: TypeAlias = tuple[int, ...]
"""A place in an atom: the number of one of its outermost terms, then argument numbers."""


@dataclass(frozen=True, slots=True)
class Row:
    terms: tuple[Term, ...]
    proof: Proof


class Table:
    """The known atoms that differ only in their terms."""

    def __init__(self, classes: Classes, knowledge: Knowledge, speakers: list[int], *, as_written: bool) -> None:
        self.rows: list[Row] = []
        self.speakers = speakers
        """Which terms of a row are speakers."""
        self.as_written = as_written
        """False when `rewrite` applies, so that only the classes of the terms count."""
        self._classes = classes
        self._knowledge = knowledge
        self._columns: dict[Path, dict[Group | None, list[Row]]] = {}

    def having(self, path: Path, term: Term) -> list[Row]:
        """The rows that have, at this place, a term of the same class. A speaker counts in each spelling."""
        if path not in self._columns:
            column = self._columns[path] = {}
            for row in self.rows:
                outer = row.terms[path[0]]
                for spelling in spellings(outer) if path[0] in self.speakers else (outer,):
                    column.setdefault(self._group_at(spelling, path), []).append(row)
        return self._columns[path].get(self._classes.group(term), [])

    def _group_at(self, term: Term, path: Path) -> Group | None:
        for index in path[1:]:
            outer = term if self.as_written else self._classes.shape(term)
            if not isinstance(outer, App) or index >= len(outer.args):
                return None
            term = outer.args[index]
        return self._classes.group(term) if self._knowledge.derives(term) else None


class Facts:
    """Valid until the context learns something. For a case, give its sides and the classes that they lead to."""

    def __init__(
        self, kernel: Kernel, knowledge: Knowledge, classes: Classes | None = None, sides: Sequence[Side] = ()
    ) -> None:
        self.stated = kernel.stated.copy()
        for side in sides:
            for formula, proof in side.stated.items():
                self.stated.setdefault(formula, proof)
        self.knowledge = knowledge
        self.classes = classes or Classes(kernel.comparisons, knowledge.is_transparent)
        self._extended = kernel.logic == "extended"
        self._tables: dict[Formula, Table] = {}
        self._carriers: dict[frozenset[Name], list[Term]] = {}
        self._unfiled: dict[object, list[tuple[Formula, Proof]]] = {}
        """By kind. Most kinds are never asked for."""
        for entry in self.stated.items():
            self._unfiled.setdefault(_kind(entry[0]), []).append(entry)

    def table(self, atom: Pred | Says | Or) -> Table:
        """Where the known atoms that are like this canonical one are. An `or` counts as an atom here."""
        for known, proof in self._unfiled.pop(_kind(atom), ()):
            self._table(known).rows.append(Row(tuple(terms_of(known)), proof))
        return self._table(atom)

    def _table(self, atom: Formula) -> Table:
        skeleton = map_terms(atom, lambda _: SPARE)
        if skeleton not in self._tables:
            as_written = not (isinstance(atom, Pred) and self._extended)
            self._tables[skeleton] = Table(self.classes, self.knowledge, speaker_places(atom), as_written=as_written)
        return self._tables[skeleton]

    def listings(self, term: Term, members: frozenset[Name]) -> tuple[Listing, ...]:
        """Lists of the term's class from which `int`, and `widen` where it is a rule, give the wanted list."""
        group = self.classes.group(term)
        wider = narrowing(listing for listing in group.listings.values() if members <= listing.members)
        if wider and meet(wider) == members:
            return wider
        return group.narrowest if self._extended and group.narrowest and _within(group.narrowest, members) else ()

    def is_member(self, term: Term, members: frozenset[Name]) -> bool:
        return self.classes.shape(term) in members or bool(self.listings(term, members))

    def carriers(self, members: frozenset[Name]) -> list[Term]:
        """A term from each class that is in the list without being any one of its members."""
        if members not in self._carriers:
            unknowns = [group.nodes[0].term for group in self._listed if group.shape is None]
            self._carriers[members] = [term for term in unknowns if self.listings(term, members)]
        return self._carriers[members]

    @cached_property
    def _listed(self) -> list[Group]:
        return [group for group in self.classes.groups() if group.listings]

    def can_sign(self, speaker: Term) -> bool:
        # An unsorted variable may or may not hold a public key, so there is no telling which key it signs with.
        if isinstance(speaker, Var) and speaker.sort is None:
            return False
        return self.knowledge.derives(signing_key(speaker))

    def signers(self) -> list[Term]:
        """The speakers in sight for whom one can sign. One that is mentioned nowhere does no more than a new key."""
        for term in self.knowledge.held:
            if isinstance(term, App) and term.fn == "sk" and self.knowledge.derives(term.args[0]):
                self.classes.node(term.args[0])
        return [term for term in self.classes.nodes if self.can_sign(term)]


def _kind(formula: Formula) -> object:
    return formula.name if isinstance(formula, Pred) else type(formula)


def _within(listings: tuple[Listing, ...], members: frozenset[Name]) -> bool:
    common = meet(listings)
    return bool(common) and common <= members
