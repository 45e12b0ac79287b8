"""From a unifier of terms to the most general recipes that bring it about."""

from __future__ import annotations

from typing import TypeAlias, final

from sayso.search.privacy.terms.matching import Values, fill, leaves, may_unify, unify, walk
from sayso.search.privacy.terms.nodes import APP, INPUT, SLOT, Node
from sayso.search.privacy.terms.store import Store

Sources: TypeAlias = list[tuple[Node, Node]]
"""What a recipe can start from, each as (value, recipe)."""


@final
class Solver:
    """A recipe is a source, a public name, a key that the intruder starts with, or a public function of recipes."""

    def __init__(self, store: Store, sources: Sources) -> None:
        self.store = store
        self.sources = sources
        self.found: list[Values] = []
        """In each, a variable's recipe may hold variables that have recipes too."""

    def solve(self, bound: Values, recipes: Values, unused: int) -> None:
        """Give a recipe to each bound variable that lacks one. New variables are numbered from `unused`."""
        for variable, term in bound.items():
            if variable.kind < INPUT or variable in recipes:
                continue
            # A term has one canonical recipe, so equal variables share theirs.
            value = term if term.kind >= INPUT else walk(term, bound)
            if value.kind < INPUT and not value.public:
                self._branch(variable, value, bound, recipes, unused)
                return
            recipes[variable] = value
        self.found.append(recipes)

    def _branch(self, variable: Node, term: Node, bound: Values, recipes: Values, unused: int) -> None:
        for value, recipe in self.sources:
            if value.symbol is term.symbol and recipe.horizon <= variable.horizon and may_unify(value, term):
                self._try(variable, recipe, value, term, bound, recipes, unused)
        if term.kind == SLOT:
            name = self.store.choice(unused, term.sort)
            self._try(variable, name, name, term, bound, recipes, unused + 1)
        elif term.kind == APP:
            for pattern in term.symbol.keys:
                slots = leaves(pattern, {})
                key = fill(pattern, {slot: self.store.choice(unused + slot.number, slot.sort) for slot in slots})
                self._try(variable, key, key, term, bound, recipes, unused + len(slots))
            if term.symbol.public:
                count = len(term.args)
                built = term.symbol.apply(tuple([self.store.input(unused + n, variable.horizon) for n in range(count)]))
                self._try(variable, built, built, term, bound, recipes, unused + count)

    def _try(
        self, variable: Node, recipe: Node, value: Node, term: Node, bound: Values, recipes: Values, unused: int
    ) -> None:
        bound = bound.copy()
        if unify(value, term, bound):
            recipes = recipes.copy()
            recipes[variable] = recipe
            self.solve(bound, recipes, unused)


def resolve(node: Node, recipes: Values) -> Node:
    """Put in the recipes of a solution, until only variables without one are left."""
    if not node.mask:
        return node
    if node.kind == APP:
        return node.symbol.apply(tuple([resolve(arg, recipes) for arg in node.args]))
    return resolve(recipes[node], recipes) if node in recipes else node
