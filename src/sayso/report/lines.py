"""An outline as numbered lines."""

from __future__ import annotations

from collections.abc import Callable

from sayso.model.formulas import Part
from sayso.model.proofs import Proof
from sayso.model.records import NamedTuple
from sayso.model.terms import Eigen
from sayso.report.absurdity import why_absurd
from sayso.report.cases import Cases
from sayso.report.outline import ASSUMED, outline
from sayso.report.sums import what_cancels


class ProofLine(NamedTuple):
    number: int
    text: str
    rule: str
    premises: tuple[int, ...]
    remark: str
    """Where a line without premises comes from, which witness is hidden or named, what cancels, or what is absurd."""
    depth: int = 0
    """How many cases it lies in."""
    impossible: bool = False
    """It is what a case assumes, and the case is ruled out."""

    @property
    def cases(self) -> list[tuple[int, int]]:
        """The first and the last line of each case of an `or-e`."""
        return list(zip(self.premises[1::2], self.premises[2::2], strict=True)) if self.rule == "or-e" else []

    @property
    def justification(self) -> str:
        cited = list(map(str, self.premises))
        if self.rule == "or-e":
            cited[1:] = [str(first) if first == last else f"{first}-{last}" for first, last in self.cases]
        rule = f"{self.rule} {', '.join(cited)}" if cited else self.rule
        return f"{rule}; {self.remark}" if self.remark else rule


def proof_lines(proof: Proof, show: Callable[[Part], str], origin: Callable[[Part], str]) -> tuple[ProofLine, ...]:
    """The conclusion comes last. `origin` says where a premise-free line comes from."""
    cases = Cases([outline(proof)])
    numbers = {fact: number for number, fact in enumerate(cases.in_order, 1)}

    def remark(fact: Proof) -> str:
        if fact.rule == ASSUMED and (case := cases.around(fact)):
            return case.name
        if fact.rule == "absurd":
            return why_absurd(fact, show)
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
            tuple(map(numbers.__getitem__, fact.premises)),
            remark(fact),
            len(case.path) if (case := cases.around(fact)) else 0,
            case is not None and case.assumed is fact and cases.is_impossible(case),
        )
        for fact, n in numbers.items()
    )
