"""Dolev-Yao derivability of terms, kept up to date as terms are learnt.

A power's *core* is what is left of it without its derivable exponents. Each can be made from the other, so a power is
derivable exactly when its core is. Held powers are stripped to their cores as exponents become derivable, and a wanted
power is built up from its core. No power is ever compared with the others that are held.

Held sums and their derivable factors span a vector space, and a factor that it gives alone is held like any other term.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from typing import Final, TypeAlias

from sayso.logic.sums import Span
from sayso.model.diagnostics import InternalError
from sayso.model.matching import is_instance
from sayso.model.proofs import Proof
from sayso.model.question import SPARE
from sayso.model.show import show
from sayso.model.terms import (
    AGENT,
    EXP,
    XOR,
    App,
    Eigen,
    Name,
    Term,
    Var,
    fits,
    hides,
    match,
    power,
    variables,
)
from sayso.model.theory import Theory

_Lock: TypeAlias = tuple[Proof, tuple[Term, ...], Term]
"""A way to take a held term apart: its proof, the keys needed, and what comes out."""

_ACCOMPLICE: Final = Name("Eve", AGENT, "dishonest", 1)


class Knowledge:
    """A set of terms closed under the destructors. Its proofs take apart what they compose only to peel it."""

    def __init__(self, theory: Theory, starts_with: Callable[[Term], bool], insider: Term | None = None) -> None:
        """`starts_with` picks the terms known from the outset. Nothing new may come out of those.

        `insider` is an agent whose keys are among them, for a rule that peels with the keys of any agent.
        """
        self.theory = theory
        self._held: list[Term] = []
        self._locks: deque[_Lock] = deque()
        self._starts_with = starts_with
        self._proofs: dict[Term, Proof] = {}
        self._waiting: dict[Term, dict[_Lock, None]] = {}
        self._stripped: set[Proof] = set()
        """The held powers that have lost an exponent. What came out carries on for them."""
        self._out_of_reach: set[Term] = set()
        """Powers and sums found underivable since the last gain."""
        self._no_recipe: set[Term] = set()
        """The terms for which recipes have been tried since then."""
        self._span = Span()
        self._peeler = None
        if theory.peels:
            from sayso.logic.peeler import Peeler

            self._peeler = Peeler(theory, self._has, [SPARE] if insider is None else [SPARE, insider])

    @property
    def held(self) -> list[Term]:
        """The terms that were learnt or taken out of others, and could not be derived before."""
        self._settle()
        return self._held

    def learn(self, term: Term) -> None:
        earlier = self._find(term)
        if earlier is None:
            self._gain(term, Proof("known", term))
            self._close()
            if self._peeler is not None:
                self._peeler.notice(term, learnt=True)
        elif earlier.rule == "compose":
            self._proofs[term] = Proof("known", term)

    def proof(self, term: Term) -> Proof | None:
        found = self._find(term)
        if found is None and self._peeler is not None:
            self._peeler.notice(term, learnt=False)
            self._settle()
            found = self._find(term)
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
        """Whether the term can be put together from its arguments. To the logic, no power or sum can."""
        return term.fn not in (EXP, XOR) and self.theory.is_public(term.fn) and all(map(self.derives, term.args))

    def obstacles(self, term: Term) -> list[Term]:
        """An underivable term, its first underivable argument, and so on down to one that cannot be composed."""
        path = [term]
        while isinstance(term, App) and self.theory.is_public(term.fn):
            # Of a power that lacks just one exponent, blame that one.
            decisive = [keys[0] for keys, rest in self.theory.openings(term) if term.fn == EXP and self.derives(rest)]
            term = next(arg for arg in (*decisive, *term.args) if not self.derives(arg))
            path.append(term)
        return path

    def _find(self, term: Term) -> Proof | None:
        """A proof from what has been gained so far."""
        found = self._proofs.get(term)
        if found is None:
            found = Proof("known", term) if isinstance(term, Eigen) or self._starts_with(term) else self._compose(term)
            if found is None and self._peeler is not None and term not in self._no_recipe:
                self._no_recipe.add(term)
                recipe = self._peeler.recipe(term)
                found = None if recipe is None else recipe.proof(self._proofs)
            if found is not None:
                self._proofs[term] = found
        return found

    def _has(self, term: Term) -> bool:
        return self._find(term) is not None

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
                lacking = [exponent for exponent in term.args[1:] if not self._has(exponent)]
                stack += (power(term.args[0], lacking), *lacking)
            elif isinstance(term, App) and self.theory.is_public(term.fn):
                stack.append(next(arg for arg in term.args if not self._has(arg)))

    def _compose(self, term: Term) -> Proof | None:
        if not (isinstance(term, App) and self.theory.is_public(term.fn)):
            return None
        if term.fn in (EXP, XOR):
            if term in self._out_of_reach:
                return None
            proof = self._raise(term) if term.fn == EXP else self._span.build(term, self._find)
            if proof is None:
                self._out_of_reach.add(term)
            return proof
        premises = []
        for arg in term.args:
            premise = self._find(arg)
            if premise is None:
                return None
            premises.append(premise)
        return Proof("compose", term, tuple(premises))

    def _raise(self, term: App) -> Proof | None:
        """Build a power from its core, one exponent at a time."""
        base, *exponents = term.args
        at_hand = [exponent for exponent in exponents if self._has(exponent)]
        built = power(base, [exponent for exponent in exponents if exponent not in at_hand])
        proof = self._find(built) if at_hand else None
        if proof is None:
            return None
        for exponent in at_hand:
            built = power(built, [exponent])
            proof = self._proofs.get(built) or Proof("compose", built, (proof, self._proofs[exponent]))
        return proof

    def _forget_failures(self) -> None:
        self._out_of_reach.clear()
        self._no_recipe.clear()

    def _gain(self, term: Term, proof: Proof) -> None:
        self._proofs[term] = proof
        self._held.append(term)
        self._forget_failures()
        self._locks.extend((proof, keys, result) for keys, result in self.theory.openings(term))
        self._locks.extend(self._waiting.pop(term, ()))
        if isinstance(term, App) and term.fn == XOR:
            self._span.add(term, proof)

    def _close(self) -> None:
        self._unlock()
        while self.theory.has_sums or self._peeler is not None:
            # A sum or a recipe can give a key without giving any obstacle to it, so every lock is tried again.
            before = len(self._held)
            self._separate()
            self._locks.extend(dict.fromkeys(lock for locks in self._waiting.values() for lock in locks))
            self._waiting.clear()
            self._unlock()
            if len(self._held) == before:
                return

    def _unlock(self) -> None:
        """A lock is tried again only when an obstacle to its key is gone, which keeps the closure near-linear."""
        while self._locks:
            major, keys, result = lock = self._locks.popleft()
            if major in self._stripped or self._has(result):
                continue
            lacking = next((key for key in keys if not self._has(key)), None)
            if lacking is None:
                self._gain(result, Proof("destruct", result, (major, *(self._proofs[key] for key in keys))))
                if isinstance(major.conclusion, App) and major.conclusion.fn == EXP:
                    self._stripped.add(major)
            else:
                for obstacle in self._awaited(lacking):
                    self._waiting.setdefault(obstacle, {})[lock] = None

    def _separate(self) -> None:
        """Put each derivable factor into the span, and gain each that the span then gives alone."""
        while self._span.absorb(self._find):
            self._forget_failures()
        for factor in self._span.alone():
            if not self._has(factor):
                self._gain(factor, self._span.sum_to(factor))

    def _settle(self) -> None:
        """Build around what is held, and peel. That is put off until a proof cannot do without it."""
        while self._peeler is not None and not self._peeler.is_settled:
            for result in self._peeler.advance(self._held):
                self._forget_failures()
                if not hides(result.term):
                    self._gain(result.term, result.proof(self._proofs))
                    self._unlock()
            self._close()


def intruder_knowledge(theory: Theory, initial: Sequence[Term] = ()) -> Knowledge:
    """Public names, agents, and `initial`, in which a term with variables stands for all its instances."""
    patterns = [term for term in initial if variables(term)]
    matches = is_instance if theory.has_sums else match

    def starts_with(term: Term) -> bool:
        if (isinstance(term, Name) and term.is_public) or (isinstance(term, Var) and fits(term, AGENT)):
            return True
        return any(matches(pattern, term, {}) for pattern in patterns)

    knowledge = Knowledge(theory, starts_with, _ACCOMPLICE)
    for term in initial:
        if term not in patterns:
            knowledge.learn(term)
    return knowledge
