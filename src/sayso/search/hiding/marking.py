"""Marks every place that certificates can tie to a given one, in any run, and collects what they say of its value.

A place is marked wherever its term occurs, and only in a term that stays opaque. A certificate that ties it to a
further place is taken up afresh, with no session but the judged one and its own, and with an outline of the term.
Outlines repeat, so the marking covers chains of any length.
"""

from __future__ import annotations

from typing import Final, final

from sayso.search.assertions.deriving import can_be_transparent
from sayso.search.hiding.links import Link, Links
from sayso.search.hiding.outlines import Outline
from sayso.search.hiding.ties import Place, argument
from sayso.search.hiding.trials import Trials
from sayso.search.sessions.supply import Instance
from sayso.search.state.cells import NAME, REST, Cell, head, same
from sayso.search.state.pattern import Mark
from sayso.search.terms.intruder import Unknown

_EXTRA_DEPTH: Final = 3
"""How much deeper than its path an outline goes."""


@final
class _Entry:
    """A link whose subject is marked at the path. That place is seen to by whoever made the entry."""

    def __init__(self, slot: int, role: int, link: int, term: Cell, path: str) -> None:
        self.slot = slot
        self.role = role
        self.link = link
        self.term = term
        self.path = path


@final
class Marking:
    def __init__(self, trials: Trials, links: Links, apart: list[Place], by_cases: bool) -> None:
        self.trials = trials
        self.links = links
        self.pattern = trials.pattern
        self.supply = trials.chooser.learning.supply
        self.judged = len(self.pattern.sessions)
        self.apart = apart
        """Those of these places that are never marked."""
        self.by_cases = by_cases
        """An `or` may count as a list. The new value is then a real name, so the marked terms must be kept apart."""
        self.needs_cases = False
        self.lists: list[frozenset[Cell]] = []
        self.entries: list[_Entry] = []
        self.seen: set[tuple[object, ...]] = set()

    def closes(self, place: Place) -> bool:
        """Whether it is sure that nothing but `lists` is ever said of the value at this place."""
        closed = self._mark_all([place], [])
        while closed and self.entries:
            closed = self._enter(self.entries.pop())
        return closed

    def _enter(self, entry: _Entry) -> bool:
        pattern, term, closed = self.pattern, entry.term, True
        links = self.links.of(self.supply.slots[entry.slot][entry.role])
        if links is None:
            return False
        link, mark = links[entry.link], Mark(pattern)
        if link.happen(pattern, term):
            intruder = self.trials.chooser.learning.intruder
            pattern.constraints.append(Unknown(intruder, [term.left, term.right], self.trials.end))
            closed = self._mark_all(
                link.truth.ties.follow([link.subject], entry.path).places, [Place(term, entry.path)]
            )
        pattern.undo(mark)
        return closed

    def _mark_all(self, places: list[Place], marked: list[Place]) -> bool:
        new: list[Place] = []
        for place in places:
            if not place.is_among(marked + new):
                new.append(place)
        return all(self._mark(place, marked + new) for place in new)

    def _mark(self, wanted: Place, marked: list[Place]) -> bool:
        place = self._opaque(wanted)
        if place is None:
            return False
        self.trials.make_room()
        apart = [other for other in self.apart if not self._may_lead_to(other, place)]
        if len(apart) < len(self.apart) and self.trials.is_impossible():
            return True
        self.apart = apart
        instances = self.supply.available(self.pattern)
        if self.by_cases and not any(self._is_loose(each, instances) for each in _secrets(place.term, "", place.term)):
            return False
        return all(self._spread(instance, place, [*marked, place]) for instance in instances)

    def _opaque(self, place: Place) -> Place | None:
        """The outermost term on the way that stays opaque, with the rest of the way."""
        term, path = head(place.term), place.path
        while path and term.op > NAME and can_be_transparent(term):
            if term.op > REST and self.trials.stays_opaque(term):
                return Place(term, path)
            term, path = argument(term, path[0]), path[1:]
        return None

    def _may_lead_to(self, other: Place, place: Place) -> bool:
        if not other.path.endswith(place.path):
            return False
        holder = other.holder(len(place.path))
        return holder is None or self.pattern.bindings.unifiable(holder, place.term)

    def _spread(self, instance: Instance, place: Place, marked: list[Place]) -> bool:
        pattern, session, links = self.pattern, instance.session, self.links.of(instance)
        if links is None:
            return False
        for index, link in enumerate(links):
            is_at_hand = session.start.taken and same(link.real, place.term)
            mark = Mark(pattern)
            further = self._read(link, place) if link.happen(pattern, place.term) else []
            closed = further is not None and (not is_at_hand or self._mark_all(further, marked))
            is_done = is_at_hand or all(each.is_among(marked) for each in further or [])
            pattern.undo(mark)
            if not closed:
                return False
            if not is_done:
                self._put_off(min(session.slot, self.judged), session.role, index, place)
        return True

    def _put_off(self, slot: int, role: int, link: int, place: Place) -> None:
        outline = Outline(place.term, len(place.path) + _EXTRA_DEPTH, self.judged)
        key = (slot, role, link, place.path, *outline.key)
        if key not in self.seen:
            self.seen.add(key)
            self.entries.append(_Entry(slot, role, link, outline.term, place.path))

    def _read(self, link: Link, place: Place) -> list[Place] | None:
        """Note what the certificate says of the value, and give the places that it ties. None if it fixes the value.

        What its session has received was derived from earlier certificates, and so says no more than they do.
        """
        truth = link.truth
        earlier = [ties.follow(ties.equal_to(place.term), place.path) for ties in truth.received]
        if any(each.is_fixed for each in earlier):
            return []
        tied = truth.ties.follow([link.subject], place.path)
        if tied.is_fixed or not tied.is_complete:
            return [] if self.trials.is_impossible() else None
        given = [self.names(members) for each in earlier for members in each.lists]
        widens = self.supply.extended or self.by_cases
        new = [
            names
            for names in [self.names(members) for members in tied.lists] + tied.cases
            if names not in self.lists and not any(old <= names if widens else old == names for old in given)
        ]
        if new and self.lists and self.trials.is_impossible():
            return []
        if tied.cases and not self.by_cases:
            self.needs_cases = True
            return None
        self.lists += new
        return tied.places

    def names(self, members: int) -> frozenset[Cell]:
        return frozenset([name for bit, name in self.pattern.vocabulary.members.items() if bit & members])

    def _is_loose(self, place: Place, instances: list[Instance]) -> bool:
        """Whether no certificate says anything of the value at the place, so that it can be one of its own."""
        for instance in instances:
            links = self.links.of(instance)
            if links is None or not all(self._leaves_loose(link, place) for link in links):
                return False
        return True

    def _leaves_loose(self, link: Link, place: Place) -> bool:
        tied, mark = link.truth.ties.follow([link.subject], place.path), Mark(self.pattern)
        is_silent = tied.is_complete and not (tied.is_fixed or tied.lists or tied.cases)
        is_loose = not link.happen(self.pattern, place.term) or (
            is_silent and all(each.is_among([place]) for each in tied.places)
        )
        self.pattern.undo(mark)
        return is_loose


def _secrets(whole: Cell, path: str, part: Cell) -> list[Place]:
    """The places below a part at which the logic sees no further, but for those of public names."""
    if part.op <= NAME or not can_be_transparent(part):
        return [] if part.op == NAME and part.public else [Place(whole, path)]
    return _secrets(whole, path + "L", head(part.left)) + _secrets(whole, path + "R", head(part.right))
