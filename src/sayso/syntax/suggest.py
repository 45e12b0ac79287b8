"""Guesses at what a misspelt name was meant to be."""

from __future__ import annotations

from collections.abc import Iterable


def closest(name: str, candidates: Iterable[str]) -> str | None:
    """The other name most like this one, or None when none is close. Case counts for nothing."""
    from difflib import get_close_matches

    by_folded = {other.casefold(): other for other in sorted(candidates) if other != name}
    matches = get_close_matches(name.casefold(), by_folded, n=1, cutoff=0.65)
    return by_folded[matches[0]] if matches else None


def did_you_mean(name: str, candidates: Iterable[str], otherwise: str = "") -> str:
    """A hint that offers the closest name, or `otherwise` when there is none."""
    guess = closest(name, candidates)
    return otherwise if guess is None else f"did you mean `{guess}`?"
