"""Taking something out of a send, or out of what the intruder starts with, by destructors."""

from __future__ import annotations

from typing import Final, final

from sayso.search.algebra.peeling import Peeling, Seeker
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


class Target(Seeker):
    """What the destructors are after, and by when. Subclasses say what it is to have found it."""

    def __init__(self, prospects: Prospects, term: Cell, moment: Node) -> None:
        super().__init__(prospects, moment)
        self.term = term

    def may_be_at(self, pattern: Pattern, position: Position) -> bool:
        """False if it cannot be had at a position that is not open. May leave bindings."""
        raise NotImplementedError

    def commit(self, pattern: Pattern, way: object) -> None:
        """Note that it is looked for in this source."""
        raise NotImplementedError

    def arrive(self, pattern: Pattern, position: Position, send: Step | None, is_inner: bool) -> bool:
        """`is_inner` says that the position is not one of those written in the send."""
        raise NotImplementedError

    def besides(self, chain: Chain, position: Position) -> list[Option]:
        """Further options at a position inside the value of a variable."""
        return []

    def rules(self) -> list[Branch]:
        return []

    def may_unmask(self, pattern: Pattern, position: Position) -> bool:
        return position.residue is None or self.prospects.may_learn(pattern, position.residue)

    def unmask(self, pattern: Pattern, position: Position, send: Step | None) -> bool:
        return position.residue is None or pattern.unmask(position.residue, self.moment, send)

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
            (position.is_open or position.peels or self.may_be_at(pattern, position))
            and bindings.unify_all(position.equations)
            and all(self.prospects.may_learn(pattern, key) for key in position.keys)
            and all(self.prospects.may_learn(pattern, mask) for mask in position.masks)
            and (not position.is_open or self._may_hold(pattern, value(position.term), position.residue))
            and (not position.peels or self._may_peel(pattern, position.term))
        )
        bindings.undo(mark)
        return fits

    def _may_hold(self, pattern: Pattern, holder: Cell, beside: Cell | None) -> bool:
        if is_unsorted(holder):
            return True
        # Positions that give a variable its shape can go on for ever, so only the need looks beyond them.
        positions = self.prospects.intruder.destructors.within(holder, beside)
        return any((inner.is_open and bool(inner.equations)) or self.may_take(pattern, inner) for inner in positions)

    def _may_peel(self, pattern: Pattern, holder: Cell) -> bool:
        outlines = self.prospects.intruder.destructors.outlines(holder)
        return outlines is None or any(self.may_take(pattern, Position(outline)) for outline in outlines)

    def approach(self, pattern: Pattern, position: Position, send: Step | None) -> bool:
        """Ask for all that it takes to get to a position of a send, or of what the intruder starts with."""
        if not pattern.bindings.unify_all(position.equations):
            return False
        pattern.constraints += position.exceptions
        if send is not None:
            for opened in position.through:
                pattern.constraints.append(News(self.prospects.intruder, opened, send))
        return all(pattern.unmask(mask, self.moment, send) for mask in position.masks)

    def descend(self, pattern: Pattern, position: Position, send: Step | None, is_inner: bool) -> bool:
        if not self.approach(pattern, position, send):
            return False
        if position.peels:
            pattern.needs.append(Peeling(self, position.term, send))
        elif send is not None and position.is_open:
            pattern.constraints.append(News(self.prospects.intruder, position.term, send))
            pattern.needs.append(Chain(self, position.term, send, position.residue))
        elif position.is_open or not self.arrive(pattern, position, send, is_inner):
            return False  # In what the intruder starts with, only a value of its own can be left open.
        return self.unlock(pattern, position)

    def unlock(self, pattern: Pattern, position: Position) -> bool:
        return all(pattern.learn(key, self.moment) for key in position.keys)


@final
class Unwrap(Option):
    def __init__(self, target: Target, position: Position) -> None:
        self.target = target
        self.position = position

    def apply(self, pattern: Pattern) -> bool:
        self.target.commit(pattern, self.position)
        return self.target.descend(pattern, self.position, None, False)

    def rules(self, pattern: Pattern) -> list[Branch]:
        return [Branch.UNWRAP, *_rules_at(self.position), *self.target.rules()]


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
            and target.descend(pattern, position, step, False)
        )

    def rules(self, pattern: Pattern) -> list[Branch]:
        session = Branch.OLD_SESSION if self.source.step.session.start.taken else Branch.NEW_SESSION
        origin = session if self.source.loss is None else Branch.LOSS
        return [origin, *_rules_at(self.source.position), *self.target.rules()]


@final
class Chain(Need):
    """The target lies somewhere in the value of an unsorted variable of a send."""

    def __init__(self, target: Target, holder: Cell, send: Step, beside: Cell | None) -> None:
        super().__init__()
        self.target = target
        self.holder = holder
        self.send = send
        self.beside = beside
        """The rest of the sum, if the variable stands in one."""

    def options(self, pattern: Pattern) -> list[Option] | None:
        holder = value(self.holder)
        if is_unsorted(holder):
            return None
        options: list[Option] = []
        for position in self.target.prospects.intruder.destructors.within(holder, self.beside):
            if self.target.may_take(pattern, position):
                options += [Follow(self, position), *self.target.besides(self, position)]
        return options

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
        return self.chain.target.descend(pattern, self.position, self.chain.send, True)

    def rules(self, pattern: Pattern) -> list[Branch]:
        inside = value(self.chain.holder) is not self.position.term
        return [Branch.FOLLOW, *_rules_at(self.position)] if inside else []


def _rules_at(position: Position) -> list[Branch]:
    used = [Branch.SHAPE_KEY] if position.equations else []
    if position.masks or position.residue is not None:
        used.append(Branch.UNMASK)
    if any(opened.op == EXP for opened in position.through):
        used.append(Branch.OPEN_POWER)
    return [*used, Branch.FROM_POWER] if position.term.op == EXP else used
