"""Ways to derive every term of some shape, such as `sign(m, k)` for each derivable `k`."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from sayso.logic.holes import Filling, Hole, holes
from sayso.model.peeling import uses
from sayso.model.proofs import Proof
from sayso.model.records import dataclass
from sayso.model.terms import App, Term, reveal, substitute, variables
from sayso.model.theory import Theory


@dataclass(frozen=True, slots=True)
class Recipe:
    """However the holes are filled, `term` is derivable if each of `needs` is."""

    term: Term
    needs: tuple[Term, ...] = ()
    steps: tuple[tuple[Term, ...], ...] = ()
    """The rules applied, in order, each as its result, its first term and its keys."""

    def holes(self) -> list[Term]:
        return holes([self.term, *self.needs, *(term for step in self.steps for term in step)])

    def filled(self, filling: Filling) -> Recipe:
        def fill(terms: tuple[Term, ...]) -> tuple[Term, ...]:
            return tuple([reveal(term, filling) for term in terms])

        needs, steps = dict.fromkeys(fill(self.needs)), dict.fromkeys(map(fill, self.steps))
        return Recipe(reveal(self.term, filling), tuple(needs), tuple(steps))

    def proof(self, proved: Mapping[Term, Proof]) -> Proof:
        """For a recipe without holes. `proved` has its needs and the terms that it was made from."""
        made: dict[Term, Proof] = {}

        def build(term: Term) -> Proof:
            found = proved.get(term) or made.get(term)
            if found is None:
                assert isinstance(term, App)
                found = made[term] = Proof("compose", term, tuple(map(build, term.args)))
            return found

        for result, *premises in self.steps:
            made.setdefault(result, Proof("destruct", result, tuple(map(build, premises))))
        return build(self.term)


@dataclass(frozen=True, slots=True)
class Method:
    """What a rule makes of a term that fits `found`."""

    found: Term
    recipe: Recipe
    builds: bool
    """The rule's first term is built around the one found."""


def methods(theory: Theory) -> Iterator[Method]:
    def method(found: App, needs: tuple[Term, ...], result: Term, major: App, keys: tuple[Term, ...]) -> Method:
        names: dict[Term, Term] = {var: Hole(f"rule {var.name}") for var in variables(major)}
        step = tuple([substitute(term, names) for term in (result, major, *keys)])
        recipe = Recipe(step[0], tuple([substitute(need, names) for need in needs]), (step,))
        return Method(substitute(found, names), recipe, builds=found != major)

    for rule in theory.rules:
        # Only SPDL has rules with exceptions, and it has none that peel.
        if not rule.unless:
            yield method(rule.major, rule.keys, rule.major.args[rule.result], rule.major, rule.keys)
    for peel in theory.peels:
        for use in uses(peel, theory.is_public):
            yield method(use.found, use.needs, peel.result, peel.major, peel.keys)
