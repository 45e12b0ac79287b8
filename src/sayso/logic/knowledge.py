"""Dolev-Yao derivability of terms, kept up to date as terms are learnt.

A power's *core* is what is left of it without its derivable exponents. Each can be made from the other, so a power is
derivable exactly when its core is. Held powers are stripped to their cores as exponents become derivable, and a wanted
power is built up from its core. No power is ever compared with the others that are held.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from typing import TypeAlias

from sayso.model.diagnostics import InternalError
from sayso.model.proofs import Proof
from sayso.model.show import show
from sayso.model.terms import AGENT, EXP, App, Eigen, Name, Term, Var, fits, match, power, variables
from sayso.model.theory import Theory

_Lock: TypeAlias = tuple[Proof, tuple[Term, ...], Term]
"""A way to take a held term apart: its proof, the keys needed, and what comes out."""


class Knowledge:
    """A set of terms closed under the destructors. No proof that it gives takes apart what it has composed."""

    def __init__(self, theory: Theory, starts_with: Callable[[Term], bool]) -> None:
        """`starts_with` picks the terms known from the outset. Nothing new may come out of those."""
        self.theory = theory
        self.held: list[Term] = []
        """The terms that were learnt or taken out of others, and could not be derived before."""
        self._starts_with = starts_with
        self._proofs: dict[Term, Proof] = {}
        self._waiting: dict[Term, dict[_Lock, None]] = {}
        self._stripped: set[Proof] = set()
        """The held powers that have lost an exponent. What came out carries on for them."""
        self._out_of_reach: set[Term] = set()
        """Powers found underivable since the last gain."""

    def learn(self, term: Term) -> None:
        earlier = self.proof(term)
        if earlier is None:
            self._close(term)
        elif earlier.rule == "compose":
            self._proofs[term] = Proof("known", term)

    def proof(self, term: Term) -> Proof | None:
        found = self._proofs.get(term)
        if found is None:
            found = Proof("known", term) if isinstance(term, Eigen) or self._starts_with(term) else self._compose(term)
            if found is not None:
                self._proofs[term] = found
        return found

    def derives(self, term: Term) -> bool:
        return self.proof(term) is not None

    def proofs(self, terms: Sequence[Term]) -> tuple[Proof, ...]:
        """A proof of each term, where the caller has reason to know that there is one."""
        found = []
        for term in terms:
            proof = self.proof(term)
            if proof is None:
                raise InternalError(f"a proof needs the term {show(term)}, which is not derivable")
            found.append(proof)
        return tuple(found)

    def is_transparent(self, term: App) -> bool:
        """Whether the term can be put together from its arguments. To the logic, no power can."""
        return term.fn != EXP and self.theory.is_public(term.fn) and all(self.derives(arg) for arg in term.args)

    def obstacles(self, term: Term) -> list[Term]:
        """An underivable term, its first underivable argument, and so on down to one that cannot be composed."""
        path = [term]
        while isinstance(term, App) and self.theory.is_public(term.fn):
            # Of a power that lacks just one exponent, blame that one.
            decisive = [keys[0] for keys, rest in self.theory.openings(term) if term.fn == EXP and self.derives(rest)]
            term = next(arg for arg in (*decisive, *term.args) if not self.derives(arg))
            path.append(term)
        return path

    def _awaited(self, key: Term) -> Iterator[Term]:
        """Terms of which one must be gained before the underivable key can be derived."""
        stack, seen = [key], set()
        while stack:
            term = stack.pop()
            if term in seen:
                continue
            seen.add(term)
            yield term
            if isinstance(term, App) and term.fn == EXP:
                lacking = [exponent for exponent in term.args[1:] if not self.derives(exponent)]
                stack += (power(term.args[0], lacking), *lacking)
            elif isinstance(term, App) and self.theory.is_public(term.fn):
                stack.append(next(arg for arg in term.args if not self.derives(arg)))

    def _compose(self, term: Term) -> Proof | None:
        if not (isinstance(term, App) and self.theory.is_public(term.fn)):
            return None
        if term.fn == EXP:
            return self._raise(term)
        premises = []
        for arg in term.args:
            premise = self.proof(arg)
            if premise is None:
                return None
            premises.append(premise)
        return Proof("compose", term, tuple(premises))

    def _raise(self, term: App) -> Proof | None:
        """Build a power from its core, one exponent at a time."""
        if term in self._out_of_reach:
            return None
        base, *exponents = term.args
        at_hand = [exponent for exponent in exponents if self.derives(exponent)]
        built = power(base, [exponent for exponent in exponents if exponent not in at_hand])
        proof = self.proof(built) if at_hand else None
        if proof is None:
            self._out_of_reach.add(term)
            return None
        for exponent in at_hand:
            built = power(built, [exponent])
            proof = self._proofs.get(built) or Proof("compose", built, (proof, self._proofs[exponent]))
        return proof

    def _close(self, new: Term) -> None:
        """A lock is tried again only when an obstacle to its key is gone, which keeps the closure near-linear."""
        locks: deque[_Lock] = deque()

        def gain(term: Term, proof: Proof) -> None:
            self._proofs[term] = proof
            self.held.append(term)
            self._out_of_reach.clear()
            locks.extend((proof, keys, result) for keys, result in self.theory.openings(term))
            locks.extend(self._waiting.pop(term, ()))

        gain(new, Proof("known", new))
        while locks:
            major, keys, result = lock = locks.popleft()
            if major in self._stripped or self.derives(result):
                continue
            lacking = next((key for key in keys if not self.derives(key)), None)
            if lacking is None:
                gain(result, Proof("destruct", result, (major, *self.proofs(keys))))
                if isinstance(major.conclusion, App) and major.conclusion.fn == EXP:
                    self._stripped.add(major)
            else:
                for obstacle in self._awaited(lacking):
                    self._waiting.setdefault(obstacle, {})[lock] = None


def intruder_knowledge(theory: Theory, initial: Sequence[Term] = ()) -> Knowledge:
    """Public names, agents, and `initial`, in which a term with variables stands for all its instances."""
    patterns = [term for term in initial if variables(term)]

    def starts_with(term: Term) -> bool:
        if (isinstance(term, Name) and term.is_public) or (isinstance(term, Var) and fits(term, AGENT)):
            return True
        return any(match(pattern, term, {}) for pattern in patterns)

    knowledge = Knowledge(theory, starts_with)
    for term in initial:
        if term not in patterns:
            knowledge.learn(term)
    return knowledge
