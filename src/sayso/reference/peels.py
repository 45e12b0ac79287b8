"""Rules that peel, where the intruder builds the top of the first term around a term that it holds."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Final

from sayso.model.terms import App, Name, Term, Var, distinct_subterms, match, substitute, variables
from sayso.model.theory import Theory

FILLER: Final = Name("own_value", None, "intruder", 1)
MOST_LAYERS: Final = 2
"""How many layers the intruder puts around a value, where values may have to differ. Elsewhere it puts one."""


@dataclass(frozen=True, slots=True)
class Building:
    """From an instance of `held` and of each of `parts`, the intruder gets that of `result`."""

    held: Term
    parts: tuple[Term, ...]
    result: Term
    wraps: bool
    """Some of what it built stays in the result."""


def buildings(theory: Theory) -> Iterator[Building]:
    """It holds a term on the way down to what is kept. If it built them all, it could build the result too."""
    for rule in theory.peels:
        term, parts = rule.major, rule.keys
        for index in rule.kept[:-1]:
            inner = term.args[index]
            if not (theory.is_public(term.fn) and isinstance(inner, App)):
                break
            term, parts = inner, (*parts, *term.args[:index], *term.args[index + 1 :])
            yield Building(term, parts, rule.result, rule.depth > 0)


@dataclass(frozen=True, slots=True)
class Builder:
    theory: Theory
    known: Collection[Term]
    derives: Callable[[Term], bool]
    wanted: Sequence[Term]
    """The terms of the problem. A part that the rule leaves open is a spare name, or stands likewise in one of them."""

    def results(self) -> Iterator[tuple[Term, bool]]:
        """Each with whether it wraps. Two rules can wrap each other's results for ever, so their height is bounded."""
        for building in buildings(self.theory):
            for held in self.known:
                values: dict[Var, Term] = {}
                if match(building.held, held, values):
                    for way in self._supplied(building.parts, values, building):
                        result = substitute(building.result, way)
                        if not self.derives(result) and _height([result]) <= self._tallest():
                            yield result, building.wraps

    def _tallest(self) -> int:
        return _height(self.wanted) + sum(_height([rule.major]) for rule in self.theory.peels)

    def _supplied(
        self, parts: Sequence[Term], values: dict[Var, Term], building: Building
    ) -> Iterator[dict[Var, Term]]:
        """Each way to derive the parts. Bare variables come last, since another part may fix them."""
        terms = sorted((substitute(part, values) for part in parts), key=lambda term: isinstance(term, Var))
        if not terms:
            yield values
            return
        term, *rest = terms
        if not variables(term):
            if self.derives(term):
                yield from self._supplied(rest, values, building)
        elif isinstance(term, App):
            for known in self.known:
                if match(term, known, way := dict(values)):
                    yield from self._supplied(rest, way, building)
            if self.theory.is_public(term.fn):
                yield from self._supplied([*term.args, *rest], values, building)
        elif isinstance(term, Var):
            for value in filter(self.derives, dict.fromkeys([FILLER, *self._alike(term, building.result)])):
                yield from self._supplied(rest, values | {term: value}, building)

    def _alike(self, var: Var, result: Term) -> Iterator[Term]:
        """The terms that stand below the same function, in the same place, as the variable does in the result."""
        places = {(fn, index) for fn, index, arg in _arguments([result]) if arg == var}
        if places:
            shapes = [*(rule.major for rule in self.theory.rules), *(rule.major for rule in self.theory.peels)]
            for fn, index, arg in _arguments([*self.wanted, *shapes]):
                if (fn, index) in places:
                    yield substitute(arg, dict.fromkeys(variables(arg), FILLER))


def _arguments(terms: Iterable[Term]) -> Iterator[tuple[str, int, Term]]:
    for term in distinct_subterms(terms, set()):
        if isinstance(term, App):
            yield from ((term.fn, index, arg) for index, arg in enumerate(term.args))


def _height(terms: Iterable[Term]) -> int:
    return max((1 + _height(term.args) for term in terms if isinstance(term, App)), default=0)


def layers(theory: Theory, copies: int) -> Iterator[Term]:
    """The terms of each rule, so many times over. Sessions that meet them can take as many layers off one value."""
    for number, rule in enumerate(theory.peels * copies):
        apart = {var: Var(f"{var.name}'layer{number}", var.sort) for var in variables(rule.major)}
        yield from (substitute(term, apart) for term in (rule.major, rule.result, *rule.keys))
