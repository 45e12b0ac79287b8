"""Dolev-Yao derivability of terms, by saturation."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace

from sayso.model.terms import EXP, App, Name, Term, match, variables
from sayso.model.theory import Theory
from sayso.reference.powers import core


@dataclass(frozen=True)
class Deduction:
    theory: Theory
    patterns: tuple[Term, ...] = ()
    """Every instance of these is known."""
    known: dict[Term, None] = field(default_factory=dict)
    """The terms given, and all that the destructors take out of them."""
    locked: tuple[tuple[tuple[Term, ...], Term], ...] = ()
    """The openings of known terms for which a key is missing."""

    def derives(self, term: Term) -> bool:
        """Variables of every kind count as known: a witness, hidden or not yet guessed, is one that its user has."""
        if isinstance(term, App):
            if term in self.known:
                return True
            if term.fn == EXP:
                if (smaller := core(term, self.derives)) != term:
                    return self.derives(smaller)
            elif self.theory.is_public(term.fn) and all(map(self.derives, term.args)):
                return True
        elif not isinstance(term, Name) or term.is_public or term in self.known:
            return True
        return any(match(pattern, term, {}) for pattern in self.patterns)

    def given(self, terms: Sequence[Term]) -> Deduction:
        """As `learn`, where a term with variables stands for all its instances."""
        patterns = tuple(filter(variables, terms))
        return replace(self, patterns=self.patterns + patterns).learn(term for term in terms if term not in patterns)

    def learn(self, terms: Iterable[Term]) -> Deduction:
        result = replace(self, known=dict(self.known))
        locked, new = list(self.locked), list(terms)
        while True:
            for term in new:
                if term not in result.known:
                    result.known[term] = None
                    locked.extend(self.theory.openings(term))
            openings, locked, new = locked, [], []
            for keys, content in openings:
                if all(map(result.derives, keys)):
                    new.append(content)
                else:
                    locked.append((keys, content))
            if not new:
                return replace(result, locked=tuple(locked))
