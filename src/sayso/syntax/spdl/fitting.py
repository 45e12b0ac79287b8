"""Matching in the honest run, where some values are unknown. What cannot be decided is taken to fit."""

from __future__ import annotations

from itertools import islice
from typing import Final

from sayso.model.terms import XOR, App, Term, Var, fits, make, subterms, total
from sayso.syntax.spdl.transcript import UNKNOWN

_LARGEST_VALUE: Final = 200
_LARGEST_MESSAGE: Final = 2_000
"""Symbols. What is larger counts as unknown, so that values made of values stay small."""


def value_of(term: Term, values: dict[Var, Term]) -> Term:
    return _unless_large(_filled(term, values), _LARGEST_MESSAGE)


def first_clash(pattern: Term, term: Term, values: dict[Var, Term]) -> tuple[Term, Term] | None:
    """Bind the pattern's variables, or give the first part of it that cannot match, with what stands there."""
    stack = [(pattern, term)]
    sums: list[tuple[App, Term]] = []
    """They wait until the rest has bound what it can."""
    while stack or (stack := _solve_one(sums, values)):
        wanted, found = stack.pop()
        if isinstance(wanted, Var) and wanted in values:
            wanted = values[wanted]
        if UNKNOWN in (wanted, found):
            continue
        if isinstance(wanted, Var) and fits(found, wanted.sort):
            values[wanted] = _unless_large(found, _LARGEST_VALUE)
        elif isinstance(wanted, App) and wanted.fn == XOR:
            if not _is_known(found):
                continue
            if not _is_known(value := value_of(wanted, values)):
                sums.append((wanted, found))
            elif value != found:
                return value, found
        elif isinstance(wanted, App) and isinstance(found, App) and wanted.fn == found.fn:
            stack += reversed(list(zip(wanted.args, found.args, strict=True)))
        elif wanted != found:
            return wanted, found
    return None


def _solve_one(sums: list[tuple[App, Term]], values: dict[Var, Term]) -> list[tuple[Term, Term]]:
    """Take out a sum with at most one open factor, and give that factor with what it must be."""
    for wanted, found in sums:
        known = {factor: value for factor in wanted.args if _is_known(value := value_of(factor, values))}
        if len(known) >= len(wanted.args) - 1:
            sums.remove((wanted, found))
            last = next((factor for factor in wanted.args if factor not in known), wanted.args[0])
            return [(last, total([found, *(value for factor, value in known.items() if factor != last)]))]
    return []


def _filled(term: Term, values: dict[Var, Term]) -> Term:
    """A sum with anything unknown in it is unknown as a whole, as there is no telling what cancels."""
    if not isinstance(term, App):
        return values.get(term, UNKNOWN) if isinstance(term, Var) else term
    args = [_filled(arg, values) for arg in term.args]
    return UNKNOWN if term.fn == XOR and not all(map(_is_known, args)) else make(term.fn, args)


def _is_known(term: Term) -> bool:
    return UNKNOWN not in subterms(term)


def _unless_large(term: Term, symbols: int) -> Term:
    return term if next(islice(subterms(term), symbols, None), None) is None else UNKNOWN
