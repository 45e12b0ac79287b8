"""How the intruder comes to know a sum: by adding terms that it knows alone, and sums that it finds.

Take one factor of what is left to account for. It is known alone, or cancels against another, or comes with a sum that
is found, whose other factors are then left to account for too.
"""

from __future__ import annotations

from typing import Final, final

from sayso.search.algebra.equations import Isolated, isolate, shields
from sayso.search.rules import Branch
from sayso.search.sessions.supply import Supply
from sayso.search.state.cells import ANY_VALUE, VAR, XOR, Cell, factors, is_unsorted, same, summed, value
from sayso.search.state.order import Node
from sayso.search.state.pattern import GiveUp, Need, Option, Pattern, Step
from sayso.search.terms.intruder import Unknown
from sayso.search.terms.positions import Position, written_factors
from sayso.search.terms.prospects import Prospects
from sayso.search.terms.taking import MANY, Chain, Target

_MOST_RESHAPINGS: Final = 8
_LIMIT: Final = f"variables that stand both in a sum and inside its factors were changed over {_MOST_RESHAPINGS} times"


@final
class Used:
    """A sum that has been added. Adding it again undoes that, so it is no option.

    But a later sum may have been added without a variable's known value, to which this one contributed. Then this one
    may be added once more, if it is sent before one of those, the `later` sends.
    """

    def __init__(self, whole: Cell, later: list[Step]) -> None:
        self.whole = whole
        self.later = later


@final
class Span(Need):
    """The terms add up to something that is known before the moment. Options finish it and add its successor."""

    def __init__(self, prospects: Prospects, supply: Supply, terms: list[Cell], moment: Node) -> None:
        super().__init__()
        self.prospects = prospects
        self.supply = supply
        self.terms = terms
        self.moment = moment
        self.zero = prospects.intruder.vocabulary.zero
        self.used: list[Used] = []
        self.pending: Cell | None = None
        """One more term, from a send. It waits until each of its variables is bound, or known before that send."""
        self.send: Step | None = None
        self.is_inner = False
        """The pending term was found inside the value of a variable."""
        self.is_mask = False
        """The terms hide a factor that is opened. Otherwise one factor left on its own is known before the moment:
        the normal derivation takes such factors first, those from the earliest sums before the others."""

    def successor(self, pattern: Pattern, terms: list[Cell]) -> Span:
        following = Span(self.prospects, self.supply, terms, self.moment)
        following.used, following.is_mask = self.used, self.is_mask
        pattern.finish(self)
        pattern.needs.append(following)
        return following

    def options(self, pattern: Pattern) -> list[Option] | None:
        if self.pending is not None:
            merge = Merge(self, pattern)
            return None if any(is_unsorted(term) for term in merge.terms) else [merge]
        terms = factors(summed(self.terms, self.zero))
        unknown = [term for term in terms if not self.prospects.intruder.knows(pattern, term, self.moment)]
        if len(unknown) < len(terms) or not terms:
            return [Drop(self, unknown, any(is_unsorted(term) and term not in unknown for term in terms))]
        if len(terms) == 1 and (not self.is_mask or is_unsorted(terms[0])):
            return [Alone(self, terms, terms[0])]
        if any(is_unsorted(term) for term in terms):
            return None
        if not self.prospects.may_learn(pattern, summed(terms, self.zero)):
            return []
        best = self._for_factor(pattern, terms, terms[0])
        for term in terms[1:]:
            if best and len(options := self._for_factor(pattern, terms, term)) < len(best):
                best = options
        return best

    def last_options(self, pattern: Pattern) -> list[Option]:
        """For when nothing else can bind its variables."""
        if self.pending is not None:
            return [Merge(self, pattern)]
        terms = factors(summed(self.terms, self.zero))
        isolated = isolate(terms, self.zero)
        if isolated is None:
            return [option for term in shields(terms) for option in self._for_factor(pattern, terms, term)]
        if isolated.equations and len([n for n in pattern.needs if isinstance(n, Reshaped)]) >= _MOST_RESHAPINGS:
            return [GiveUp(_LIMIT)]
        needed = [known for known in pattern.known if known.way is None and value(known.term) is isolated.variable]
        if not needed:
            return [Shift(self, isolated, None)]
        return [Alone(self, terms, isolated.variable), Shift(self, isolated, needed[0])]

    def _for_factor(self, pattern: Pattern, terms: list[Cell], term: Cell) -> list[Option]:
        options: list[Option] = [Alone(self, terms, term)] if self.prospects.may_learn(pattern, term) else []
        for other in terms:
            if other is not term and not is_unsorted(other) and pattern.bindings.unifiable(term, other):
                options.append(Cancel(self, terms, term, other))
        Summand(self, terms, term).add_options(pattern, self.supply.available(pattern), options, MANY)
        return options


