"""Argument by cases. A case takes one side of each known `or`. A goal follows if it does in each that is not absurd.

The search looks for a case in which the goal fails. Each case that it rules out leaves a lemma, which rules out all
others with the sides that its proof uses. So a fork is split only when a proof has leant on one of its sides, and any
other costs just the choice of a side that is not absurd.
"""

from __future__ import annotations

from collections.abc import Callable, Collection

from sayso.logic.absurdity import CaseClasses, Falsehood
from sayso.logic.facts import Facts
from sayso.logic.kernel import Fork, Kernel, Side
from sayso.logic.knowledge import Knowledge
from sayso.logic.lemmas import Lemma, by_cases
from sayso.logic.normal import normalise
from sayso.model.formulas import Formula, public_terms
from sayso.model.proofs import Proof
from sayso.model.records import dataclass, field
from sayso.model.terms import App


@dataclass(slots=True)
class _Choice:
    side: Side
    mark: int
    """That of the classes before it."""
    settled: dict[Side, Lemma] = field(default_factory=dict)
    """The lemma for the other side, once there is one."""


class Cases:
    """Valid until the context learns something. The case in which one goal failed is the first tried for the next."""

    def __init__(self, kernel: Kernel, knowledge: Knowledge, only: Collection[Fork] | None = None) -> None:
        """With `only`, no other fork is split."""
        self._kernel = kernel
        self._knowledge = knowledge
        self._only = only
        self._classes = CaseClasses(knowledge)
        self._false_anyway = self._classes.suppose(kernel.comparisons)
        self._choices: list[_Choice] = []
        self._chosen: set[Side] = set()
        self._open: dict[Fork, None] = {}
        """The forks of the case that have no side yet. The last is next."""
        self._latest: dict[Fork, Side] = {}
        self._lemmas: dict[Side, list[Lemma]] = {}
        self._facts: Facts | None = None
        self._add_forks(kernel.forks)

    def argue(self, goal: Formula, prove: Callable[[Facts], Proof | None]) -> Lemma | None:
        """A lemma that leans on no side. `prove` tries the goal, whose public terms are derivable, in one case."""
        public = self._knowledge.proofs(public_terms(goal))
        if self._false_anyway is not None:
            return self._absurd(self._false_anyway, goal, public)
        self._lemmas = {}
        for choice in self._choices:
            choice.settled = {}
        step: tuple[Side, dict[Side, Lemma]] | Lemma | None = None
        while not isinstance(step, Lemma):
            if step is None and self._open:
                fork, _ = self._open.popitem()
                step = self._latest.get(fork) or self._kernel.sides(fork)[0], {}
            if step is not None:
                found = self._choose(*step)
                lemma = self._absurd(found, goal, public) if isinstance(found, Falsehood) else found
            elif (proof := prove(self._case())) is not None:
                lemma = self._learn(Lemma(proof, self._kernel.scopes(proof)))
            else:
                return None
            step = None if lemma is None else self._retreat(lemma)
        return step

    def _choose(self, side: Side, settled: dict[Side, Lemma]) -> Lemma | Falsehood | None:
        """Add a side to the case. Returns what rules the case out, if anything does yet."""
        self._choices.append(_Choice(side, self._classes.mark(), settled))
        self._chosen.add(side)
        self._latest[side.fork] = side
        self._facts = None
        self._add_forks(side.forks)
        known = (lemma for lemma in self._lemmas.get(side, ()) if lemma.sides <= self._chosen)
        return next(known, None) or self._classes.suppose(side.comparisons)

    def _retreat(self, lemma: Lemma) -> tuple[Side, dict[Side, Lemma]] | Lemma:
        """Take back choices as far as one whose other side is still wanted, or else to the finished argument."""
        split: list[Fork] = []
        while self._choices:
            choice = self._choices.pop()
            side, fork = choice.side, choice.side.fork
            self._classes.undo(choice.mark)
            self._chosen.remove(side)
            self._facts = None
            for inner in side.forks:
                self._open.pop(inner, None)
            if side in lemma.sides:
                if not choice.settled:
                    for recent in split:  # Forks that have just mattered are likely to again, so they come next.
                        if recent in self._open:
                            self._open[recent] = self._open.pop(recent)
                    return next(other for other in fork.sides if other is not side), {side: lemma}
                lemma = self._learn(by_cases(fork, {**choice.settled, side: lemma}))
                split.append(fork)
            self._open[fork] = None
        return lemma

    def _add_forks(self, forks: list[Fork]) -> None:
        self._open.update((fork, None) for fork in reversed(forks) if self._only is None or fork in self._only)

    def _case(self) -> Facts:
        if self._facts is None:
            sides = [choice.side for choice in self._choices]
            self._facts = Facts(self._kernel, self._knowledge, self._classes, sides)
        return self._facts

    def _absurd(self, falsehood: Falsehood, goal: Formula, public: tuple[Proof, ...]) -> Lemma:
        shown = dict.fromkeys(arg for term in falsehood.in_view if isinstance(term, App) for arg in term.args)
        atom = normalise(falsehood.atom, self._knowledge)
        proof = Proof("absurd", goal, (atom, *public, *self._knowledge.proofs(list(shown))))
        return self._learn(Lemma(proof, self._kernel.scopes(proof)))

    def _learn(self, lemma: Lemma) -> Lemma:
        for side in lemma.sides:
            self._lemmas.setdefault(side, []).append(lemma)
        return lemma
