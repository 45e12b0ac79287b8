"""What the intruder holds, and all that it can find out about that without a further move.

A recipe is written as a term, made of public terms, public functions and `hole(i)` for the held term number i.
Every choice below depends only on outcomes that the intruder can observe. So two frames that look alike hold their
terms in the same order, and go on looking alike exactly as long as `extended` reports the same for both.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

from sayso.model.skeletons import hole
from sayso.model.terms import AGENT, App, Name, Term, Var, app, fits, match, substitute, variables
from sayso.model.theory import BUILT_IN_KNOWLEDGE, Rule, Theory

_VERIFY = Rule(app("sign", Var("m"), Var("k")), (app("pk", Var("k")),), 0)


@dataclass(frozen=True)
class Frame:
    public: frozenset[str]
    """The functions that anyone can apply."""
    rules: tuple[Rule, ...]
    held: tuple[Term, ...] = ()
    """Terms that could not be built when they were seen or taken out."""

    @staticmethod
    def empty(theory: Theory) -> Frame:
        return Frame(frozenset(filter(theory.is_public, theory.functions)), (*theory.rules, _VERIFY))

    def __hash__(self) -> int:
        return hash(self.held)

    def recipe(self, term: Term) -> Term | None:
        """Always the same one of a ground term's recipes, or None if it has none."""
        if is_public(term):
            return term
        if isinstance(term, App) and term.fn in self.public:
            args = [recipe for arg in term.args if (recipe := self.recipe(arg)) is not None]
            if len(args) == len(term.args):
                return App(term.fn, tuple(args))
        return self._holes.get(term)

    def value(self, recipe: Term) -> Term:
        return substitute(recipe, self._terms)

    def fitted(self, patterns: Sequence[Term], values: dict[Var, Term]) -> Iterator[dict[Var, Term]]:
        """Each way to take some subterms of the patterns from the held terms. Other variables stay open."""
        if not patterns:
            yield values
            return
        first, *rest = patterns
        if not isinstance(first, App):
            yield from self.fitted(rest, values)
            return
        yield from self.fitted([*first.args, *rest], values)
        for term in self.held:
            if match(first, term, found := dict(values)) and found != values:
                yield from self.fitted(rest, found)

    @cached_property
    def _holes(self) -> dict[Term, Term]:
        return {term: hole(index) for index, term in enumerate(self.held)}

    @cached_property
    def _terms(self) -> dict[Term, Term]:
        return {hole(index): term for index, term in enumerate(self.held)}


def is_public(term: Term) -> bool:
    if isinstance(term, App):
        about_agents = term.fn != "psk" or all(fits(arg, AGENT) for arg in term.args)
        return about_agents and any(match(pattern, term, {}) for pattern in BUILT_IN_KNOWLEDGE)
    return isinstance(term, Name) and term.is_public


@lru_cache(maxsize=1 << 14)
def extended(frame: Frame, seen: tuple[Term, ...]) -> tuple[Frame, Hashable]:
    """The frame once the terms are seen and taken apart, and the outcome of every test on the way."""
    report: list[Hashable] = []
    while seen:
        for term in seen:
            if frame.recipe(term) is None:
                frame = replace(frame, held=(*frame.held, term))
        openings = _openings(frame)
        order = sorted(openings, key=repr)
        known = [*seen, *frame.held, *(app("pk", term) for term in frame.held), *(openings[way] for way in order)]
        report.append((tuple(order), tuple(map(frame.recipe, known))))
        seen = tuple(openings[way] for way in order if frame.recipe(openings[way]) is None)
    return frame, tuple(report)


def _openings(frame: Frame) -> dict[Hashable, Term]:
    """Each use of a rule that involves a held term, by the recipes that go in, with what comes out."""
    found: dict[Hashable, Term] = {}
    for number, rule in enumerate(frame.rules):
        patterns = [rule.major, *rule.keys]
        spare: dict[Var, Term] = {var: Name(f"any_{var.name}", None, "intruder", 1) for var in variables(rule.major)}
        for values in filter(None, frame.fitted(patterns, {})):
            recipes = tuple(frame.recipe(substitute(pattern, spare | values)) for pattern in patterns)
            if None not in recipes:
                found[number, recipes] = substitute(rule.major.args[rule.result], spare | values)
    return found
