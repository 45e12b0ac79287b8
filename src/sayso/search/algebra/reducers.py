"""The ways to use a model's rules that peel, sorted by what the search has to do about each."""

from __future__ import annotations

from typing import final

from sayso.model.peeling import Use, uses
from sayso.model.records import replace
from sayso.model.terms import App, Term, Var, match, substitute, variables
from sayso.model.theory import Theory
from sayso.search.state.vocabulary import Vocabulary


def useful(theory: Theory) -> list[Use]:
    """All uses but those whose result the plain rules give anyway."""
    found = [_opened(theory, use) for rule in theory.peels for use in uses(rule, theory.is_public)]
    return [use for use in found if not _follows(theory, use.rule.result, [use.found, *use.needs])]


def _opened(theory: Theory, use: Use) -> Use:
    """If the intruder built all that stays around the kept subterm, and can open it, the use gives just that."""
    bare = replace(use.rule, depth=0)
    is_open = use.rule.depth <= use.level and _follows(theory, bare.result, [use.rule.result, *use.needs])
    return replace(use, rule=bare) if is_open else use


@final
class Reducer:
    """A use whose result is a new term, and no part of the one that was found."""

    def __init__(self, use: Use, vocabulary: Vocabulary) -> None:
        cells = vocabulary.patterns([use.found, use.rule.result, replace(use.rule, depth=0).result, *use.needs])
        self.found = cells[0]
        self.result = cells[1]
        self.kept = cells[2] if use.rule.depth <= use.level else None
        """Set if it is all that the result has from the term that was found."""
        self.needs = cells[3:]
        self.path = list(use.rule.kept[use.level :])
        """Where the kept subterm lies in the term that is found."""
        self.wraps = use.level > 0
        self.use = use
        self.detours = [other for other in useful(vocabulary.theory) if _is_detour(vocabulary.theory, use, other)]
        """The uses that make nothing of its result that one use could not make of the term that was found."""
        self.is_sealed = _is_sealed(vocabulary.theory, use)
        """Whatever a destructor takes out of the result, destructors take out of the term that was found."""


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
        if major.fn != result.fn:
            continue
        if not all(isinstance(arg, Var) for arg in major.args) or not match(major, result, values):
            return False
        given = [use.found, *use.needs, *(substitute(key, values) for key in keys)]
        if not _follows(theory, substitute(output, values), given + _parts(theory, given)):
            return False
    return True


def _parts(theory: Theory, given: list[Term]) -> list[Term]:
    """What the uses that give a part take out of the plain closure, with keys from it or of the intruder's choice."""
    held, parts = _closure(theory, given), []
    for use in useful(theory):
        for term in held if use.rule.depth == 0 else ():
            values: dict[Var, Term] = {}
            if match(use.found, term, values) and all(
                (isinstance(need, Var) and need not in values)
                or (set(variables(need)) <= set(values) and _builds(theory, substitute(need, values), held))
                for need in use.needs
            ):
                parts.append(substitute(use.rule.result, values))
    return parts


def _follows(theory: Theory, goal: Term, given: list[Term]) -> bool:
    """By public functions and the rules that give a direct argument. Variables count as names."""
    return _builds(theory, goal, _closure(theory, given))


def _closure(theory: Theory, given: list[Term]) -> set[Term]:
    plain = Theory(theory.functions, theory.rules)
    held = set(given)
    while new := {
        result
        for term in held
        for keys, result in plain.openings(term)
        if result not in held and all(_builds(theory, key, held) for key in keys)
    }:
        held |= new
    return held


def _builds(theory: Theory, term: Term, held: set[Term]) -> bool:
    if term in held:
        return True
    return isinstance(term, App) and theory.is_public(term.fn) and all(_builds(theory, a, held) for a in term.args)
