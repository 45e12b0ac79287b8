"""A proof as a person reads it: each fact once, and without the premises that only the checker needs."""

from __future__ import annotations

from collections.abc import Generator
from typing import Final

from sayso.model.formulas import Exists, Formula, Or, Part, canonical, public_terms, with_witness
from sayso.model.proofs import Proof
from sayso.model.terms import App, Name, Term
from sayso.report.patterns import is_ground

ASSUMED: Final = "assumed"
"""In place of a rule, for the side of an `or` that a case assumes."""
_NONE: Final[frozenset[Proof]] = frozenset()


def outline(proof: Proof) -> Proof:
    """The proof cut down for display, which is no longer one that the checker takes.

    Its `exists-e` leads from an `exists` straight to the body, where the real one has a subproof that assumes it.
    Its `or-e` has the disjunction, then what each case assumes and concludes; `a or b or c` makes three cases.
    """
    outliner = _Outliner()
    stack = [outliner.visit(proof)]
    fact: Proof | None = None
    while stack:
        try:
            stack.append(outliner.visit(next(stack[-1]) if fact is None else stack[-1].send(fact)))
            fact = None
        except StopIteration as done:
            stack.pop()
            fact = done.value
    assert fact is not None
    return fact


def cases_of(fact: Proof) -> list[tuple[Proof, Proof]]:
    """What each case of an outline's `or-e` assumes, and what it concludes. Other facts have none."""
    return list(zip(fact.premises[1::2], fact.premises[2::2], strict=True)) if fact.rule == "or-e" else []


def assumptions_of(fact: Proof, earlier: dict[Proof, frozenset[Proof]]) -> frozenset[Proof]:
    """Those that a fact rests on, given those of its premises."""
    if fact.rule == ASSUMED:
        return frozenset([fact])
    inherited = _NONE.union(*map(earlier.__getitem__, fact.premises))
    return inherited.difference([assumed for assumed, _ in cases_of(fact)]) if inherited else _NONE


def key_of(part: Part) -> Part:
    """Equal for parts that differ only in the names of bound variables."""
    return canonical(part) if isinstance(part, Formula) else part


class _Outliner:
    """Uses a fact again wherever it is needed, but forgets it on leaving a case that it rests on."""

    def __init__(self) -> None:
        self._facts: dict[Part, Proof] = {}
        self._rests_on: dict[Proof, frozenset[Proof]] = {}
        self._to_forget: dict[Proof, list[Part]] = {}
        """For each case that is being argued, outermost first."""

    def visit(self, step: Proof) -> Generator[Proof, Proof, Proof]:
        """Yields a premise to get its fact, as a proof may be too deep for recursion."""
        if (known := self._facts.get(key_of(step.conclusion))) is not None:
            return known
        premises = []
        for premise in _telling_premises(step):
            premises.append((yield premise))
        if step.rule == "exists-e":
            opened = step.premises[0].conclusion
            assert isinstance(opened, Exists) and step.witness is not None
            self._keep(Proof(step.rule, with_witness(opened, step.witness), (premises[0],), step.witness))
            return (yield step.premises[1])
        if step.rule == "or-e":
            either = step.premises[0].conclusion
            assert isinstance(either, Or)
            for side, argument in zip((either.left, either.right), step.premises[1:], strict=True):
                assumed = Proof(ASSUMED, side)
                self._to_forget[assumed] = []
                self._keep(assumed)
                concluded = yield argument
                for key in self._to_forget.pop(assumed):
                    del self._facts[key]
                if assumed not in self._rests_on[concluded]:
                    return concluded
                premises += self._flattened(assumed, concluded)
        return self._keep(Proof(step.rule, step.conclusion, tuple(premises), step.witness))

    def _keep(self, fact: Proof) -> Proof:
        key = key_of(fact.conclusion)
        kept = self._facts.setdefault(key, fact)
        if kept is fact:
            # Outside every case, nothing rests on one.
            self._rests_on[fact] = rests_on = assumptions_of(fact, self._rests_on) if self._to_forget else _NONE
            if rests_on:
                self._to_forget[next(case for case in reversed(self._to_forget) if case in rests_on)].append(key)
        return kept

    def _flattened(self, assumed: Proof, concluded: Proof) -> tuple[Proof, ...]:
        """A case that does nothing but split what it assumes gives way to its own cases."""
        splits = concluded.rule == "or-e" and concluded.premises[0] is assumed
        if splits and not any(assumed in self._rests_on[inner] for inner in concluded.premises[1:]):
            return concluded.premises[1:]
        return assumed, concluded


def _telling_premises(step: Proof) -> tuple[Proof, ...]:
    match step.rule:
        case "wk" | "widen" | "or-i" | "or-e" | "exists-e":
            return step.premises[:1]
        case "exists-i":
            return step.premises[0], *filter(_takes_knowing, step.premises[1:2])
        case "proj":
            return step.premises[0], *filter(_takes_knowing, step.premises[1:])
        case "absurd":
            return step.premises[0], *filter(_takes_knowing, step.premises[1 + len(public_terms(step.conclusion)) :])
        case _:
            return step.premises


def _takes_knowing(premise: Proof) -> bool:
    """Whether having this term says anything: public names and opened witnesses come for free."""
    term = premise.conclusion
    assert isinstance(term, Term)
    return not term.is_public if isinstance(term, Name) else isinstance(term, App) and is_ground(term)
