"""Rules applied to terms that the intruder builds around what it holds. They give nothing new, but may fail."""

from __future__ import annotations

from sayso.search.privacy.intruder.frames import Frame
from sayso.search.privacy.intruder.openings import Opening
from sayso.search.privacy.intruder.splitting import Splitter
from sayso.search.privacy.terms.matching import leaves, replace
from sayso.search.privacy.terms.nodes import Node


def outcomes(probes: list[Opening], splitter: Splitter, frames: list[Frame]) -> dict[Frame, tuple[bool, ...]]:
    """Each most general probe that passes in one of the frames, whose records are equal, is tried in all."""
    store, unused = splitter.store, splitter.unused
    tests: dict[tuple[Node, Node], None] = {}
    for probe in probes:
        pattern = store.group.apply((probe.major, *probe.keys))
        for frame in frames:
            for recipes in splitter.seek_terms(frame, pattern.args, {}):
                free = [leaf for leaf in leaves(recipes, {}) if leaf.number >= unused]
                names = {leaf: store.own(-1 - n, leaf.sort) for n, leaf in enumerate(free)}
                if recipes.has_entry:
                    tests[pattern, replace(recipes, names, recipes.mask >> unused << unused)] = None
    return {
        frame: tuple(
            [splitter.fits(frame, pattern, frame.value(recipes), {}) is not None for pattern, recipes in tests]
        )
        for frame in frames
    }
