"""Dolev-Yao derivability of terms, by saturation."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace

from sayso.model.terms import EXP, XOR, App, Name, Term, factors, match, variables
from sayso.model.theory import Theory
from sayso.reference.peels import Builder
from sayso.reference.powers import core
from sayso.reference.sums import Basis, basis_of, is_sum, remainder


@dataclass(frozen=True)
class Deduction:
    theory: Theory
    patterns: tuple[Term, ...] = ()
    """Every instance of these is known."""
    known: dict[Term, None] = field(default_factory=dict)
    """The terms given, and all that rules and cancelling take out of them."""
    locked: tuple[tuple[tuple[Term, ...], Term], ...] = ()
    """The openings of known terms for which a key is missing."""
    masked: tuple[Term, ...] = ()
    """The factors of known sums that cannot be derived."""
    basis: Basis = ()
    """It spans the known sums, less their derivable factors."""
    told: tuple[Term, ...] = ()
    """The terms given, if there are rules that peel."""
    open_ended: bool = False
    """A rule gives terms with parts of the intruder's choice, so `known` cannot list them all."""

    def derives(self, term: Term) -> bool:
        """Variables of every kind count as known: a witness, hidden or not yet guessed, is one that its user has."""
        return self._composes(term) or (self.open_ended and self._saturated([], (*self.told, term))._composes(term))

    def _composes(self, term: Term) -> bool:
        if isinstance(term, App):
            if term in self.known:
                return True
            if term.fn == EXP:
                if (smaller := core(term, self._composes)) != term:
                    return self._composes(smaller)
            elif term.fn == XOR:
                if not remainder((part for part in term.args if not self._composes(part)), self.basis):
                    return True
            elif self.theory.is_public(term.fn) and all(map(self._composes, term.args)):
                return True
        elif not isinstance(term, Name) or term.is_public or term in self.known:
            return True
        return any(match(pattern, term, {}) for pattern in self.patterns)

    def given(self, terms: Sequence[Term]) -> Deduction:
        """As `learn`, where a term with variables stands for all its instances."""
        patterns = tuple(filter(variables, terms))
        return replace(self, patterns=self.patterns + patterns).learn(term for term in terms if term not in patterns)

    def learn(self, terms: Iterable[Term]) -> Deduction:
        new = list(terms)
        return self._saturated(new, (*self.told, *new) if self.theory.peels else ())

    def _saturated(self, new: list[Term], told: tuple[Term, ...]) -> Deduction:
        result = replace(self, known=dict(self.known), told=told)
        locked = list(self.locked)
        while True:
            for term in new:
                if term not in result.known:
                    result.known[term] = None
                    locked.extend(self.theory.openings(term))
            new = []
            if self.theory.has_sums:
                result = result._with_basis()
                new = [factor for factor in result.masked if not remainder([factor], result.basis)]
            openings, locked = locked, []
            for keys, content in openings:
                if all(map(result._composes, keys)):
                    new.append(content)
                else:
                    locked.append((keys, content))
            if not new and self.theory.peels:
                wanted = [*told, *(key for keys, _ in locked for key in keys)]
                built = dict(Builder(self.theory, result.known, result._composes, wanted).results())
                result, new = replace(result, open_ended=result.open_ended or any(built.values())), list(built)
            if not new:
                return replace(result, locked=tuple(locked))

    def _with_basis(self) -> Deduction:
        """A factor may be built from a sum that the new basis gives, so this goes on until none is unmasked."""
        rows = [[part for part in factors(term) if not self._composes(part)] for term in filter(is_sum, self.known)]
        result = replace(self, masked=tuple(dict.fromkeys(part for row in rows for part in row)), basis=basis_of(rows))
        return result._with_basis() if any(map(result._composes, result.masked)) else result