@final
class Merge(Option):
    """Take in the pending term, less its variables that the intruder knew before it was sent."""

    def __init__(self, span: Span, pattern: Pattern) -> None:
        self.span = span
        self.is_changed = False
        """It may differ from the same sum as another branch would take it in, by the value of a known variable."""
        kept: list[Cell] = []
        assert span.pending is not None
        self._strip(pattern, span.pending, kept)
        self.terms = factors(summed(kept, span.zero))

    def _strip(self, pattern: Pattern, cell: Cell, kept: list[Cell]) -> None:
        span = self.span
        for part in written_factors(cell, span.zero):
            if not is_unsorted(part) or span.send is None:
                kept.append(part)
            elif span.prospects.intruder.knows(pattern, part, span.send):
                self.is_changed |= span.is_inner
            else:
                self.is_changed = True
                if value(part).op == XOR:
                    self._strip(pattern, value(part), kept)
                else:
                    kept.append(part)

    def apply(self, pattern: Pattern) -> bool:
        span = self.span
        following = span.successor(pattern, span.terms + self.terms)
        if self.is_changed and span.send is not None:
            following.used = [Used(each.whole, [*each.later, span.send]) for each in span.used[:-1]] + span.used[-1:]
        return True

    def is_free(self) -> bool:
        return True


@final
class Drop(Option):
    """Leave out what is known already. Any sum may have gone into a variable, so all become options again."""

    def __init__(self, span: Span, terms: list[Cell], has_variable: bool) -> None:
        self.span = span
        self.terms = terms
        self.has_variable = has_variable

    def apply(self, pattern: Pattern) -> bool:
        if not self.terms:
            pattern.finish(self.span)
        else:
            self.span.successor(pattern, self.terms).used = [] if self.has_variable else self.span.used
        return True

    def is_free(self) -> bool:
        return True


@final
class Alone(Option):
    def __init__(self, span: Span, terms: list[Cell], term: Cell) -> None:
        self.drop = Drop(span, [other for other in terms if other is not term], is_unsorted(term))
        self.term = term

    def apply(self, pattern: Pattern) -> bool:
        return self.drop.apply(pattern) and pattern.learn(self.term, self.drop.span.moment)

    def rules(self, pattern: Pattern) -> list[Branch]:
        return [Branch.FACTOR_ALONE]


@final
class Cancel(Option):
    def __init__(self, span: Span, terms: list[Cell], term: Cell, other: Cell) -> None:
        self.span = span
        self.terms = terms
        self.term = term
        self.other = other

    def apply(self, pattern: Pattern) -> bool:
        span = self.span
        span.successor(pattern, [each for each in self.terms if each is not self.term and each is not self.other])
        pattern.constraints.append(Unknown(span.prospects.intruder, [self.term], span.moment))
        return pattern.bindings.unify(self.term, self.other)

    def rules(self, pattern: Pattern) -> list[Branch]:
        return [Branch.CANCEL]


@final
class Reshaped(Need):
    """The record of a change of a variable that also stands in a sum inside another factor. It asks for nothing."""

    def options(self, pattern: Pattern) -> list[Option] | None:
        return None


