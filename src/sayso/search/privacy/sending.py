"""A send, or the start: the possibilities that can make it, in groups by what the intruder then sees."""

from __future__ import annotations

from typing import final

from sayso.search.privacy.intruder.analysis import Analysis
from sayso.search.privacy.intruder.frames import Frame
from sayso.search.privacy.intruder.probing import outcomes
from sayso.search.privacy.intruder.splitting import Splitter
from sayso.search.privacy.roles.positions import Shape
from sayso.search.privacy.space import Space
from sayso.search.privacy.terms.matching import may_unify
from sayso.search.privacy.terms.nodes import Node


@final
class Sighting:
    """One possibility, by its index, has shown a message."""

    def __init__(self, origin: int, session: int, shape: Shape, analysis: Analysis, leads: bool) -> None:
        self.origin = origin
        self.session = session
        self.shape = shape
        self.analysis = analysis
        self.leads = leads


@final
class Onlooker:
    def __init__(self, space: Space, splitter: Splitter, exposed: int) -> None:
        self.space = space
        self.splitter = splitter
        self.exposed = exposed
        self.analyses: dict[tuple[Frame, Node], Analysis] = {}
        self.alike: dict[tuple[Shape, tuple[int, ...], Node], list[Sighting]] = {}

    def see(self, origin: int, session: int, frame: Frame, shape: Shape, message: Node, leads: bool) -> None:
        analysis = self.analyses.get((frame, message))
        if analysis is None:
            analysis = Analysis(self.space.openings, self.splitter, frame, message, self.exposed)
            self.analyses[frame, message] = analysis
        group = self.alike.setdefault((shape, analysis.course, analysis.record), [])
        group.append(Sighting(origin, session, shape, analysis, leads))

    def groups(self) -> list[list[Sighting]]:
        """Those that have a lead."""
        everyone = list(self.alike.values())
        led = [group for group in everyone if _has_lead(group)]
        for group in led:
            for other in everyone:
                if other is not group:
                    self._keep_apart(group[0], other[0])
        if not self.space.openings.probes:
            return led
        return [part for group in led for part in self._probe(group) if _has_lead(part)]

    def _keep_apart(self, one: Sighting, other: Sighting) -> None:
        """Records that differ while the variables are new names may be equal for other recipes."""
        first, second = one.analysis, other.analysis
        if one.shape is other.shape and first.course == second.course and (first.record.mask or second.record.mask):
            for frame in (first.frame, second.frame):
                left, right = frame.value(first.record), frame.value(second.record)
                if may_unify(left, right):
                    self.splitter.seek_equal(frame.sources(), left, right)

    def _probe(self, group: list[Sighting]) -> list[list[Sighting]]:
        if group[0].analysis.frame is group[0].analysis.before:
            return [group]
        frames = list(dict.fromkeys([each.analysis.frame for each in group]))
        results = outcomes(self.space.openings.probes, self.splitter, frames)
        parts: dict[tuple[bool, ...], list[Sighting]] = {}
        for each in group:
            parts.setdefault(results[each.analysis.frame], []).append(each)
        return list(parts.values())


def _has_lead(group: list[Sighting]) -> bool:
    return any(each.leads for each in group)
