"""What comes of building the first term of a rule that peels around a term that is held.

The builder may choose some of what it adds, so the outcome is a `Recipe`. Rules apply to recipes as to terms,
until nothing new comes out. Only rules that feed each other ever deeper terms never get there; for them it stops at the
limits below, and may miss a proof.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Sequence
from itertools import count, product
from typing import Final

from sayso.logic.holes import Filling, Hole, fit, holes, unify
from sayso.logic.recipes import Recipe, methods
from sayso.model.terms import App, Term, app, distinct_subterms, hides, reveal
from sayso.model.theory import Theory

_MOST_GROWTH: Final = 100
"""How many results are kept, for one term learnt or asked for, that grow out of earlier results."""
_MOST_NESTING: Final = 6
"""How many recipes may serve the needs that are left open by one use of a rule."""
_MOST_TRIES: Final = 1000
"""How often recipes are tried for such needs, for one term learnt or asked for. The ways to combine them multiply."""


class Peeler:
    def __init__(self, theory: Theory, derives: Callable[[Term], bool], spares: Sequence[Term]) -> None:
        self._theory = theory
        self._derives = derives
        self._spares = [*spares, *(app("sk", spare) for spare in spares)]
        self._methods = list(methods(theory))
        self._recipes: list[Recipe] = []
        """Each hole of one occurs in its term."""
        self._numbers = count()
        self._depths: dict[Term, int] = {}
        self._measured: set[Term] = set()
        self._grown: set[Term] = set()
        """The results that are deeper than the term that they came from, and what came of those."""
        self._slack = sum(self._depth(peel.major) for peel in theory.peels)
        self._deepest = 0
        self._allowance = 0
        self._tries = 0
        self._too_deep = False
        self.is_settled = True

    def notice(self, term: Term, *, learnt: bool) -> None:
        """Allow for a term that was learnt or is asked for."""
        if learnt or (self._too_deep and self._depth(term) > self._deepest):
            self.is_settled, self._allowance, self._tries = False, _MOST_GROWTH, _MOST_TRIES
        self._deepest = max(self._deepest, self._depth(term))

    def recipe(self, term: Term, given: Collection[Term] = ()) -> Recipe | None:
        """A recipe for just this term whose needs are met, if need be by those `given`."""
        for recipe in self._recipes:
            filling: Filling = {}
            if fit(recipe.term, term, filling) and all(self._follows(reveal(n, filling), given) for n in recipe.needs):
                return recipe.filled(filling)
        return None

    def advance(self, held: Sequence[Term]) -> Iterator[Recipe]:
        """One round of new results. The caller gains each that has no holes before it takes the next."""
        self.is_settled, self._too_deep = True, False
        sources = [Recipe(term) for term in held if isinstance(term, App)] + self._recipes
        for source in sorted(sources, key=lambda source: self._depth(source.term)):
            for result in self._results(source, held):
                if self._follows(result.term, result.needs) or not self._is_allowed(source.term, result):
                    continue
                self.is_settled = False
                if hides(result.term):
                    self._recipes.append(result)
                yield result

    def _is_allowed(self, source: Term, result: Recipe) -> bool:
        depth = self._depth(result.term)
        grows = depth > self._depth(source)
        # An earlier result can feed this one as the term found or as a need.
        is_fed = len(result.steps) > 1 or not self._grown.isdisjoint(distinct_subterms(result.steps[-1][1:], set()))
        if is_fed and (grows or depth > self._deepest):
            if depth > self._deepest + self._slack or not self._allowance:
                self._too_deep = True
                return False
            self._allowance -= 1
        if grows or is_fed:
            self._grown.add(result.term)
        return True

    def _results(self, source: Recipe, held: Sequence[Term]) -> Iterator[Recipe]:
        for method in self._methods:
            # `Knowledge` applies the rules to a held term as it stands.
            filling = unify(method.found, source.term, {}) if method.builds or source.steps else None
            if filling is not None:
                own = method.recipe
                joined = Recipe(own.term, source.needs + own.needs, source.steps + own.steps).filled(filling)
                for solved in self._solved(joined, 0, list(held), _MOST_NESTING):
                    yield from map(self._renamed, self._chosen(solved))

    def _solved(self, recipe: Recipe, put_off: int, held: list[Term], nesting: int) -> Iterator[Recipe]:
        """Each way to meet the needs, but for holes, and for keys with holes that may be known from the outset.

        The first `put_off` needs are such keys.
        """
        if not all(hides(need) or self._derives(need) for need in recipe.needs):
            return
        waiting = tuple(filter(hides, recipe.needs[:put_off]))
        rest = [need for need in recipe.needs[put_off:] if hides(need)]
        need = next((need for need in rest if isinstance(need, App)), None)
        if need is None:
            yield Recipe(recipe.term, (*waiting, *rest), recipe.steps)
            return
        rest.remove(need)

        def then(filling: Filling, source: Recipe, nesting: int) -> Iterator[Recipe]:
            after = Recipe(recipe.term, (*waiting, *rest, *source.needs), source.steps + recipe.steps).filled(filling)
            return self._solved(after, len({reveal(key, filling) for key in waiting}), held, nesting)

        is_public = self._theory.is_public(need.fn)
        if is_public:
            yield from then({}, Recipe(need, need.args), nesting)
        for term in held:
            if (filling := unify(need, term, {})) is not None:
                yield from then(filling, Recipe(term), nesting)
        for other in list(self._recipes) if nesting else ():
            if isinstance(other.term, App) and other.term.fn == need.fn and self._tries:
                self._tries -= 1
                source = self._renamed(other)
                if (filling := unify(need, source.term, {})) is not None:
                    yield from then(filling, source, nesting - 1)
        if not is_public or need.fn == "pk":
            later = Recipe(recipe.term, (*waiting, need, *rest), recipe.steps)
            yield from self._solved(later, len(waiting) + 1, held, nesting)

    def _chosen(self, recipe: Recipe) -> Iterator[Recipe]:
        """The recipe with spares in the holes that its term lacks, in each way that lets the needs be met."""
        shown = holes([recipe.term])
        in_keys = holes(need for need in recipe.needs if isinstance(need, App))
        every = recipe.holes()
        seen: set[tuple[Term, ...]] = set()
        for values in product(*(self._spares if hole in in_keys else self._spares[:1] for hole in every)):
            filling = dict(zip(every, values, strict=True))
            if all(self._derives(reveal(need, filling)) for need in recipe.needs):
                chosen = recipe.filled({hole: filling[hole] for hole in every if hole not in shown})
                if chosen.needs not in seen:
                    seen.add(chosen.needs)
                    yield chosen

    def _follows(self, term: Term, given: Collection[Term]) -> bool:
        """Whether the term is derivable already, whenever those given are."""
        if not hides(term):
            return self._derives(term)
        if term in given:
            return True
        if not isinstance(term, App):
            return False
        if self._theory.is_public(term.fn) and all(self._follows(arg, given) for arg in term.args):
            return True
        return self.recipe(term, given) is not None

    def _renamed(self, recipe: Recipe) -> Recipe:
        return recipe.filled({hole: Hole(str(next(self._numbers))) for hole in recipe.holes()})

    def _depth(self, term: Term) -> int:
        for part in distinct_subterms([term], self._measured):
            args = part.args if isinstance(part, App) else ()
            self._depths[part] = max((self._depths[arg] + 1 for arg in args), default=0)
        return self._depths[term]