@final
class Shift(Option):
    """A change of variable: the whole sum is a new variable, and the old one is that plus the other factors.

    If the old one is needed too, this is for the runs in which that comes later. So two needs never undo each other.
    """

    def __init__(self, span: Span, isolated: Isolated, needed: Node | None) -> None:
        self.span = span
        self.isolated = isolated
        self.needed = needed

    def apply(self, pattern: Pattern) -> bool:
        span, isolated, whole = self.span, self.isolated, Cell(VAR, ANY_VALUE)
        pattern.finish(span)
        if isolated.equations:
            pattern.needs.append(Reshaped())
        return (
            (self.needed is None or pattern.order.add(span.moment, self.needed))
            and pattern.learn(whole, span.moment)
            and pattern.bindings.unify(isolated.variable, summed([whole, isolated.rest], span.zero))
            and pattern.bindings.unify_all(isolated.equations)
        )

    def rules(self, pattern: Pattern) -> list[Branch]:
        return [Branch.SHIFT_VARIABLE]


@final
class Summand(Target):
    """A factor that is not known alone, as a factor of a sum that is found."""

    def __init__(self, span: Span, terms: list[Cell], term: Cell) -> None:
        super().__init__(span.prospects, term, span.moment)
        self.span = span
        self.others = [other for other in terms if other is not term]

    def may_be_at(self, pattern: Pattern, position: Position) -> bool:
        if position.residue is None:
            return False
        used = self._used(position)
        return (used is None or bool(used.later)) and pattern.bindings.unify(position.term, self.term)

    def commit(self, pattern: Pattern, way: object) -> None:
        pattern.finish(self.span)
        pattern.constraints.append(Unknown(self.prospects.intruder, [self.term], self.moment))

    def arrive(self, pattern: Pattern, position: Position, send: Step | None, is_inner: bool) -> bool:
        return self.add(pattern, position, send, is_inner, []) and pattern.bindings.unify(position.term, self.term)

    def besides(self, chain: Chain, position: Position) -> list[Option]:
        return [AddUnseen(self, chain, position)] if position.is_open and position.residue is not None else []

    def rules(self) -> list[Branch]:
        return [Branch.ADD_SUM]

    def add(self, pattern: Pattern, position: Position, send: Step | None, is_inner: bool, left: list[Cell]) -> bool:
        """Go on with the other factors of the sum at this position, and with those `left`."""
        span, used = self.span, self._used(position)
        if used is not None and not used.later:
            return False
        if used is not None and send is not None:
            pattern.needs.append(Earlier(send, used.later))
        following = Span(span.prospects, span.supply, self.others + left, span.moment)
        following.used = [each for each in span.used if each is not used] + [Used(self._whole(position), [])]
        following.is_mask = span.is_mask
        following.pending, following.send, following.is_inner = position.residue, send, is_inner
        pattern.needs.append(following)
        return True

    def _whole(self, position: Position) -> Cell:
        assert position.residue is not None
        return summed([position.term, position.residue], self.span.zero)

    def _used(self, position: Position) -> Used | None:
        whole = self._whole(position)
        return next((each for each in self.span.used if same(each.whole, whole)), None)


@final
class AddUnseen(Option):
    """The factor lies in a known variable of the sum. So the rest of the sum is added, and the factor stays."""

    def __init__(self, target: Summand, chain: Chain, position: Position) -> None:
        self.target = target
        self.chain = chain
        self.position = position

    def apply(self, pattern: Pattern) -> bool:
        target, position, send = self.target, self.position, self.chain.send
        pattern.finish(self.chain)
        if not (target.approach(pattern, position, send) and target.add(pattern, position, send, True, [target.term])):
            return False
        added = pattern.needs[-1]
        assert isinstance(added, Span) and position.residue is not None
        added.pending = summed([position.term, position.residue], added.zero)
        return pattern.learn(position.term, send) and target.unlock(pattern, position)

    def rules(self, pattern: Pattern) -> list[Branch]:
        return [Branch.ADD_SUM]


@final
class Earlier(Need):
    def __init__(self, send: Step, later: list[Step]) -> None:
        super().__init__()
        self.send = send
        self.later = later

    def options(self, pattern: Pattern) -> list[Option] | None:
        return [Precede(self, step) for step in dict.fromkeys(self.later)]


@final
class Precede(Option):
    def __init__(self, need: Earlier, step: Step) -> None:
        self.need = need
        self.step = step

    def apply(self, pattern: Pattern) -> bool:
        pattern.finish(self.need)
        return pattern.order.add(self.need.send, self.step)
