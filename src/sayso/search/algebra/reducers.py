"""The ways to use a model's rules that peel, sorted by what the search has to do about each."""

from __future__ import annotations

from typing import final

from sayso.model.peeling import Use, uses
from sayso.model.terms import App, Term, Var, match, substitute, subterms, variables
from sayso.model.theory import Theory
from sayso.search.state.vocabulary import Vocabulary


def useful(theory: Theory) -> list[Use]:
    """All uses but those whose result the plain rules give anyway."""
    found = [use for rule in theory.peels for use in uses(rule, theory.is_public)]
    return [use for use in found if not _follows(theory, use.rule.result, [use.found, *use.needs])]


@final
class Reducer:
    """A use whose result is a new term, and no part of the one that was found."""

    def __init__(self, use: Use, vocabulary: Vocabulary) -> None:
        cells = vocabulary.patterns([use.found, use.rule.result, *use.needs])
        self.found = cells[0]
        self.result = cells[1]
        self.needs = cells[2:]
        self.path = list(use.rule.kept[use.level :])
        """Where the kept subterm lies in the term that is found."""
        self.wraps = use.level > 0
        self.grows = len(list(subterms(use.rule.result))) > len(list(subterms(use.found)))
        self.use = use
        self.detours = [other for other in useful(vocabulary.theory) if _is_detour(vocabulary.theory, use, other)]
        """The uses that make nothing of its result that one use could not make of the term that was found."""
        self.is_sealed = not self.wraps and _is_sealed(vocabulary.theory, use)
        """Whatever a destructor takes out of the result, the plain rules take out of the term that was found."""


def _is_detour(theory: Theory, first: Use, second: Use) -> bool:
    values: dict[Var, Term] = {}
    if not match(second.found, first.rule.result, values):
        return False
    values = {var: Var(f"{var.name}?") for var in variables(second.rule.major)} | values
    result = substitute(second.rule.result, values)
    given = [first.found, *first.needs, *(substitute(need, values) for need in second.needs)]
    for direct in useful(theory):
        values = {}
        fits = match(direct.found, first.found, values) and match(direct.rule.result, result, values)
        if fits and all(var in values for var in variables(direct.rule.major)):
            needs = [substitute(need, values) for need in direct.needs]
            if all(_follows(theory, need, given) for need in needs):
                return True
    return False


def _is_sealed(theory: Theory, use: Use) -> bool:
    result = use.rule.result
    assert isinstance(result, App)
    openers = [(rule.major, rule.keys, rule.major.args[rule.result]) for rule in theory.rules]
    openers += [(each.found, each.needs, each.rule.result) for each in useful(theory) if each.rule.depth == 0]
    for major, keys, output in openers:
        values: dict[Var, Term] = {}
        if major.fn == result.fn and not (
            match(major, result, values)
            and all(isinstance(arg, Var) for arg in major.args)
            and _follows(
                theory, substitute(output, values), [use.found, *use.needs, *(substitute(k, values) for k in keys)]
            )
        ):
            return False
    return True


def _follows(theory: Theory, goal: Term, given: list[Term]) -> bool:
    """By public functions and the rules that give a direct argument. Variables count as names."""
    plain = Theory(theory.functions, theory.rules)
    held = set(given)
    while new := {
        result
        for term in held
        for keys, result in plain.openings(term)
        if result not in held and all(_builds(theory, key, held) for key in keys)
    }:
        held |= new
    return _builds(theory, goal, held)


def _builds(theory: Theory, term: Term, held: set[Term]) -> bool:
    if term in held:
        return True
    return isinstance(term, App) and theory.is_public(term.fn) and all(_builds(theory, a, held) for a in term.args)
