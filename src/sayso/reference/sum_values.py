"""Small values where there are sums: for a variable that is a factor, and for a sum that is received."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice, product
from typing import TYPE_CHECKING, Final

from sayso.model.terms import ZERO, App, Name, Term, Var, factors, hides, make, substitute, total, variables
from sayso.reference.matching import Values
from sayso.reference.powers import is_unsorted
from sayso.reference.sums import is_sum

if TYPE_CHECKING:
    from sayso.reference.substitutions import Guesser

LONGEST_CHAIN: Final = 2
"""Through how many variables that have no value yet a sum is followed, to make one variable's value."""
MOST_FILLINGS: Final = 64
"""In how many ways those variables are filled in, for one sum."""
_LINK: Final = Var("")
"""Stands in `around` for one variable of such a chain."""


@dataclass(frozen=True, slots=True)
class SumValues:
    guesser: Guesser
    values: Values
    around: tuple[Var, ...]

    def for_factor(self, var: Var, spare: Term) -> Iterator[Term]:
        """What makes a sum vanish or an equation hold. Where values may have to differ, also that plus a spare name."""
        shapes = self.guesser.shapes()
        group = shapes.group(var)
        yield from (self.values[member] for member in group.members if member in self.values)
        if not is_unsorted(var):
            return
        around = (*self.around, var)
        for solution in shapes.sums.solutions(group.members):
            for value in SumValues(self.guesser, self.values, around).instances(solution):
                yield from (value, total([value, spare]))
        for shape in group.shapes:
            for filler in dict.fromkeys([ZERO, spare]) if var in variables(shape) else ():
                yield from self.guesser.instances(_untied(shape, var, filler), self.values, around)

    def instances(self, shape: Term) -> Iterator[Term]:
        """Of a term that is part of a sum. They need not be derivable, since the rest may cancel them."""
        term = substitute(shape, self.values)
        if hides(term):
            return
        options = [self._options(var) for var in variables(term)]
        for picked in islice(_simplest_first(options), MOST_FILLINGS):
            yield substitute(term, dict(zip(variables(term), picked, strict=True)))

    def _options(self, var: Var) -> list[Term]:
        """For a variable of a sum that has no value yet. Each is guessed by itself, so the answer can be kept."""
        depth = self.around.count(_LINK) + 1
        if var in self.around[-1:] or depth > LONGEST_CHAIN:
            return []
        key = (var, depth, frozenset(self.values.items()))
        if key not in self.guesser.options:
            guesses = self.guesser.guesses(var, self.values, (_LINK,) * depth)
            found = dict.fromkeys(guesses if var.sort else map(_without_spares, guesses))
            self.guesser.options[key] = list(found)
        return self.guesser.options[key]

    def masked(self, term: Term) -> Iterator[Values]:
        """Each way for the term to be a factor that the intruder holds only inside sums."""
        for factor in self.guesser.deduction.masked:
            yield from self.guesser.matches(term, factor, self.values, self.around)

    def sources(self, term: Term) -> Iterator[Values]:
        """Values under which a sum might be derivable: each factor is derived, is masked, or cancels another."""
        parts = factors(substitute(term, self.values))
        part = next((part for part in parts if variables(part) and not is_unsorted(part)), None)
        if part is None:
            yield from self.guesser.any_values(variables(total(parts)), self.values, self.around)
            return
        ways = [*self.guesser.derivable([part], self.values, (), self.around), *self.masked(part)]
        for other in (other for other in parts if not variables(other)):
            ways += self.guesser.matches(part, other, self.values, self.around)
        if sum(bool(variables(other)) for other in parts) > 1:
            ways += self.guesser.any_values(variables(part), self.values, self.around)
        for way in {frozenset(way.items()): way for way in ways if len(way) > len(self.values)}.values():
            yield from SumValues(self.guesser, way, self.around).sources(term)


def _simplest_first(options: list[list[Term]]) -> Iterator[tuple[Term, ...]]:
    """Each choice of one from each list, by how many are not the first of theirs."""
    if all(options):
        for varied in sorted(product([False, True], repeat=len(options)), key=sum):
            yield from product(*(terms[1:] if vary else terms[:1] for terms, vary in zip(options, varied, strict=True)))


def _without_spares(term: Term) -> Term:
    """The variable that is being guessed adds a spare name of its own, which is enough to make it differ."""
    return total(p for p in factors(term) if not (isinstance(p, Name) and p.origin == "intruder" and p.sort is None))


def _untied(term: Term, var: Var, filler: Term) -> Term:
    """A variable can equal a term that holds it in a sum, as in `x = hash(xor(x, y))`, if it cancels there."""
    if is_sum(term) and var in factors(term):
        return filler
    return make(term.fn, [_untied(arg, var, filler) for arg in term.args]) if isinstance(term, App) else term
