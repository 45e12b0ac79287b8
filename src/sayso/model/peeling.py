"""Rules that peel, and the ways in which the intruder can use one on a term that it has found."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from sayso.model.records import dataclass
from sayso.model.terms import PAIR, App, Term


@dataclass(frozen=True, slots=True)
class Peel:
    """A rule whose result is its first term with a subterm, or the whole, replaced by a proper subterm of that.

    One whose result is a direct argument is a `Rule` instead.
    """

    major: App
    keys: tuple[Term, ...]
    """They use only the variables of `major`."""
    kept: tuple[int, ...]
    """The place of the subterm that is kept, as an argument's index at each level."""
    depth: int
    """How many of those levels stay around it: fewer than all."""

    @property
    def result(self) -> Term:
        def peeled(term: Term, level: int) -> Term:
            if level == len(self.kept):
                return term
            assert isinstance(term, App)
            index = self.kept[level]
            inner = peeled(term.args[index], level + 1)
            return App(term.fn, (*term.args[:index], inner, *term.args[index + 1 :])) if level < self.depth else inner

        return peeled(self.major, 0)


@dataclass(frozen=True, slots=True)
class Use:
    """Whoever has an instance of `found` and of each of `needs` can build the rule's first term around it."""

    rule: Peel
    level: int
    """How many levels it builds."""
    found: App
    needs: tuple[Term, ...]
    """The other arguments of those levels, and the keys. Some of their variables may be missing from `found`."""


def uses(rule: Peel, is_public: Callable[[str], bool]) -> Iterator[Use]:
    """One for each term above the kept subterm. Whoever builds all of those could build the result as well."""
    term: Term = rule.major
    beside: list[Term] = []
    for level, index in enumerate(rule.kept):
        assert isinstance(term, App)
        if term.fn != PAIR:  # Whoever has a pair can build it.
            yield Use(rule, level, term, (*beside, *rule.keys))
        if not is_public(term.fn):
            return
        beside += (*term.args[:index], *term.args[index + 1 :])
        term = term.args[index]
