"""Every comparison goes through here. It is answered with the variables as new names.

A comparison that holds then holds for all recipes. For one that fails, the most general recipes that would make it
hold become branches of their own, and are excluded from this one. So in this branch it fails for all recipes.
"""

from __future__ import annotations

from typing import final

from sayso.model.terms import AGENT
from sayso.search.privacy.intruder.exclusions import Exclusion, is_excluded
from sayso.search.privacy.intruder.frames import Frame
from sayso.search.privacy.intruder.solving import Solver, Sources, resolve
from sayso.search.privacy.terms.matching import Values, fill, leaves, match, may_unify, replace, unify
from sayso.search.privacy.terms.nodes import INPUT, Node
from sayso.search.privacy.terms.store import Store


@final
class Refinement:
    def __init__(self, images: Values, domain: int, unused: int, exclusions: list[Exclusion]) -> None:
        self.images = images
        self.domain = domain
        self.unused = unused
        self.exclusions = exclusions
        """Those that were there when it was found, so that the branches do not overlap."""


@final
class Splitter:
    def __init__(self, store: Store, unused: int, exclusions: list[Exclusion]) -> None:
        self.store = store
        self.unused = unused
        """The variables of the trace have lower numbers."""
        self.exclusions = exclusions
        self.refinements: list[Refinement] = []
        self.failed: set[tuple[Frame, Node, Node]] = set()

    def fits(self, frame: Frame, pattern: Node, term: Node, values: Values) -> Values | None:
        """The values with which the pattern is the term, if these can be extended so."""
        extended = values.copy()
        if match(pattern, term, extended):
            return extended
        wanted = fill(pattern, values)
        if (wanted.mask or term.mask) and may_unify(wanted, term) and (frame, wanted, term) not in self.failed:
            self.failed.add((frame, wanted, term))
            self.seek_equal(frame.sources(), wanted, term)
        return None

    def owner(self, frame: Frame, term: Node) -> Node | None:
        """The agent whose public key the term is."""
        agent = self.store.slot(-1, AGENT)
        values = self.fits(frame, self.store.agent_key(agent), term, {})
        return None if values is None else values[agent]

    def is_agent(self, frame: Frame, term: Node) -> bool:
        return self.fits(frame, self.store.slot(-1, AGENT), term, {}) is not None

    def seek_equal(self, sources: Sources, one: Node, other: Node) -> None:
        bound: Values = {}
        if unify(one, other, bound):
            self.seek(sources, bound, self.unused)

    def seek_terms(self, frame: Frame, terms: tuple[Node, ...], bound: Values) -> list[Node]:
        """Split on whether the terms are derivable. Returns the groups of recipes that ask nothing of the trace."""
        for term in terms:
            if not frame.may_derive(term):
                return []
        inputs = [self.store.input(self.unused + n, len(frame.values)) for n in range(len(terms))]
        wanted = self.store.group.apply(tuple(inputs))
        if not unify(wanted, self.store.group.apply(terms), bound):
            return []
        return [resolve(wanted, recipes) for recipes in self.seek(frame.sources(), bound, self.unused + len(terms))]

    def seek(self, sources: Sources, bound: Values, unused: int) -> list[Values]:
        """Split on a unifier. Returns the solutions that ask nothing of the trace."""
        solver = Solver(self.store, sources)
        solver.solve(bound, {}, unused)
        return [recipes for recipes in solver.found if not self.offer(recipes)]

    def offer(self, recipes: Values) -> bool:
        """Make a branch of the recipes, unless another has them. False if they are for no variable of the trace."""
        own = [variable for variable in recipes if variable.number < self.unused]
        if not own:
            return False
        store, domain = self.store, 0
        for variable in own:
            domain |= variable.mask
        resolved = store.group.apply(tuple([resolve(variable, recipes) for variable in own]))
        renamed: Values = {}
        kept: list[Node] = []
        for leaf in leaves(resolved, {}):
            number = self.unused + len(renamed)
            if leaf.number < self.unused:
                kept.append(leaf)
            else:
                renamed[leaf] = (
                    store.input(number, leaf.horizon) if leaf.kind == INPUT else store.choice(number, leaf.sort)
                )
        resolved = replace(resolved, renamed, resolved.mask >> self.unused << self.unused)
        images = {own[index]: resolved.args[index] for index in range(len(own))}
        if not is_excluded(self.exclusions, images, domain):
            self.refinements.append(Refinement(images, domain, self.unused + len(renamed), self.exclusions))
            taken = Exclusion(store.group.apply(tuple(own + kept)), store.group.apply(resolved.args + tuple(kept)))
            self.exclusions = [*self.exclusions, taken]
        return True
