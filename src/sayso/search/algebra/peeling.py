"""Following a rule that peels from the send, as destructors are followed. Its result is a new term to go on from."""

from __future__ import annotations

from typing import Final, final

from sayso.search.algebra.reducers import Reducer
from sayso.search.rules import Branch
from sayso.search.state.cells import XOR, Cell, head, is_unsorted, renamed, resolved, same
from sayso.search.state.order import Node
from sayso.search.state.pattern import BUILT, MERGED, GiveUp, Need, Option, Pattern, Step
from sayso.search.terms.intruder import News
from sayso.search.terms.positions import Position, arguments
from sayso.search.terms.prospects import Prospects

_MOST_WRAPS: Final = 4
_LIMIT: Final = (
    f"an attack may have to build a term for a rule that peels, and make a new one, over {_MOST_WRAPS} times"
)


class Seeker:
    """What the destructors are after, as far as peeling has to know."""

    def __init__(self, prospects: Prospects, moment: Node) -> None:
        self.prospects = prospects
        self.moment = moment

    def may_take(self, pattern: Pattern, position: Position) -> bool:
        raise NotImplementedError

    def descend(self, pattern: Pattern, position: Position, send: Step | None, is_inner: bool) -> bool:
        raise NotImplementedError


@final
class Peeling(Need):
    """Some rule is applied to the holder. While the layer to peel would lie inside a variable, it waits."""

    def __init__(self, seeker: Seeker, holder: Cell, send: Step | None) -> None:
        super().__init__()
        self.seeker = seeker
        self.holder = holder
        self.send = send

    def options(self, pattern: Pattern) -> list[Option] | None:
        peels = self._peels(pattern)
        return None if any(peel.layer is not None for peel in peels) else self._guarded(pattern, peels)

    def last_options(self, pattern: Pattern) -> list[Option]:
        """Nothing binds the variable, so the intruder gives it one more layer.

        A layer that it builds, and at which no need ends, can be left out. So one need goes through no more of them
        than there are needs, for each rule, and one to spare that keeps the variable from matching a pattern.
        """
        seekers = {need.seeker for need in pattern.needs if isinstance(need, Peeling)}
        most = len(seekers) * len(self.seeker.prospects.intruder.destructors.reducers) + 1
        idle = [each for each in self._so_far(pattern) if each.layer is not None and _is_built(pattern, each.layer)]
        return self._guarded(pattern, [peel for peel in self._peels(pattern) if peel.layer is None or len(idle) < most])

    def _so_far(self, pattern: Pattern) -> list[Peel]:
        return [n.peel for n in pattern.needs if isinstance(n, Onward) and n.peel.need.seeker is self.seeker]

    def _guarded(self, pattern: Pattern, peels: list[Peel]) -> list[Option]:
        so_far = self._so_far(pattern)
        if any(same(peel.need.holder, self.holder) for peel in so_far):
            return []  # The rules have come full circle.
        if so_far and any(isinstance(need, Onward) and need.result is self.holder for need in pattern.needs):
            peels = [peel for peel in peels if peel.reducer.use not in so_far[-1].reducer.detours]
        # What the intruder builds with can be the result of a peel again, so no bound on sessions ends this.
        wraps = [need for need in pattern.needs if isinstance(need, Onward) and need.peel.reducer.wraps]
        is_far = len(wraps) >= _MOST_WRAPS
        return [GiveUp(_LIMIT) if is_far and peel.reducer.wraps else peel for peel in peels]

    def _peels(self, pattern: Pattern) -> list[Peel]:
        peels: list[Peel] = []
        bindings, prospects = pattern.bindings, self.seeker.prospects
        for reducer in prospects.intruder.destructors.reducers:
            mark = bindings.top
            fits = bindings.unify(reducer.found, self.holder) and all(
                prospects.may_learn(pattern, need) for need in reducer.needs
            )
            bindings.undo(mark)
            if fits:
                peels.append(Peel(self, reducer, _missing_layer(self.holder, reducer.path, pattern.vocabulary.nil)))
        return peels


def _missing_layer(holder: Cell, path: list[int], nil: Cell) -> Cell | None:
    """The variable or sum, if any, that stands where the rule looks for a term."""
    for index in path:
        holder = head(holder)
        if is_unsorted(holder) or holder.op == XOR:
            return holder
        holder = arguments(holder, nil)[index]
    return None


def _is_built(pattern: Pattern, layer: Cell) -> bool:
    copies = [known for known in pattern.known if known.way is not BUILT and known.way is not MERGED]
    return not any(known.way is not None and same(known.term, layer) for known in copies)


@final
class Peel(Option):
    def __init__(self, need: Peeling, reducer: Reducer, layer: Cell | None) -> None:
        self.need = need
        self.reducer = reducer
        self.layer = layer

    def apply(self, pattern: Pattern) -> bool:
        need, reducer = self.need, self.reducer
        copies: dict[Cell, Cell] = {}
        pattern.finish(need)
        if not pattern.bindings.unify(renamed(reducer.found, copies), need.holder):
            return False
        if reducer.kept is not None and need.send is not None:  # Or the result could have been built before.
            pattern.constraints.append(News(need.seeker.prospects.intruder, renamed(reducer.kept, copies), need.send))
        pattern.needs.append(Onward(self, resolved(renamed(reducer.result, copies))))
        return all(pattern.learn(renamed(term, copies), need.seeker.moment) for term in reducer.needs)

    def rules(self, pattern: Pattern) -> list[Branch]:
        used = [Branch.PEEL] if self.layer is None else [Branch.PEEL, Branch.ADD_LAYER]
        return [*used, Branch.BUILD_FIRST] if self.reducer.wraps else used


@final
class Onward(Need):
    """What is sought is the result of a peel, or comes from it."""

    def __init__(self, peel: Peel, result: Cell) -> None:
        super().__init__()
        self.peel = peel
        self.result = result

    def options(self, pattern: Pattern) -> list[Option] | None:
        seeker = self.peel.need.seeker
        positions = seeker.prospects.intruder.destructors.positions(self.result)
        if self.peel.reducer.is_sealed:
            positions = [position for position in positions if position.term is self.result]
        return [Resume(self, position) for position in positions if seeker.may_take(pattern, position)]


@final
class Resume(Option):
    def __init__(self, onward: Onward, position: Position) -> None:
        self.onward = onward
        self.position = position

    def apply(self, pattern: Pattern) -> bool:
        peeling = self.onward.peel.need
        pattern.finish(self.onward)
        return peeling.seeker.descend(pattern, self.position, peeling.send, True)
