"""Recipes that another branch of the search has taken."""

from __future__ import annotations

from typing import final

from sayso.search.privacy.terms.matching import Values, is_key, may_unify, replace
from sayso.search.privacy.terms.nodes import APP, CHOICE, INPUT, Node, admits


@final
class Exclusion:
    """The subject, a group of recipes, is no instance of the pattern, whose variables are its own."""

    def __init__(self, subject: Node, pattern: Node) -> None:
        self.subject = subject
        self.pattern = pattern


def is_excluded(exclusions: list[Exclusion], images: Values, domain: int) -> bool:
    for exclusion in exclusions:
        subject = exclusion.subject
        if subject.mask & domain and _covers(exclusion.pattern, replace(subject, images, domain), {}):
            return True
    return False


def narrowed(exclusions: list[Exclusion], images: Values, domain: int) -> list[Exclusion]:
    """With these recipes put in, and without those that can no longer apply."""
    kept: list[Exclusion] = []
    for exclusion in exclusions:
        subject = replace(exclusion.subject, images, domain)
        if subject is exclusion.subject:
            kept.append(exclusion)
        elif subject.mask and may_unify(subject, exclusion.pattern):
            kept.append(Exclusion(subject, exclusion.pattern))
    return kept


def _covers(pattern: Node, recipe: Node, values: Values) -> bool:
    if not pattern.mask:
        return pattern is recipe
    if pattern.kind == CHOICE and not admits(pattern.sort, recipe):
        return False
    if pattern.kind == INPUT and recipe.kind == APP and not recipe.symbol.public and not is_key(recipe):
        return False  # The inside of an agent's public key is no recipe by itself.
    if pattern.kind != APP:
        return values.setdefault(pattern, recipe) is recipe
    if pattern.symbol is not recipe.symbol:
        return False
    for index in range(len(pattern.args)):  # noqa: SIM110
        if not _covers(pattern.args[index], recipe.args[index], values):
            return False
    return True
