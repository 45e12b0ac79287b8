"""The last guess: small values for the variables of a step."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import chain

from sayso.model.terms import (
    AGENT,
    DISHONEST,
    GENERATOR,
    PAIR,
    ZERO,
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
from sayso.reference.peels import MOST_LAYERS
from sayso.reference.power_values import PowerValues
from sayso.reference.powers import is_power
from sayso.reference.shapes import Shapes
from sayso.reference.sum_values import SumValues
from sayso.reference.sums import is_sum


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
    options: dict[Hashable, list[Term]] = field(default_factory=dict)
    """What `SumValues` has worked out."""

    def derivable(
        self, terms: Sequence[Term], values: Values, waiting: tuple[Term, ...] = (), around: tuple[Var, ...] = ()
    ) -> Iterator[Values]:
        """Each small extension of `values` under which the intruder derives the terms. Some may come twice.

        A compound term is one that it holds, or is composed. The variables that this leaves open are guessed last.
        """
        self.tick()
        if not terms:
            yield from self._settle(tuple(sorted(waiting, key=is_sum)), values, around)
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
        if not isinstance(term, App) or is_sum(term) or self._is_unlisted(term):
            yield from self.derivable(rest, values, (*waiting, term), around)
        if isinstance(term, App) and not is_sum(term):
            for known in self.deduction.known if term.fn != PAIR else ():
                if isinstance(known, App) and known.fn == term.fn:
                    for way in self.matches(term, known, values, around):
                        yield from self.derivable(rest, way, waiting, around)
            if self.deduction.theory.is_public(term.fn):
                yield from self.derivable([*term.args, *rest], values, waiting, around)

    def _is_unlisted(self, term: App) -> bool:
        """Whether the intruder may hold instances of the term that are not among those it knows one by one."""
        deduction = self.deduction
        families = [*deduction.patterns, *(rule.result for rule in deduction.theory.peels if deduction.open_ended)]
        return any(isinstance(family, App) and family.fn == term.fn for family in families)

    def matches(self, pattern: Term, term: Term, values: Values, around: tuple[Var, ...] = ()) -> Iterator[Values]:
        return matches(pattern, term, values, partial(self.guesses, around=around))

    def guesses(self, var: Var, values: Values, around: tuple[Var, ...] = ()) -> Iterator[Term]:
        return (way[var] for way in self.any_values([var], values, around))

    def _settle(self, waiting: tuple[Term, ...], values: Values, around: tuple[Var, ...]) -> Iterator[Values]:
        if not waiting:
            yield values
            return
        if is_sum(waiting[0]):
            ways = SumValues(self, values, around).sources(waiting[0])
        else:
            ways = self.any_values(variables(waiting[0]), values, around)
        for extended in ways:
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
        group, peels = self.shapes().group(var), self.deduction.theory.peels
        for member in group.members:
            yield self._spare(Var(f"{around[0].name}.{var.name}") if around and peels else var, member.sort)
        if self.accomplice is None:
            theirs = {self._spare(member, sort) for member in group.members for sort in {m.sort for m in group.members}}
            endings = tuple(f".{member.name}" for member in group.members) if peels else ()
            for term in (term for value in values.values() for term in subterms(value)):
                if term in theirs or (isinstance(term, Name) and term.text.endswith(endings)):
                    yield term
        for shape in self._unlike(group.shapes, values, (*around, var)):
            if fits(shape, var.sort):
                yield from self.instances(shape, values, (*around, var))
        if self.deduction.theory.has_powers:
            yield from PowerValues(self, values, around).for_base(var)
        if self.deduction.theory.has_sums:
            yield from SumValues(self, values, around).for_factor(var, self._spare(var, None))

    def _unlike(self, shapes: list[Term], values: Values, around: tuple[Var, ...]) -> Iterable[Term]:
        """Layers go into each other in any order, so of shapes with variables from the same groups one is enough."""
        if not self.deduction.theory.peels:
            return shapes
        kinds: dict[Hashable, Term] = {}
        for shape in shapes:
            unset = variables(term := substitute(shape, values))
            groups = [self.shapes().group(var).members for var in unset]
            nested = any(sum(var in members for var in around) > MOST_LAYERS for members in groups)
            if not nested and all(var not in around for var in unset):
                outline = substitute(term, {var: Var(str(number), var.sort) for number, var in enumerate(unset)})
                kinds.setdefault((outline, *(members[0] for members in groups)), shape)
        return kinds.values()

    def instances(self, shape: Term, values: Values, around: tuple[Var, ...]) -> Iterator[Term]:
        """The shape's value or, while it has none, its instances that are derivable or may be part of a sum."""
        if hides(shape):
            return
        sums = SumValues(self, values, around)
        if is_sum(term := substitute(shape, values)):
            yield from sums.instances(term)
        elif variables(term):
            ways = chain(self.derivable([term], values, (), around), sums.masked(term))
            yield from (found for way in ways if not variables(found := substitute(term, way)))
        else:
            yield term

    def _spare(self, var: Var, sort: str | None) -> Name:
        """A name that the sessions do not mention. As an agent it acts in none, so it may as well be dishonest."""
        if sort in (AGENT, DISHONEST):
            return self.accomplice or Name(f"dishonest_{var.name}", AGENT, "dishonest", 1)
        if sort is None and self.accomplice and self.deduction.theory.has_sums:
            return ZERO  # Putting it for a spare name keeps every equation and derivation.
        if sort is None and self.accomplice and self.deduction.theory.has_powers:
            return GENERATOR  # It is tried anyway, and can be merged with the spare name like any other.
        return Name(f"own_{sort or 'value'}" + ("" if self.accomplice else f"_{var.name}"), sort, "intruder", 1)
