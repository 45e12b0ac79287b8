"""Which open need to branch on. Any choice is complete; a good one ends hopeless branches early."""

from __future__ import annotations

from typing import final

from sayso.search.algebra.anchors import Anchors
from sayso.search.algebra.leftovers import leftovers
from sayso.search.algebra.solving import solutions
from sayso.search.interrupts import breathe
from sayso.search.state.cells import Cell, leaves
from sayso.search.state.pattern import Known, Mark, Need, Option, Pattern
from sayso.search.terms.learning import Learning, picks
from sayso.search.terms.taking import MANY


@final
class Focus:
    """One need, and all that are added after the mark."""

    def __init__(self, need: Known | Need, mark: Mark) -> None:
        self.need = need
        self.mark = mark


@final
class Chooser:
    def __init__(self, learning: Learning, counted_exponents: int) -> None:
        self.learning = learning
        theory = learning.intruder.vocabulary.theory
        self.has_algebra = theory.has_powers or theory.has_sums or bool(theory.peels)
        self.counted_exponents = counted_exponents
        self.combinations = 1
        """The open needs have at least this many combinations of options."""
        self.was_last = False
        """The last options were given for want of any open need."""
        self.chosen: Known | Need | None = None
        """What the last options were for. None when the bound had no say in them."""

    def options(self, pattern: Pattern, focus: Focus | None = None) -> list[Option] | None:
        """The branches of a pattern, or None if it is a run as it stands.

        With a focus, other needs count only if they have no option, and None says just that nothing in it is open.
        """
        self.chosen, self.was_last, self.combinations = None, False, 1
        if pattern.filled.ref is not None:
            return _held_over(pattern)
        if not self._propagate(pattern):
            return []
        if self.has_algebra and (solved := solutions(pattern)) is not None:
            return solved
        best: list[Option] | None = None
        limit, count = MANY, 0
        for index, need in enumerate(pattern.needs):
            options = None if need.done else need.options(pattern)
            if options is None or (
                focus is not None and options and need is not focus.need and index < focus.mark.needs
            ):
                continue
            count += 1
            if len(options) < limit:
                best, limit, self.chosen = options, len(options), need
                if limit == 0 or options[0].is_free():
                    return best
        instances = self.learning.supply.available(pattern)
        for index, known in enumerate(pattern.known):
            if known.way is None and (focus is None or known is focus.need or index >= focus.mark.known):
                breathe()
                options = self.learning.options(pattern, known, instances, limit)
                count += options is not None
                if options is not None and len(options) < limit:
                    best, limit, self.chosen = options, len(options), known
                    if limit == 0:
                        return best
        if best is not None or focus is not None:
            self.combinations = limit ** min(count, 40) if count > 1 else 1
            return best
        self.was_last = True
        return self._last_options(pattern)

    def is_held_back(self, pattern: Pattern, count: int) -> bool:
        """Whether the `count` options just given would have been more with room for another session."""
        chosen = self.chosen
        if (chosen is None and not self.was_last) or len(pattern.sessions) < pattern.slots:
            return False
        pattern.slots += 1
        held = (len(self._last_options(pattern) or []) if chosen is None else self._count(pattern, chosen)) > count
        if held:
            # If anything at all can never be met, the pattern is dead at every bound.
            held = all(self._count(pattern, need) != 0 for need in pattern.needs if not need.done) and all(
                self._count(pattern, known) != 0 for known in pattern.known if known.way is None
            )
        pattern.slots -= 1
        return held

    def _count(self, pattern: Pattern, need: Known | Need) -> int:
        if isinstance(need, Known):
            options = self.learning.options(pattern, need, self.learning.supply.available(pattern), MANY)
        else:
            options = need.options(pattern)
        return MANY if options is None else len(options)

    def _propagate(self, pattern: Pattern) -> bool:
        while self.learning.settle(pattern):
            breathe()
            bound = pattern.bindings.top
            for constraint in pattern.constraints:
                if not constraint.holds(pattern):
                    return False
            if pattern.bindings.top is bound:
                return True
        return False

    def _last_options(self, pattern: Pattern) -> list[Option] | None:
        """With nothing else open: a variable confined to a list cannot get a name of its own, so try each member."""
        anchors = Anchors(self.learning, pattern) if self.has_algebra else None
        if anchors is not None and (options := leftovers(pattern, anchors)) is not None:
            return options
        compared: list[Cell] = []
        for need in pattern.needs:
            if not need.done:
                if not need.is_met_by_waiting():
                    return []
                compared += need.compared(pattern)
        for constraint in pattern.constraints:
            compared += constraint.compared(pattern)
        for cell in leaves(compared):
            if pattern.vocabulary.is_finite(cell):
                return picks(pattern, cell)
        kept = _held_over(pattern)
        if kept is not None or anchors is None or not anchors.links:
            return kept
        return anchors.shapes(compared, self.counted_exponents) or [anchors.fill()]


def _held_over(pattern: Pattern) -> list[Option] | None:
    for need in pattern.needs:
        if not need.done and (options := need.held_over(pattern)) is not None:
            return options
    return None
