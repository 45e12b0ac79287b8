"""Recipes for what the intruder can derive in one run, and tests that together say all that it can learn of the run.

Every derivable term is built from public terms and *held* ones. The tests say that seeing a term, building it and
taking it out of another all agree with its `recipe`. By induction on recipes, any recipe that succeeds in this frame
then agrees with the `recipe` of its result in each frame that passes them. So two frames that pass each other's tests
look alike.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import count
from typing import Final

from sayso.checker.frames import Frame, is_public, opened
from sayso.logic.knowledge import Knowledge
from sayso.logic.prove import UnprovableError
from sayso.model.proofs import Proof
from sayso.model.question import SPARE
from sayso.model.recipes import Build, Initial, Open, Public, Recipe, Same, Succeeds, Test, Verifies
from sayso.model.records import replace
from sayso.model.show import show
from sayso.model.terms import AGENT, App, Name, Term, Var, app, distinct_subterms, match, substitute, variables
from sayso.model.traces import Sent, Trace

_STRANGER: Final = Name("Stranger", AGENT, "dishonest", 1)


class Analysis:
    def __init__(self, frame: Frame, trace: Trace) -> None:
        """The trace says which of the frame's messages were sent."""
        self._theory = frame.world.theory
        self._given: list[tuple[Recipe, Term]] = [
            *((Initial(index), term) for index, term in enumerate(frame.world.knowledge) if not variables(term)),
            *((seen, term) for seen, term in frame.terms.items() if isinstance(trace.moves[seen.move], Sent)),
        ]
        self._first = {term: recipe for recipe, term in reversed(self._given)}
        self._knowledge = Knowledge(self._theory, is_public)
        for _, term in self._given:
            self._knowledge.learn(term)
        self._recipes: dict[Proof, Recipe] = {}
        inner = distinct_subterms([*frame.terms.values()], set())
        taken = [term.index for term in inner if isinstance(term, Name) and term.text in (SPARE.text, _STRANGER.text)]
        self._unused = 1 + max(taken, default=0)

    def recipe(self, term: Term) -> Recipe:
        if (proof := self._knowledge.proof(term)) is None:
            raise UnprovableError(f"the trace needs the intruder to derive {show(term)}, which it cannot")
        return self._read(proof)

    def tests(self) -> Iterator[Test]:
        """Each passes in this frame."""
        held, derives = self._knowledge.held, self._knowledge.derives
        yield from (Same(given, self.recipe(term)) for given, term in self._given)
        for term in dict.fromkeys([*held, *(term for _, term in self._given)]):
            if not isinstance(term, App):
                continue
            if self._knowledge.is_transparent(term):
                yield Same(self.recipe(term), Build(term.fn, tuple(map(self.recipe, term.args))))
            if term.fn == "sign" and derives(key := app("pk", term.args[1])):
                yield Verifies(self.recipe(term), self.recipe(key))
            if is_public(key := app("pk", term)):
                yield Same(Build("pk", (self.recipe(term),)), Public(key))
        for index, rule in enumerate(self._theory.rules):
            for major, *keys in self._instances([rule.major, *rule.keys]):
                if (result := opened(rule, [major, *keys])) is not None and all(map(derives, [major, *keys])):
                    opening = Open(index, self.recipe(major), tuple(map(self.recipe, keys)))
                    yield from (Succeeds(opening), Same(opening, self.recipe(result)))

    def _instances(self, patterns: Sequence[Term]) -> Iterator[list[Term]]:
        """The most general instances in which each compound part is a held term, or is left to be built.

        A variable that no held term settles gets a new name: under `sk`, of a dishonest agent, whose key is known.
        """
        keys = [term for term in distinct_subterms(patterns, set()) if isinstance(term, App) and term.fn == "sk"]
        owners = {key.args[0] for key in keys}
        new: dict[Var, Term] = {
            var: replace(_STRANGER if var in owners else SPARE, index=number)
            for var, number in zip(variables(patterns[0]), count(self._unused))
        }
        return ([substitute(pattern, new | values) for pattern in patterns] for values in self._covers(patterns, {}))

    def _covers(self, patterns: Sequence[Term], values: dict[Var, Term]) -> Iterator[dict[Var, Term]]:
        if not patterns:
            yield values
            return
        first, *rest = patterns
        if not isinstance(first, App) or values.keys() >= set(variables(first)):
            yield from self._covers(rest, values)
            return
        for term in self._knowledge.held:
            if match(first, term, found := dict(values)):
                yield from self._covers(rest, found)
        yield from self._covers([*first.args, *rest], values)

    def _read(self, proof: Proof) -> Recipe:
        if proof not in self._recipes:
            self._recipes[proof] = self._translate(proof)
        return self._recipes[proof]

    def _translate(self, proof: Proof) -> Recipe:
        term, *premises = (step.conclusion for step in (proof, *proof.premises))
        terms = [premise for premise in premises if isinstance(premise, Term)]
        assert isinstance(term, Term)
        if is_public(term):
            return Public(term)
        if term in self._first:
            return self._first[term]
        recipes = tuple(map(self._read, proof.premises))
        if proof.rule == "compose":
            assert isinstance(term, App)
            return Build(term.fn, recipes)
        rule = next(index for index, rule in enumerate(self._theory.rules) if opened(rule, terms) == term)
        return Open(rule, recipes[0], recipes[1:])
