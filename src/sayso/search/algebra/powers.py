"""How the intruder comes to know a power: it puts on a known exponent last, or makes it from a power that it finds."""

from __future__ import annotations

from typing import final

from sayso.search.algebra.nearness import Near
from sayso.search.rules import Branch
from sayso.search.sessions.supply import Instance
from sayso.search.state.cells import EXP, Cell, contains, raised, renamed, split
from sayso.search.state.pattern import BUILT, Known, Option, Pattern, Step
from sayso.search.terms.intruder import Intruder, News, Unknown
from sayso.search.terms.positions import Position, written_exponents
from sayso.search.terms.prospects import Prospects
from sayso.search.terms.taking import Target, Unwrap


@final
class Power(Target):
    """The term is a power, or a variable that stands for one, and none of the exponents that it shows is known."""

    def __init__(self, prospects: Prospects, known: Known) -> None:
        super().__init__(prospects, known.term, known)
        self.known = known
        self.exponents: list[Cell] = []
        split(known.term, self.exponents)

    def options(self, pattern: Pattern, instances: list[Instance], limit: int) -> list[Option]:
        intruder, known, exponents = self.prospects.intruder, self.known, self.exponents
        for index, exponent in enumerate(exponents):
            if intruder.knows(pattern, exponent, known):
                return [Raise(intruder, known, index, [])]
        options: list[Option] = []
        for initial in intruder.initial:
            if initial.op == EXP and self.prospects.may_be_near(pattern, initial, self.term):
                options.append(Unwrap(self, Position(renamed(initial, {}))))
        self.add_options(pattern, instances, options, limit)
        for index, exponent in enumerate(exponents):
            if self.prospects.may_learn(pattern, exponent) and not contains(exponents[:index], exponent):
                options.append(Raise(intruder, known, index, exponents[:index]))
        return options

    def may_be_at(self, pattern: Pattern, position: Position) -> bool:
        return self.prospects.may_be_near(pattern, position.term, self.term) and self.may_unmask(pattern, position)

    def commit(self, pattern: Pattern, way: object) -> None:
        pattern.explain(self.known, way)
        pattern.constraints += [Unknown(self.prospects.intruder, [each], self.known) for each in self.exponents]

    def arrive(self, pattern: Pattern, position: Position, send: Step | None, is_inner: bool) -> bool:
        intruder = self.prospects.intruder
        # If all the exponents written here came off, the position of the base would serve.
        pattern.constraints.append(Unknown(intruder, written_exponents(position.term), self.known))
        if send is not None:
            pattern.constraints.append(News(intruder, position.term, send))
        pattern.needs.append(Near(self.prospects, position.term, self.term, self.known))
        return self.unmask(pattern, position, send)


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
