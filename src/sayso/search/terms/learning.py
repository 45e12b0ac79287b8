"""How the intruder comes to know a term: it starts with it, builds it, or takes it out of a message."""

from __future__ import annotations

from typing import Final, final

from sayso.search.rules import Branch
from sayso.search.sessions.supply import Instance, Source, Supply
from sayso.search.state.cells import NAME, PAIR, VAR, Cell, digest, is_unsorted, renamed, same, value
from sayso.search.state.pattern import Differ, Known, Need, Option, Pattern, Step
from sayso.search.terms.intruder import Copied, Intruder, News
from sayso.search.terms.positions import Position
from sayso.search.terms.shapes import Shapes, any_may_be

# Values of `Known.way`, besides the source or position that the term is taken from.
BUILT: Final = "built"
GIVEN: Final = "given"
MERGED: Final = "merged"


@final
class Learning:
    def __init__(self, intruder: Intruder, shapes: Shapes, supply: Supply) -> None:
        self.intruder = intruder
        self.shapes = shapes
        self.supply = supply

    def settle(self, pattern: Pattern) -> bool:
        """Deal with the terms that leave no choice, and with those that bindings have made equal."""
        pattern.epoch = pattern.tick()
        index = 0
        while index < len(pattern.known):
            known = pattern.known[index]
            if known.way is not MERGED:
                known.digest = digest(known.term, pattern.epoch)
                if not self._merge(pattern, known, index) or (known.way is None and not self._simplify(pattern, known)):
                    return False
            index += 1
        return True

    def _merge(self, pattern: Pattern, known: Known, index: int) -> bool:
        """A term is first learnt at one moment and in one way."""
        for i in range(index):
            other = pattern.known[i]
            if other.digest == known.digest and other.way is not MERGED and same(other.term, known.term):
                if known.way is not None and other.way is not None:
                    order = pattern.order
                    return (
                        known.way is other.way and not order.precedes(known, other) and not order.precedes(other, known)
                    )
                kept, merged = (other, known) if known.way is None else (known, other)
                pattern.explain(merged, MERGED)
                return pattern.order.add(kept, merged)
        return True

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
        options: list[Option] = []
        for index, initial in enumerate(self.intruder.initial):
            if initial.op == term.op and pattern.bindings.unifiable(initial, term):
                options.append(StartWith(self.intruder, known, index))
        if self.shapes.may_leak(term):
            for position in self.intruder.wrapped:
                if self.ways(pattern, position, term):
                    options.append(Unwrap(self, known, position))
            self._add_sources(pattern, known, instances, options, limit)
        if self._may_build(pattern, term, pattern.tick()):
            options.append(Compose(self.intruder, known))
        return options

    def _add_sources(
        self, pattern: Pattern, known: Known, instances: list[Instance], options: list[Option], limit: int
    ) -> None:
        term = value(known.term)
        candidates = self.shapes.candidates(term)
        stamp = pattern.order.mark_from(known)
        for instance in instances:
            for index in candidates[instance.session.role]:
                source = instance.sources[index]
                position = source.position
                if not source.step.can_precede(stamp):
                    continue
                if term.exposed and position.term is not term:
                    continue
                if position.is_open and not any_may_be(source.shapes, term, True):
                    continue
                if self.ways(pattern, position, term):
                    options.append(Take(self, known, source))
                    if len(options) >= limit:
                        return

    def ways(self, pattern: Pattern, position: Position, term: Cell) -> bool:
        """Whether the term might be had at this position, judging by unification and by hopeless keys."""
        bindings = pattern.bindings
        mark = bindings.top
        fits = (
            (position.is_open or bindings.unify(position.term, term))
            and bindings.unify_all(position.equations)
            and all(self._may_learn(pattern, key, pattern.tick()) for key in position.keys)
            and (not position.is_open or self._may_hold(pattern, value(position.term), term))
        )
        bindings.undo(mark)
        return fits

    def _may_hold(self, pattern: Pattern, holder: Cell, term: Cell) -> bool:
        if is_unsorted(holder):
            return True
        return any(self.ways(pattern, position, term) for position in self.intruder.destructors.positions(holder))

    def _may_build(self, pattern: Pattern, term: Cell, walk: int) -> bool:
        return (
            term.op > NAME
            and term.public
            and self._may_learn(pattern, term.left, walk)
            and self._may_learn(pattern, term.right, walk)
        )

    def _may_learn(self, pattern: Pattern, term: Cell, walk: int) -> bool:
        term = value(term)
        if term.op == VAR or term.passed == walk or (term.op == NAME and term.public):
            return True
        if (
            (term.op != PAIR and self.shapes.may_leak(term))
            or self.intruder.may_start_with(pattern, term)
            or self._may_build(pattern, term, walk)
        ):
            term.passed = walk
            return True
        return False

    def descend(self, pattern: Pattern, known: Known, position: Position, send: Step | None) -> bool:
        """Get a term at a position of a send, or of what the intruder starts with."""
        if not pattern.bindings.unify_all(position.equations):
            return False
        pattern.constraints += position.exceptions
        if send is not None:
            for opened in position.through:
                pattern.constraints.append(News(self.intruder, opened, send))
        if send is not None and position.is_open:
            pattern.constraints.append(News(self.intruder, position.term, send))
            pattern.needs.append(Chain(self, known, position.term, send))
        elif not pattern.bindings.unify(position.term, known.term):
            return False
        return all(pattern.learn(key, known) for key in position.keys)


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


