"""A proof as a person reads it: each fact once, and without the premises that only the checker needs."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from sayso.model.formulas import Exists, Formula, Part, canonical, with_witness
from sayso.model.proofs import Proof
from sayso.model.terms import Eigen, Name, Term
from sayso.report.patterns import is_ground
from sayso.report.sums import what_cancels


class ProofLine(NamedTuple):
    number: int
    text: str
    rule: str
    premises: tuple[int, ...]
    remark: str
    """Where a line without premises comes from, which witness is hidden or named, or what cancels."""

    @property
    def justification(self) -> str:
        rule = f"{self.rule} {', '.join(map(str, self.premises))}" if self.premises else self.rule
        return f"{rule}; {self.remark}" if self.remark else rule


def outline(proof: Proof) -> Proof:
    """The proof cut down for display, which is no longer one that the checker takes.

    Its `exists-e` leads from an `exists` straight to the body, where the real one has a subproof that assumes it.
    """
    steps = list(proof.steps())
    opened = {_hypothesis(step): step for step in steps if step.rule == "exists-e"}
    facts: dict[Proof, Proof] = {}
    by_conclusion: dict[Part, Proof] = {}
    for step in steps:
        conclusion = key_of(step.conclusion)
        opening = opened.get(conclusion) if step.rule == "ax" else None
        if opening is not None and opening.premises[0] in facts:
            fact = Proof("exists-e", step.conclusion, (facts[opening.premises[0]],), opening.witness)
        elif step.rule == "exists-e":
            fact = facts[step.premises[1]]
        else:
            premises = tuple(facts[premise] for premise in _telling_premises(step))
            fact = Proof(step.rule, step.conclusion, premises, step.witness)
        facts[step] = by_conclusion.setdefault(conclusion, fact)
    return facts[proof]


def proof_lines(proof: Proof, show: Callable[[Part], str], origin: Callable[[Part], str]) -> tuple[ProofLine, ...]:
    """The outline as numbered lines, the conclusion last. `origin` says where a premise-free line comes from."""
    numbers = {fact: number for number, fact in enumerate(outline(proof).steps(), 1)}

    def remark(fact: Proof) -> str:
        if fact.witness is not None:
            return f"{'naming the witness' if fact.rule == 'exists-e' else 'hiding'} {show(fact.witness)}"
        if fact.adds:
            return f"a sum, in which {cancelled}" if (cancelled := what_cancels(fact, show)) else "a sum"
        if isinstance(fact.conclusion, Eigen):
            return "a named witness"
        return origin(fact.conclusion) if fact.rule in ("ax", "known") else ""

    return tuple(
        ProofLine(
            n,
            show(fact.conclusion),
            fact.rule,
            tuple(numbers[premise] for premise in fact.premises),
            remark(fact),
        )
        for fact, n in numbers.items()
    )


def key_of(part: Part) -> Part:
    """Equal for parts that differ only in the names of bound variables."""
    return canonical(part) if isinstance(part, Formula) else part


def _hypothesis(step: Proof) -> Part:
    opened = step.premises[0].conclusion
    assert isinstance(opened, Exists) and step.witness is not None
    return canonical(with_witness(opened, step.witness))


def _telling_premises(step: Proof) -> tuple[Proof, ...]:
    match step.rule:
        case "wk" | "widen":
            return step.premises[:1]
        case "exists-i":
            return step.premises[0], *filter(_takes_knowing, step.premises[1:2])
        case "proj":
            return step.premises[0], *filter(_takes_knowing, step.premises[1:])
        case _:
            return step.premises


def _takes_knowing(premise: Proof) -> bool:
    """Whether having this term says anything: public names and opened witnesses come for free."""
    term = premise.conclusion
    assert isinstance(term, Term)
    return not (isinstance(term, Name) and term.is_public) and is_ground(term)
