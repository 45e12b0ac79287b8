"""What is left to do for variables that are near each other, or near a base, once nothing else is open.

All the terms that waiting `Near` needs link have one base. If it is not a variable it is their *anchor*, and each
variable stands for the anchor raised to any exponents that are known in time. In the run each gets one new exponent,
which keeps it apart from every other term.
"""

from __future__ import annotations

from typing import final

from sayso.model.terms import GENERATOR
from sayso.search.algebra.nearness import Near
from sayso.search.algebra.powers import Power
from sayso.search.rules import Branch
from sayso.search.state.cells import NAME, POWER, UNSORTED, VAR, Cell, is_flexible, raised, same, split, value
from sayso.search.state.pattern import Known, Option, Pattern
from sayso.search.terms.intruder import Unknown
from sayso.search.terms.learning import Learning
from sayso.search.terms.taking import MANY, Chain


@final
class Anchors:
    """The links of one pattern."""

    def __init__(self, learning: Learning, pattern: Pattern) -> None:
        self.learning = learning
        self.pattern = pattern
        self.links: dict[Cell, list[Cell]] = {}
        """For each variable, all the terms that it is linked with and itself."""
        for need in pattern.needs:
            if isinstance(need, Near) and not need.done:
                one, other = need.sides()
                mine, theirs = self.links.get(one.base, [one.base]), self.links.get(other.base, [other.base])
                linked = mine if mine is theirs else mine + theirs
                for term in linked:
                    if is_flexible(term):
                        self.links[term] = linked

    def anchors(self, variable: Cell) -> list[Cell]:
        return [term for term in self.links.get(value(variable), []) if not is_flexible(term)]

    def options(self) -> list[Option] | None:
        """None if every variable can have a new exponent, as far as the intruder's knowledge goes."""
        pattern, learning = self.pattern, self.learning
        for variable in self.links:
            anchors = self.anchors(variable)
            for other in anchors[1:]:
                if not same(anchors[0], other):
                    return [Equate(anchors[0], other)]
        for known in pattern.known:
            anchors = self.anchors(known.term) if known.way is None else []
            if anchors and not learning.intruder.knows(pattern, anchors[0], known):
                copies = Power(learning.prospects, known).options(pattern, learning.supply.available(pattern), MANY)
                without: list[Option] = [WithoutBase(learning, known, anchors[0], copy) for copy in copies]
                return [WithBase(known, anchors[0]), *without]
        return None

    def shapes(self, compared: list[Cell], exponents: int) -> list[Option] | None:
        """A pattern with `_` among this many exponents may tell how many a variable holds, so try each number."""
        todo = list(compared) if exponents else []
        while todo:
            shown: list[Cell] = []
            base = split(todo.pop(), shown)
            if base in self.links and len(shown) < exponents:
                return [Count(base, False), Count(base, True)]
            todo += shown if base.op <= NAME else [*shown, base.left, base.right]
        return None

    def fill(self) -> Option:
        generator = self.pattern.vocabulary.constant(GENERATOR)
        return Fill([(variable, [*self.anchors(variable), generator][0]) for variable in self.links])


@final
class Equate(Option):
    def __init__(self, one: Cell, other: Cell) -> None:
        self.one = one
        self.other = other

    def apply(self, pattern: Pattern) -> bool:
        return pattern.bindings.unify(self.one, self.other)


@final
class WithBase(Option):
    """The intruder has the anchor by the time that it needs the variable, which goes on waiting."""

    def __init__(self, known: Known, anchor: Cell) -> None:
        self.known = known
        self.anchor = anchor

    def apply(self, pattern: Pattern) -> bool:
        return pattern.learn(self.anchor, self.known)


@final
class WithoutBase(Option):
    """It does not, so it makes the variable from a power that it has found."""

    def __init__(self, learning: Learning, known: Known, anchor: Cell, copy: Option) -> None:
        self.lacking = Unknown(learning.intruder, [anchor], known)
        self.copy = copy

    def apply(self, pattern: Pattern) -> bool:
        pattern.constraints.append(self.lacking)
        return self.copy.apply(pattern)

    def rules(self, pattern: Pattern) -> list[Branch]:
        return [Branch.HIDDEN_BASE, *self.copy.rules(pattern)]


@final
class IntoBase(Option):
    """The exponents of a variable in a send were all known before it, so go on into its anchor."""

    def __init__(self, chain: Chain, anchor: Cell) -> None:
        self.chain = chain
        self.anchor = anchor

    def apply(self, pattern: Pattern) -> bool:
        chain = self.chain
        pattern.finish(chain)
        pattern.needs.append(Near(chain.target.prospects, chain.holder, self.anchor, chain.target.moment))
        pattern.needs.append(Chain(chain.target, self.anchor, chain.send, None))
        return chain.beside is None or pattern.unmask(chain.beside, chain.target.moment, chain.send)

    def rules(self, pattern: Pattern) -> list[Branch]:
        return [Branch.INTO_BASE]


@final
class Count(Option):
    def __init__(self, variable: Cell, is_power: bool) -> None:
        self.variable = variable
        self.is_power = is_power

    def apply(self, pattern: Pattern) -> bool:
        if not self.is_power:
            return pattern.bindings.narrow(self.variable, ~POWER)
        vocabulary = pattern.vocabulary
        return pattern.bindings.unify(self.variable, raised(vocabulary.unknown(), [vocabulary.unknown()]))

    def rules(self, pattern: Pattern) -> list[Branch]:
        return [Branch.COUNT_EXPONENTS]


@final
class Fill(Option):
    """Give each variable its base and a new exponent. It fails only if a variable lies inside its own anchor."""

    def __init__(self, bases: list[tuple[Cell, Cell]]) -> None:
        self.bases = bases

    def apply(self, pattern: Pattern) -> bool:
        pattern.bindings.raise_flag(pattern.filled)
        return pattern.bindings.unify_all([(v, raised(base, [Cell(VAR, UNSORTED)])) for v, base in self.bases])
