"""Taking something out of a send, or out of what the intruder starts with, by destructors."""

from __future__ import annotations

from typing import Final, final

from sayso.search.rules import Branch
from sayso.search.sessions.supply import Instance, Source
from sayso.search.state.cells import EXP, Cell, is_unsorted, value
from sayso.search.state.order import Node
from sayso.search.state.pattern import Need, Option, Pattern, Step
from sayso.search.terms.intruder import News
from sayso.search.terms.positions import Position
from sayso.search.terms.prospects import Prospects
from sayso.search.terms.shapes import any_may_be

MANY: Final = 1 << 60
"""More options than a list can hold, so that no need is ever passed over for having too many."""


class Target:
    """What the destructors are after, and by when. Subclasses say what it is to have found it."""

    def __init__(self, prospects: Prospects, term: Cell, moment: Node) -> None:
        self.prospects = prospects
        self.term = term
        self.moment = moment

    def may_be_at(self, pattern: Pattern, position: Position) -> bool:
        """False if it cannot be had at a position that is not open. May leave bindings."""
        raise NotImplementedError

    def commit(self, pattern: Pattern, way: object) -> None:
        """Note that it is looked for in this source."""
        raise NotImplementedError

    def arrive(self, pattern: Pattern, position: Position, send: Step | None) -> bool:
        raise NotImplementedError

    def add_options(self, pattern: Pattern, instances: list[Instance], options: list[Option], limit: int) -> None:
        """Add an option for each position that might give it, until there are `limit`."""
        term, shapes = value(self.term), self.prospects.shapes
        if not shapes.may_leak(term):
            return
        for position in self.prospects.intruder.wrapped:
            if self.may_take(pattern, position):
                options.append(Unwrap(self, position))
        candidates = shapes.candidates(term)
        stamp = pattern.order.mark_from(self.moment)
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
                if self.may_take(pattern, position):
                    options.append(Take(self, source))
                    if len(options) >= limit:
                        return

    def may_take(self, pattern: Pattern, position: Position) -> bool:
        """Whether it might be had at this position, judging by unification and by hopeless keys."""
        bindings = pattern.bindings
        mark = bindings.top
        fits = (
            (position.is_open or self.may_be_at(pattern, position))
            and bindings.unify_all(position.equations)
            and all(self.prospects.may_learn(pattern, key) for key in position.keys)
            and (not position.is_open or self._may_hold(pattern, value(position.term)))
        )
        bindings.undo(mark)
        return fits

    def _may_hold(self, pattern: Pattern, holder: Cell) -> bool:
        if is_unsorted(holder):
            return True
        return any(self.may_take(pattern, inner) for inner in self.prospects.intruder.destructors.positions(holder))

    def descend(self, pattern: Pattern, position: Position, send: Step | None) -> bool:
        """Get it at a position of a send, or of what the intruder starts with."""
        if not pattern.bindings.unify_all(position.equations):
            return False
        intruder = self.prospects.intruder
        pattern.constraints += position.exceptions
        if send is not None:
            for opened in position.through:
                pattern.constraints.append(News(intruder, opened, send))
        if send is not None and position.is_open:
            pattern.constraints.append(News(intruder, position.term, send))
            pattern.needs.append(Chain(self, position.term, send))
        elif not self.arrive(pattern, position, send):
            return False
        return all(pattern.learn(key, self.moment) for key in position.keys)


@final
class Unwrap(Option):
    def __init__(self, target: Target, position: Position) -> None:
        self.target = target
        self.position = position

    def apply(self, pattern: Pattern) -> bool:
        self.target.commit(pattern, self.position)
        return self.target.descend(pattern, self.position, None)

    def rules(self, pattern: Pattern) -> list[Branch]:
        return [Branch.UNWRAP, *_rules_at(self.position)]


@final
class Take(Option):
    def __init__(self, target: Target, source: Source) -> None:
        self.target = target
        self.source = source

    def apply(self, pattern: Pattern) -> bool:
        target, step, loss = self.target, self.source.step, self.source.loss
        target.commit(pattern, self.source)
        position = self.source.position if loss is None else loss.happen(pattern, self.source.position)
        return (
            position is not None
            and pattern.take(step)
            and pattern.order.add(step, target.moment)
            and target.descend(pattern, position, step)
        )

    def rules(self, pattern: Pattern) -> list[Branch]:
        session = Branch.OLD_SESSION if self.source.step.session.start.taken else Branch.NEW_SESSION
        return [session if self.source.loss is None else Branch.LOSS, *_rules_at(self.source.position)]


@final
class Chain(Need):
    """The target lies somewhere in the value of an unsorted variable of a send."""

    def __init__(self, target: Target, holder: Cell, send: Step) -> None:
        super().__init__()
        self.target = target
        self.holder = holder
        self.send = send

    def options(self, pattern: Pattern) -> list[Option] | None:
        holder = value(self.holder)
        if is_unsorted(holder):
            return None
        positions = self.target.prospects.intruder.destructors.positions(holder)
        return [Follow(self, position) for position in positions if self.target.may_take(pattern, position)]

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
        return self.chain.target.descend(pattern, self.position, self.chain.send)

    def rules(self, pattern: Pattern) -> list[Branch]:
        inside = value(self.chain.holder) is not self.position.term
        return [Branch.FOLLOW, *_rules_at(self.position)] if inside else []


def _rules_at(position: Position) -> list[Branch]:
    used = [Branch.SHAPE_KEY] if position.equations else []
    if any(opened.op == EXP for opened in position.through):
        used.append(Branch.OPEN_POWER)
    return [*used, Branch.FROM_POWER] if position.term.op == EXP else used
