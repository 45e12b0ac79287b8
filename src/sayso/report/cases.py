"""The cases of an outline: their numbers, and which facts hold only inside one."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable

from sayso.model.proofs import Proof
from sayso.model.records import NamedTuple
from sayso.report.outline import ASSUMED, assumptions_of, cases_of


class Case(NamedTuple):
    path: tuple[int, ...]
    """`(2, 1)` for the first case inside the second."""
    split: Proof
    assumed: Proof
    concluded: Proof

    @property
    def name(self) -> str:
        return f"case {'.'.join(map(str, self.path))}"


class Cases:
    def __init__(self, roots: Iterable[Proof]) -> None:
        facts = dict.fromkeys([fact for root in roots for fact in root.steps()])
        self._home: dict[Proof, Proof | None] = {}
        self._inside: dict[Proof | None, list[Proof]] = {None: []}
        self._cases: dict[Proof | None, Case] = {}
        self._impossible: set[Proof] = set()
        self.in_order = list(facts)
        """Premises first, the facts of one case together, and its cases just before each `or-e`."""
        if any(fact.rule in (ASSUMED, "or-e") for fact in facts):
            self._sort_into_cases()

    def _sort_into_cases(self) -> None:
        places = {fact: place for place, fact in enumerate(self.in_order)}
        rests_on: dict[Proof, frozenset[Proof]] = {}
        for fact in places:
            rests_on[fact] = assumptions_of(fact, rests_on)
            self._home[fact] = home = max(rests_on[fact], key=places.__getitem__, default=None)
            self._inside.setdefault(home, []).append(fact)
        self.in_order = self._arrange()
        for fact in self.in_order:
            ruled_out = list(map(self.is_impossible, self.of(fact)))
            if (case := self.around(fact)) and (fact.rule == "absurd" or (ruled_out and all(ruled_out))):
                self._impossible.add(case.assumed)

    def is_impossible(self, case: Case) -> bool:
        """It is absurd, or it is split into cases that all are."""
        return case.assumed in self._impossible

    def of(self, split: Proof) -> list[Case]:
        return [self._cases[assumed] for assumed, _ in cases_of(split)]

    def around(self, fact: Proof) -> Case | None:
        """The innermost case that the fact rests on."""
        return self._cases.get(self._home[fact]) if self._cases else None

    def inside(self, case: Case) -> list[Proof]:
        """The facts that it is `around`."""
        return self._inside[case.assumed]

    def _arrange(self) -> list[Proof]:
        ordered: list[Proof] = []
        counts: Counter[tuple[int, ...]] = Counter()
        stack = [(fact, False) for fact in reversed(self._inside[None])]
        while stack:
            fact, argued = stack.pop()
            if argued or fact.rule != "or-e":
                ordered.append(fact)
                continue
            path = outer.path if (outer := self.around(fact)) else ()
            for assumed, concluded in cases_of(fact):
                counts[path] += 1
                self._cases[assumed] = Case((*path, counts[path]), fact, assumed, concluded)
            inner = [inner for assumed, _ in cases_of(fact) for inner in self._inside[assumed]]
            stack += [(fact, True), *((each, False) for each in reversed(inner))]
        return ordered
