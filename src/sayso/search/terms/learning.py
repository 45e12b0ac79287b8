"""How the intruder comes to know a term: it starts with it, builds it, or takes it out of a message."""

from __future__ import annotations

from typing import Final, final

from sayso.search.algebra.nearness import Near
from sayso.search.rules import Branch
from sayso.search.sessions.supply import Instance, Source, Supply
from sayso.search.state.cells import (
    EXP,
    NAME,
    PAIR,
    POWER,
    VAR,
    Cell,
    contains,
    digest,
    is_unsorted,
    raised,
    renamed,
    same,
    split,
    value,
)
from sayso.search.state.pattern import Differ, Known, Need, Option, Pattern, Step
from sayso.search.terms.intruder import Copied, Intruder, News, Unknown
from sayso.search.terms.positions import Position, written_exponents
from sayso.search.terms.prospects import Prospects
from sayso.search.terms.shapes import Shapes, any_may_be

# Values of `Known.way`, besides the source or position that the term is taken from.
BUILT: Final = "built"
GIVEN: Final = "given"
MERGED: Final = "merged"

MANY: Final = 1 << 60
"""More options than a list can hold, so that no need is ever passed over for having too many."""


@final
class Learning:
    def __init__(self, intruder: Intruder, shapes: Shapes, supply: Supply) -> None:
        self.intruder = intruder
        self.shapes = shapes
        self.supply = supply
        self.prospects = Prospects(intruder, shapes)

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
                    # The way chosen for a power depends on how much of it showed, so two can be right.
                    alike, order = known.way is other.way or value(known.term).op == EXP, pattern.order
                    return alike and not order.precedes(known, other) and not order.precedes(other, known)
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
        if term.op == EXP:
            return self._power_options(pattern, known, instances, limit)
        options = self.copies(pattern, known, instances, limit)
        if self.prospects.may_build(pattern, term):
            options.append(Compose(self.intruder, known))
        return options

    def _power_options(self, pattern: Pattern, known: Known, instances: list[Instance], limit: int) -> list[Option]:
        """Some exponent that shows is known and is put on last, or else all come with a power that is found."""
        exponents: list[Cell] = []
        split(known.term, exponents)
        for index, exponent in enumerate(exponents):
            if self.intruder.knows(pattern, exponent, known):
                return [Raise(self.intruder, known, index, [])]
        options = self.copies(pattern, known, instances, limit)
        for index, exponent in enumerate(exponents):
            if self.prospects.may_learn(pattern, exponent) and not contains(exponents[:index], exponent):
                options.append(Raise(self.intruder, known, index, exponents[:index]))
        return options

    def copies(self, pattern: Pattern, known: Known, instances: list[Instance], limit: int = MANY) -> list[Option]:
        """The ways to get a term from what the intruder starts with, or from a send."""
        term = value(known.term)
        options: list[Option] = []
        for index, initial in enumerate(self.intruder.initial):
            if initial.op == EXP:
                if _is_made_from_power(term) and self.prospects.may_be_near(pattern, initial, term):
                    options.append(Unwrap(self, known, Position(renamed(initial, {}))))
            elif initial.op == term.op and pattern.bindings.unifiable(initial, term):
                options.append(StartWith(self.intruder, known, index))
        if self.shapes.may_leak(term):
            for position in self.intruder.wrapped:
                if self.ways(pattern, position, term):
                    options.append(Unwrap(self, known, position))
            self._add_sources(pattern, known, instances, options, limit)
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
                if source.loss is not None and not source.loss.is_possible():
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
            (position.is_open or self._may_be(pattern, position.term, term))
            and bindings.unify_all(position.equations)
            and all(self.prospects.may_learn(pattern, key) for key in position.keys)
            and (not position.is_open or self._may_hold(pattern, value(position.term), term))
        )
        bindings.undo(mark)
        return fits

    def _may_hold(self, pattern: Pattern, holder: Cell, term: Cell) -> bool:
        if is_unsorted(holder):
            return True
        return any(self.ways(pattern, position, term) for position in self.intruder.destructors.positions(holder))

    def _may_be(self, pattern: Pattern, found: Cell, term: Cell) -> bool:
        if _is_made_from_power(value(term)):
            return self.prospects.may_be_near(pattern, found, term)
        return pattern.bindings.unify(found, term)

    def copy(self, pattern: Pattern, known: Known, way: object) -> None:
        """Note that the term is not built."""
        pattern.explain(known, way)
        exponents: list[Cell] = []
        if _is_made_from_power(value(known.term)):
            split(known.term, exponents)
            pattern.constraints += [Unknown(self.intruder, [exponent], known) for exponent in exponents]
        else:
            pattern.constraints.append(Copied(self.intruder, known.term, known))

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
        elif _is_made_from_power(value(known.term)):
            # If all the exponents written here came off, the position of the base would serve.
            pattern.constraints.append(Unknown(self.intruder, written_exponents(position.term), known))
            pattern.needs.append(Near(self.prospects, position.term, known.term, known))
            if send is not None:
                pattern.constraints.append(News(self.intruder, position.term, send))
        elif not pattern.bindings.unify(position.term, known.term):
            return False
        return all(pattern.learn(key, known) for key in position.keys)


def _is_made_from_power(term: Cell) -> bool:
    """A variable is looked for only as a power of its anchor."""
    return term.mask & POWER != 0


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
class Raise(Option):
    """Put on the exponent at this index. The options before this one are there for those in `unknown`."""

    def __init__(self, intruder: Intruder, known: Known, index: int, unknown: list[Cell]) -> None:
        self.intruder = intruder
        self.known = known
        self.index = index
        self.unknown = unknown

    def apply(self, pattern: Pattern) -> bool:
        known = self.known
        exponents: list[Cell] = []
        base = split(known.term, exponents)
        exponent = exponents.pop(self.index)
        pattern.explain(known, BUILT)
        pattern.constraints += [Unknown(self.intruder, [other], known) for other in self.unknown]
        return pattern.learn(exponent, known) and pattern.learn(raised(base, exponents), known)

    def rules(self, pattern: Pattern) -> list[Branch]:
        return [Branch.RAISE]


@final
class Unwrap(Option):
    def __init__(self, learning: Learning, known: Known, position: Position) -> None:
        self.learning = learning
        self.known = known
        self.position = position

    def apply(self, pattern: Pattern) -> bool:
        self.learning.copy(pattern, self.known, self.position)
        return self.learning.descend(pattern, self.known, self.position, None)

    def rules(self, pattern: Pattern) -> list[Branch]:
        return [Branch.UNWRAP, *_shaping(self.position)]


@final
class Take(Option):
    def __init__(self, learning: Learning, known: Known, source: Source) -> None:
        self.learning = learning
        self.known = known
        self.source = source

    def apply(self, pattern: Pattern) -> bool:
        known, step, loss = self.known, self.source.step, self.source.loss
        self.learning.copy(pattern, known, self.source)
        position = self.source.position if loss is None else loss.happen(pattern, self.source.position)
        return (
            position is not None
            and pattern.take(step)
            and pattern.order.add(step, known)
            and self.learning.descend(pattern, known, position, step)
        )

    def rules(self, pattern: Pattern) -> list[Branch]:
        session = Branch.OLD_SESSION if self.source.step.session.start.taken else Branch.NEW_SESSION
        return [session if self.source.loss is None else Branch.LOSS, *_shaping(self.source.position)]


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
    used = [Branch.SHAPE_KEY] if position.equations else []
    if any(opened.op == EXP for opened in position.through):
        used.append(Branch.OPEN_POWER)
    return [*used, Branch.FROM_POWER] if position.term.op == EXP else used