@final
class Unwrap(Option):
    def __init__(self, learning: Learning, known: Known, position: Position) -> None:
        self.learning = learning
        self.known = known
        self.position = position

    def apply(self, pattern: Pattern) -> bool:
        pattern.explain(self.known, self.position)
        pattern.constraints.append(Copied(self.learning.intruder, self.known.term, self.known))
        return self.learning.descend(pattern, self.known, self.position, None)

    def rules(self, pattern: Pattern) -> list[Branch]:
        return [Branch.UNWRAP]


@final
class Take(Option):
    def __init__(self, learning: Learning, known: Known, source: Source) -> None:
        self.learning = learning
        self.known = known
        self.source = source

    def apply(self, pattern: Pattern) -> bool:
        known, step = self.known, self.source.step
        pattern.explain(known, self.source)
        pattern.constraints.append(Copied(self.learning.intruder, known.term, known))
        return (
            pattern.take(step)
            and pattern.order.add(step, known)
            and self.learning.descend(pattern, known, self.source.position, step)
        )

    def rules(self, pattern: Pattern) -> list[Branch]:
        session = Branch.OLD_SESSION if self.source.step.session.start.taken else Branch.NEW_SESSION
        return [session, *_shaping(self.source.position)]


@final
class Chain(Need):
    """A term lies somewhere in the value of an unsorted variable of a send."""

    def __init__(self, learning: Learning, known: Known, holder: Cell, send: Step) -> None:
        super().__init__()
        self.learning = learning
        self.known = known
        self.holder = holder
        self.send = send

    def options(self, pattern: Pattern) -> list[Option] | None:
        holder, term = value(self.holder), self.known.term
        if is_unsorted(holder):
            return None
        positions = self.learning.intruder.destructors.positions(holder)
        return [Follow(self, position) for position in positions if self.learning.ways(pattern, position, term)]

    def is_met_by_waiting(self) -> bool:
        """A variable that nothing binds was filled by the intruder, which learns nothing by getting it back."""
        return False


@final
class Follow(Option):
    def __init__(self, chain: Chain, position: Position) -> None:
        self.chain = chain
        self.position = position

    def apply(self, pattern: Pattern) -> bool:
        pattern.finish(self.chain)
        return self.chain.learning.descend(pattern, self.chain.known, self.position, self.chain.send)

    def rules(self, pattern: Pattern) -> list[Branch]:
        inside = value(self.chain.holder) is not self.position.term
        return [Branch.FOLLOW, *_shaping(self.position)] if inside else []


def _shaping(position: Position) -> list[Branch]:
    return [Branch.SHAPE_KEY] if position.equations else []
