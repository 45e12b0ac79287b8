"""How the intruder comes to know a term: it starts with it, builds it, or takes it out of a message."""

from __future__ import annotations

from typing import final

from sayso.search.algebra.powers import Power
from sayso.search.algebra.sums import Span, Summand
from sayso.search.rules import Branch
from sayso.search.sessions.supply import Instance, Supply
from sayso.search.state.cells import EXP, NAME, PAIR, VAR, XOR, Cell, digest, renamed, same, value
from sayso.search.state.pattern import BUILT, GIVEN, MERGED, SUMMED, Differ, Known, Option, Pattern, Step
from sayso.search.terms.intruder import Copied, Intruder
from sayso.search.terms.positions import Position
from sayso.search.terms.prospects import Prospects
from sayso.search.terms.shapes import Shapes
from sayso.search.terms.taking import Chain, Target


@final
class Learning:
    def __init__(self, intruder: Intruder, shapes: Shapes, supply: Supply) -> None:
        self.intruder = intruder
        self.supply = supply
        self.prospects = Prospects(intruder, shapes)

    def settle(self, pattern: Pattern) -> bool:
        """Deal with the terms that leave no choice, and with those that bindings have made equal."""
        pattern.epoch = pattern.tick()
        index = 0
        while index < len(pattern.known):
            known = pattern.known[index]
            if known.way is not MERGED:
                known.digest = -1 if known.is_mask else digest(known.term, pattern.epoch)
                if known.way is SUMMED or (known.way is None and value(known.term).op == XOR):
                    self._add_up(pattern, known)
                elif not self._merge(pattern, known, index) or (
                    known.way is None and not self._simplify(pattern, known)
                ):
                    return False
            index += 1
        return True

    def _merge(self, pattern: Pattern, known: Known, index: int) -> bool:
        """A term is first learnt at one moment and in one way."""
        for i in range(index):
            other = pattern.known[i]
            if other.digest == known.digest and _is_first(other) and same(other.term, known.term):
                if known.way is not None and other.way is not None:
                    # The way chosen for a power depends on how much of it showed, so two can be right.
                    alike, order = known.way is other.way or value(known.term).op == EXP, pattern.order
                    return alike and not order.precedes(known, other) and not order.precedes(other, known)
                kept, merged = (other, known) if known.way is None else (known, other)
                pattern.explain(merged, MERGED)
                return pattern.order.add(kept, merged)
        return True

    def _add_up(self, pattern: Pattern, known: Known) -> None:
        if known.way is None:
            pattern.explain(known, SUMMED)
            span = Span(self.prospects, self.supply, [] if known.is_mask else [known.term], known)
            if known.is_mask:
                span.pending, span.send, span.is_mask = known.term, known.send, True
            pattern.needs.append(span)

    def _simplify(self, pattern: Pattern, known: Known) -> bool:
        term = value(known.term)
        if term.op == PAIR:
            pattern.explain(known, BUILT)
            return pattern.learn(term, known)
        if (term.op <= NAME and pattern.vocabulary.is_public(term)) or self.intruder.starts_with(pattern, term):
            pattern.explain(known, GIVEN)
        return True

    def options(self, pattern: Pattern, known: Known, instances: list[Instance], limit: int) -> list[Option] | None:
        """The ways to learn a term, or `limit` of them. None for a variable, which the intruder can fill itself."""
        term = value(known.term)
        if term.op == VAR:
            return picks(pattern, term) if pattern.vocabulary.is_finite(term) else None
        if term.op == EXP:
            return Power(self.prospects, known).options(pattern, instances, limit)
        options: list[Option] = []
        for index, initial in enumerate(self.intruder.initial):
            if initial.op == term.op and pattern.bindings.unifiable(initial, term):
                options.append(StartWith(self.intruder, known, index))
        if self.prospects.shapes.may_leak(term) and (
            self.prospects.parity is None or self.prospects.may_learn(pattern, term)
        ):
            Copy(self.prospects, self.supply, known).add_options(pattern, instances, options, limit)
        if self.prospects.may_build(pattern, term):
            options.append(Compose(self.intruder, known))
        return options


def _is_first(known: Known) -> bool:
    return known.way is not MERGED and known.way is not SUMMED


@final
class Copy(Target):
    """The term itself stands at the position. If that is in a sum, the sum is the first of those that add up to it."""

    def __init__(self, prospects: Prospects, supply: Supply, known: Known) -> None:
        super().__init__(prospects, known.term, known)
        self.supply = supply
        self.known = known

    def may_be_at(self, pattern: Pattern, position: Position) -> bool:
        return pattern.bindings.unify(position.term, self.term) and self.may_unmask(pattern, position)

    def commit(self, pattern: Pattern, way: object) -> None:
        pattern.explain(self.known, way)
        pattern.constraints.append(Copied(self.prospects.intruder, self.term, self.known))

    def arrive(self, pattern: Pattern, position: Position, send: Step | None, is_inner: bool) -> bool:
        if position.residue is not None:
            return self._summand().arrive(pattern, position, send, is_inner)
        return pattern.bindings.unify(position.term, self.term)

    def besides(self, chain: Chain, position: Position) -> list[Option]:
        return [] if position.residue is None else self._summand().besides(chain, position)

    def _summand(self) -> Summand:
        return Summand(Span(self.prospects, self.supply, [], self.known), [], self.term)


@final
class Pick(Option):
    def __init__(self, variable: Cell, member: Cell) -> None:
        self.variable = variable
        self.member = member

    def apply(self, pattern: Pattern) -> bool:
        return pattern.bindings.unify(self.variable, self.member)

    def rules(self, pattern: Pattern) -> list[Branch]:
        return [Branch.MEMBER]


def picks(pattern: Pattern, variable: Cell) -> list[Option]:
    return [Pick(variable, member) for member in pattern.vocabulary.values_of(variable)]


@final
class StartWith(Option):
    def __init__(self, intruder: Intruder, known: Known, index: int) -> None:
        self.intruder = intruder
        self.known = known
        self.index = index

    def apply(self, pattern: Pattern) -> bool:
        pattern.explain(self.known, GIVEN)
        for earlier in self.intruder.initial[: self.index]:  # Their instances belong to the options before this one.
            if pattern.bindings.unifiable(earlier, self.known.term):
                pattern.constraints.append(Differ(earlier, self.known.term))
        return pattern.bindings.unify(renamed(self.intruder.initial[self.index], {}), self.known.term)

    def rules(self, pattern: Pattern) -> list[Branch]:
        return [Branch.INITIAL]


@final
class Compose(Option):
    def __init__(self, intruder: Intruder, known: Known) -> None:
        self.intruder = intruder
        self.known = known

    def apply(self, pattern: Pattern) -> bool:
        term = value(self.known.term)
        pattern.explain(self.known, BUILT)
        return (
            self.intruder.starts_without(pattern, term)
            and pattern.learn(term.left, self.known)
            and pattern.learn(term.right, self.known)
        )

    def rules(self, pattern: Pattern) -> list[Branch]:
        return [Branch.COMPOSE]
