"""Small values where there are powers: for a variable that is a base, and for a power that is received."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import chain, product
from typing import TYPE_CHECKING, Final

from sayso.model.protocol import Model
from sayso.model.terms import AGENT, GENERATOR, Name, Term, Var, app, power, split_power, variables
from sayso.reference.matching import Values
from sayso.reference.powers import Exponents, core, is_power, is_unsorted, selections, without

if TYPE_CHECKING:
    from sayso.reference.substitutions import Guesser

MOST_ADDED: Final = 2
"""How many of the sessions' exponents the intruder adds to a power to make one variable's value."""
OWN_EXPONENT: Final = Name("own_exponent", None, "intruder", 1)


def static_shares(model: Model, agents: Iterable[Name]) -> tuple[Term, ...]:
    """Those of these agents and of the declared ones. Any other agent never acts, so a dishonest one does as well."""
    if not model.theory.has_powers:
        return ()
    named = dict.fromkeys([*agents, *(name for name in model.names if name.sort == AGENT)])
    return tuple(power(GENERATOR, [app("sk", agent)]) for agent in named)


@dataclass(frozen=True, slots=True)
class PowerValues:
    """Whatever power the intruder derives is a base or a power that it holds, raised to exponents that it knows."""

    guesser: Guesser
    values: Values
    around: tuple[Var, ...]

    def for_base(self, var: Var) -> Iterator[Term]:
        """Nothing, unless the variable may have to equal one that is raised to something."""
        shapes = self.guesser.shapes()
        if not is_unsorted(var) or all(base not in shapes.group(var).members for base in shapes.powers.bases):
            return
        met = dict.fromkeys(shape for base in shapes.powers.bases for shape in shapes.group(base).shapes)
        roots = self._instances((shape for shape in met if not is_power(shape)), var)
        held = [term for term in self._held() if shapes.powers.mentions(term)]
        for start, added in product(dict.fromkeys([GENERATOR, *roots, *held]), self._additions(var)):
            yield power(start, added)

    def sources(self, term: Term) -> Iterator[tuple[Exponents, Values]]:
        """Each way to derive a power with variables, as the terms that are still to be derived and the values."""
        base, exponents = split_power(term)
        derives = self.guesser.deduction.derives
        needed = tuple(exponent for exponent in exponents if variables(exponent) or not derives(exponent))
        unsettled = tuple(filter(variables, needed))
        if needed == unsettled:
            yield (base, *needed), self.values
        is_free = is_unsorted(base) and all(base not in variables(exponent) for exponent in needed)
        for added in selections(unsettled, len(needed) - 1):
            pattern = power(base, without(needed, added))
            ways = (self.guesser.matches(pattern, held, self.values, self.around) for held in self._held())
            for way in chain.from_iterable(ways):
                if is_free and isinstance(base, Var):
                    yield from ((added, way | {base: power(way[base], more)}) for more in self._additions(base))
                else:
                    yield added, way

    def _held(self) -> list[Term]:
        """The powers that the intruder has and cannot take an exponent off."""
        deduction = self.guesser.deduction
        held = dict.fromkeys([*filter(is_power, deduction.known), *self.guesser.shares])
        return [term for term in held if core(term, deduction.derives) == term]

    def _additions(self, var: Var) -> list[Exponents]:
        """An exponent that no equation calls for can only serve to make two values differ."""
        asked = self._instances(self.guesser.shapes().exponents(var), var)
        found = list(selections(tuple(filter(self.guesser.deduction.derives, asked)), MOST_ADDED))
        return found if self.guesser.accomplice else [*found, *((*added, OWN_EXPONENT) for added in found)]

    def _instances(self, shapes: Iterable[Term], var: Var) -> list[Term]:
        around = (*self.around, var)
        return [term for shape in shapes for term in dict.fromkeys(self.guesser.instances(shape, self.values, around))]
