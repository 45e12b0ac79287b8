"""The last guess: small values for the variables of a step."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from sayso.model.terms import (
    AGENT,
    DISHONEST,
    GENERATOR,
    PAIR,
    App,
    Name,
    Term,
    Var,
    fits,
    hides,
    substitute,
    subterms,
    variables,
)
from sayso.reference.deduction import Deduction
from sayso.reference.matching import Values, matches
from sayso.reference.power_values import PowerValues
from sayso.reference.powers import is_power
from sayso.reference.shapes import Shapes


@dataclass(frozen=True, slots=True)
class Guesser:
    """In each method `around` holds the variables whose values are being built; a term cannot hold its own."""

    deduction: Deduction
    shapes: Callable[[], Shapes]
    accomplice: Name | None
    """When nothing tells spare names apart, one name of each sort will do, and this is the agent. Otherwise None."""
    tick: Callable[[], None]
    shares: tuple[Term, ...] = ()
    """The static shares of the agents that a session or a declaration names."""

    def derivable(
        self, terms: Sequence[Term], values: Values, waiting: tuple[Term, ...] = (), around: tuple[Var, ...] = ()
    ) -> Iterator[Values]:
        """Each small extension of `values` under which the intruder derives the terms. Some may come twice.

        A compound term is one that it holds, or is composed. The variables that this leaves open are guessed last.
        """
        self.tick()
        if not terms:
            yield from self._settle(waiting, values, around)
            return
        term, rest = substitute(terms[0], values), terms[1:]
        if not variables(term):
            if self.deduction.derives(term):
                yield from self.derivable(rest, values, waiting, around)
            return
        if is_power(term):
            for needed, way in PowerValues(self, values, around).sources(term):
                yield from self.derivable([*needed, *rest], way, waiting, around)
            return
        if not isinstance(term, App) or any(isinstance(p, App) and p.fn == term.fn for p in self.deduction.patterns):
            yield from self.derivable(rest, values, (*waiting, term), around)
        if isinstance(term, App):
            for known in self.deduction.known if term.fn != PAIR else ():
                if isinstance(known, App) and known.fn == term.fn:
                    for way in matches(term, known, values):
                        yield from self.derivable(rest, way, waiting, around)
            if self.deduction.theory.is_public(term.fn):
                yield from self.derivable([*term.args, *rest], values, waiting, around)

    def _settle(self, waiting: tuple[Term, ...], values: Values, around: tuple[Var, ...]) -> Iterator[Values]:
        if not waiting:
            yield values
            return
        for extended in self.any_values(variables(waiting[0]), values, around):
            if self.deduction.derives(substitute(waiting[0], extended)):
                yield from self._settle(waiting[1:], extended, around)

    def any_values(self, wanted: Sequence[Var], values: Values, around: tuple[Var, ...] = ()) -> Iterator[Values]:
        """Each way to give a small value to the variables that have none."""
        self.tick()
        var = next((var for var in wanted if var not in values), None)
        if var is None:
            yield values
        elif var not in around:
            for value in dict.fromkeys(self._candidates(var, values, around)):
                if fits(value, var.sort):
                    yield from self.any_values(wanted, {**values, var: value}, around)

    def _candidates(self, var: Var, values: Values, around: tuple[Var, ...]) -> Iterator[Term]:
        group = self.shapes().group(var)
        for member in group.members:
            yield self._spare(var, member.sort)
        if self.accomplice is None:
            theirs = {self._spare(member, sort) for member in group.members for sort in {m.sort for m in group.members}}
            yield from (term for value in values.values() for term in subterms(value) if term in theirs)
        for shape in group.shapes:
            if fits(shape, var.sort):
                yield from self.instances(shape, values, (*around, var))
        if self.deduction.theory.has_powers:
            yield from PowerValues(self, values, around).for_base(var)

    def instances(self, shape: Term, values: Values, around: tuple[Var, ...]) -> Iterator[Term]:
        """The shape's value or, while it has none, its derivable instances."""
        if hides(shape):
            return
        if variables(term := substitute(shape, values)):
            yield from (substitute(term, way) for way in self.derivable([term], values, (), around))
        else:
            yield term

    def _spare(self, var: Var, sort: str | None) -> Name:
        """A name that the sessions do not mention. As an agent it acts in none, so it may as well be dishonest."""
        if sort in (AGENT, DISHONEST):
            return self.accomplice or Name(f"dishonest_{var.name}", AGENT, "dishonest", 1)
        if sort is None and self.accomplice and self.deduction.theory.has_powers:
            return GENERATOR  # It is tried anyway, and can be merged with the spare name like any other.
        return Name(f"own_{sort or 'value'}" + ("" if self.accomplice else f"_{var.name}"), sort, "intruder", 1)
