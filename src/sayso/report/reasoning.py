"""How the intruder argues about assertions, in words."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Final

from sayso.model.formulas import Exists, Part, Says, terms_of
from sayso.model.proofs import EXTENDED_RULES, Proof
from sayso.model.terms import Term, distinct_subterms
from sayso.report.cases import Case, Cases
from sayso.report.outline import ASSUMED, cases_of, key_of
from sayso.report.patterns import is_ground
from sayso.report.wording import listing, steps

_MOST_CASES: Final = 6
"""With more, one inner case stands for all those of a case that is impossible."""


class Reasoning:
    def __init__(
        self, roots: Mapping[Proof, str], show: Callable[[Part], str], seen_in: Callable[[Part], int | None]
    ) -> None:
        """`roots` are outlines, each with the words for its conclusion."""
        self._roots, self._show = roots, show
        self._goals = {key_of(root.conclusion): name for root, name in roots.items()}
        self._cases = Cases(roots)
        self._facts = self._cases.in_order
        self._is_long = sum(fact.rule == ASSUMED for fact in self._facts) > _MOST_CASES
        self._sources: dict[Proof, frozenset[int]] = {}
        """The steps whose assertions each fact rests on."""
        for fact in self._facts:
            number = seen_in(fact.conclusion) if fact.rule == "ax" else None
            case = self._cases.around(fact) if fact.rule == ASSUMED else None
            inherited = (self._sources[premise] for premise in (case.split.premises[:1] if case else fact.premises))
            self._sources[fact] = frozenset([] if number is None else [number]).union(*inherited)

    def deeds(self) -> Iterator[str]:
        yield from self._inferences()
        yield from self._statements()

    def conclusion(self, root: Proof) -> str:
        sources = f" from {steps(self._sources[root])}" if self._sources[root] else ""
        deed = f"{'copies' if root.rule == 'ax' else 'derives'} {self._roots[root]}{sources}"
        possible = [case for case in self._cases.of(root) if not self._cases.is_impossible(case)]
        if len(possible) == 1:
            return f"{deed}, as only {possible[0].name} is possible"
        return f"{deed}, whichever case holds" if possible else deed

    def _inferences(self) -> Iterator[str]:
        told = [(fact, deed) for fact in self._facts for deed in self._inference(fact)]
        mentioned = {
            part
            for fact, _ in told
            for shown in self._shown_with(fact)
            for part in distinct_subterms(terms_of(shown.conclusion), set())
        }
        hidden: dict[frozenset[int], list[Term]] = {}
        for fact in self._facts:
            if fact.rule == "exists-e" and fact.witness is not None and fact.witness in mentioned:
                hidden.setdefault(self._sources[fact], []).append(fact.witness)
        if names := [
            f"{listing(map(self._show, found))} for what {steps(at)} hides" for at, found in hidden.items() if at
        ]:
            yield f"writes {'; '.join(names)}"
        yield from (deed for _, deed in told)

    def _shown_with(self, fact: Proof) -> Sequence[Proof]:
        if fact.rule == ASSUMED and (case := self._cases.around(fact)) and (absurd := self._absurdity(case)):
            return fact, absurd.premises[0]
        return fact, *(fact.premises if fact.rule == "int" else ())

    def _inference(self, fact: Proof) -> Iterator[str]:
        """The words for a step that brings messages together or finds out something; none for routine."""
        sources, case = self._sources[fact], self._cases.around(fact)
        if case and fact.rule == ASSUMED:
            yield from self._case(case)
            return
        if fact.rule in EXTENDED_RULES:
            deed = f"goes beyond the core logic{f' on {steps(sources)}' if sources else ''}{self._where(fact)}"
        elif case or fact.rule == "or-e":
            return
        elif fact.rule == "int":
            deed = f"intersects {listing(self._show(premise.conclusion) for premise in fact.premises)}"
        elif fact.rule == "proj" and len(fact.premises) > 1 and sources:
            known = listing(self._show(premise.conclusion) for premise in fact.premises[1:])
            deed = f"uses {known} to look inside an equality from {steps(sources)}"
        elif fact.rule == "proj" and sources:
            deed = "equates the arguments of equal terms"
        elif fact.rule == "subst" and sources:
            deed = f"carries {self._show(fact.premises[0].conclusion)} over to an equal term"
        elif len(sources) > 1 and all(self._sources[premise] < sources for premise in fact.premises):
            deed = f"joins the assertions of {steps(sources)}"
        else:
            return
        yield f"{deed} (rule {fact.rule}): {self._show(fact.conclusion)}"

    def _case(self, case: Case) -> Iterator[str]:
        """What it assumes and where that leads. The first case of a split also announces the split."""
        siblings = cases_of(case.split)
        outer = self._cases.around(case.split)
        if outer and self._is_long and self._cases.is_impossible(outer):
            return
        if case.assumed is siblings[0][0] and not (outer and outer.concluded is case.split):
            yield f"{self._split(case.split)}{self._where(case.split)} (rule or-e)"
        supposes = f"supposes {'also ' if outer else ''}{self._show(case.assumed.conclusion)} ({case.name})"
        from sayso.report.absurdity import why_absurd

        if absurd := self._absurdity(case):
            yield f"{supposes}: then{self._means(case, absurd)} {why_absurd(absurd, self._show)} (rule absurd)"
        elif self._is_long and self._cases.is_impossible(case):
            first = why_absurd(next(fact for fact in case.concluded.steps() if fact.rule == "absurd"), self._show)
            by = f", by {steps(others)}," if (others := self._others(case, case.concluded)) else ""
            yield f"{supposes}: then{by} every further case is absurd; in one, {first}"
        elif case.concluded.rule == "or-e":
            yield f"{supposes}, and {self._split(case.concluded)}"
        else:
            goal = self._goals.get(key_of(case.concluded.conclusion)) or self._show(case.concluded.conclusion)
            yield f"{supposes}: then{self._means(case, case.concluded)} {goal} follows"

    def _split(self, fact: Proof) -> str:
        sources = self._sources[fact.premises[0]]
        either = f"an `or` of {steps(sources)}" if sources else self._show(fact.premises[0].conclusion)
        return f"splits {either} into {len(cases_of(fact))} cases"

    def _absurdity(self, case: Case) -> Proof | None:
        return next((fact for fact in self._cases.inside(case) if fact.rule == "absurd"), None)

    def _means(self, case: Case, end: Proof) -> str:
        """The other steps, and the terms, that a case needs to get to its end."""
        looks = [fact for fact in self._cases.inside(case) if fact.rule in ("proj", "absurd")]
        means = [self._show(premise.conclusion) for fact in looks for premise in fact.premises[1:]]
        others = self._others(case, end)
        phrases = [*([f"by {steps(others)}"] if others else []), *([f"knowing {listing(means)}"] if means else [])]
        return f", {' and '.join(phrases)}," if phrases else ""

    def _others(self, case: Case, end: Proof) -> frozenset[int]:
        """The steps that a fact rests on, but for those whose `or` has been split to get to the case."""
        others = self._sources[end]
        supposed: Case | None = case
        while supposed:
            others -= self._sources[supposed.assumed]
            supposed = self._cases.around(supposed.split)
        return others

    def _where(self, fact: Proof) -> str:
        return f" in {case.name}" if (case := self._cases.around(fact)) else ""

    def _statements(self) -> Iterator[str]:
        """The witnesses that it hides, other than those that it only passes on, what it signs, and which sides."""
        hidden = [
            f"{self._show(fact.witness)} as {self._show(fact.conclusion.var)}{self._where(fact)}"
            for fact in reversed(self._facts)
            if fact.rule == "exists-i"
            and isinstance(fact.conclusion, Exists)
            and fact.witness
            and is_ground(fact.witness)
        ]
        if hidden:
            yield f"hides {listing(hidden)} (rule exists-i)"
        for fact in self._facts:
            if fact.rule == "say" and isinstance(fact.conclusion, Says):
                key = self._show(fact.premises[1].conclusion)
                yield f"speaks as {self._show(fact.conclusion.speaker)}{self._where(fact)}, with {key} (rule say)"
        for fact in self._facts:
            if fact.rule == "or-i" and fact.premises[0].rule != "or-i" and not self._cases.around(fact):
                yield f"needs only one side of an `or` (rule or-i): {self._show(fact.premises[0].conclusion)}"
