"""Whole proofs, judged from the leaves up, so that each shared premise is looked at once."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable
from typing import Final, get_args

from sayso.checker.rejection import Rejection, quote, require
from sayso.checker.rules import RULES, Inference, alike, shaped
from sayso.model.formulas import (
    And,
    Eq,
    Exists,
    Formula,
    Logic,
    Member,
    Or,
    Part,
    Pred,
    Says,
    canonical,
    public_terms,
    terms_of,
    with_witness,
)
from sayso.model.proofs import EXTENDED_RULES, Proof
from sayso.model.question import SPARE, Question
from sayso.model.records import dataclass, field
from sayso.model.terms import App, Bound, Eigen, Term
from sayso.model.theory import Theory

_FEW: Final = 4
"""Up to this many unknowns, it is cheaper to keep repeats than to weed them out."""


@dataclass
class Context:
    """What a proof may start from. No eigenvariable occurs in it."""

    theory: Theory
    logic: Logic
    knows_at_first: Callable[[Term], bool]
    learnt: set[Part] = field(default_factory=set)
    """The assertions received, in canonical form, and their public terms."""

    def __post_init__(self) -> None:
        require(self.logic in get_args(Logic), f"there is no logic {self.logic!r}")

    def learn(self, message: Iterable[Part]) -> None:
        for part in message:
            self.learnt.add(canonical(part) if isinstance(part, Formula) else Eq(part, part))
            self.learnt.update(public_terms(part))


def check_answer(question: Question, proof: Proof, logic: Logic) -> None:
    """Raise `Rejection` unless the proof derives the question's goal from its message."""
    context = Context(question.theory, logic, lambda term: term == SPARE)
    context.learn(question.given)
    check_proof(context, proof, question.goal)


def check_proof(context: Context, proof: Proof, goal: Part) -> None:
    proves_goal = alike(proof.conclusion, goal) or (
        not isinstance(goal, Formula) and proof.conclusion == Eq(goal, goal)
    )
    require(proves_goal, "the proof is of {}, not of {}", proof.conclusion, goal)
    steps = list(proof.steps())
    unknowns = _Unknowns()
    for step in steps:
        for unknown in unknowns.free_in(step.conclusion):
            if isinstance(unknown, Bound):
                raise Rejection(f"in {quote(step.conclusion)} a bound variable stands outside its `exists`")
    last_use = {premise: step for step in steps for premise in step.premises}
    assumptions = _Assumptions(context, unknowns)
    rests_on: dict[Proof, int] = {}
    for step in steps:
        try:
            _check_rule(context, step)
            rests_on[step] = assumptions.open_after(step, [rests_on[premise] for premise in step.premises])
        except Rejection as rejection:
            raise Rejection(f"rule `{step.rule}` does not give {quote(step.conclusion)}: {rejection}") from None
        for premise in step.premises:
            if last_use[premise] is step:
                rests_on.pop(premise, None)
    assumptions.require_none(rests_on[proof])


def _check_rule(context: Context, step: Proof) -> None:
    require(step.rule in RULES, "there is no such rule")
    require(step.rule not in EXTENDED_RULES or context.logic == "extended", "it belongs to the extended logic")
    require(step.witness is None or step.rule in ("exists-i", "exists-e"), "it takes no witness")
    premises = tuple([premise.conclusion for premise in step.premises])
    RULES[step.rule](Inference(context.theory, step.conclusion, premises, step.witness))


class _Unknowns:
    """The bound variables and eigenvariables that are free in the parts of one proof, which share most pieces."""

    def __init__(self) -> None:
        self._found: dict[int, tuple[Term, ...]] = {}
        """By the identity of a part."""

    def free_in(self, part: Part) -> tuple[Term, ...]:
        if isinstance(part, (Bound, Eigen)):
            return (part,)
        found = self._found.get(id(part))
        if found is None:
            found = ()
            if isinstance(part, App):
                for arg in part.args if part.hides or part.supposes else ():
                    found += self.free_in(arg)
            elif isinstance(part, (Eq, And, Or)):
                found = self.free_in(part.left) + self.free_in(part.right)
            elif isinstance(part, Exists):
                found = tuple([each for each in self.free_in(part.body) if each != part.var])
            elif isinstance(part, Says):
                found = self.free_in(part.speaker) + self.free_in(part.body)
            elif isinstance(part, (Member, Pred)):
                found = tuple([each for term in terms_of(part) for each in self.free_in(term)])
            self._found[id(part)] = found = tuple(dict.fromkeys(found)) if len(found) > _FEW else found
        return found


class _Assumptions:
    """The leaves that the context does not give. An `exists-e` or `or-e` further down must discharge each of them.

    Each has a number, and a set of them is an integer with those bits set.
    """

    def __init__(self, context: Context, unknowns: _Unknowns) -> None:
        self._context = context
        self._free_in = unknowns.free_in
        self._numbers: dict[Part, int] = {}
        self._mentioning: defaultdict[Term, list[int]] = defaultdict(list)

    def open_after(self, step: Proof, premises: list[int]) -> int:
        """What the step rests on, given what each of its premises does."""
        if step.rule in ("known", "ax"):
            return self._leaf(step)
        if step.rule == "exists-e":
            return premises[0] | self._discharge(step, premises[1])
        if step.rule == "or-e":
            either = shaped(step.premises[0].conclusion, Or)
            return premises[0] | self._without(premises[1], either.left) | self._without(premises[2], either.right)
        union = 0
        for premise in premises:
            union |= premise
        return union

    def require_none(self, rests_on: int) -> None:
        if rests_on:
            part = list(self._numbers)[rests_on.bit_length() - 1]
            raise Rejection(f"rule `ax` or `known` gives {quote(part)}, which is neither in the context nor in scope")

    def _leaf(self, step: Proof) -> int:
        part = step.conclusion
        require(isinstance(part, Formula) == (step.rule == "ax"), "`ax` is for assertions and `known` for terms")
        if isinstance(part, Formula):
            part = canonical(part)
        elif not isinstance(part, Eigen):
            require(part in self._context.learnt or self._context.knows_at_first(part), "it is not in the context")
            return 0
        if part in self._context.learnt:
            return 0
        new = len(self._numbers)
        number = self._numbers.setdefault(part, new)
        if number == new:
            for eigenvariable in self._free_in(step.conclusion):
                self._mentioning[eigenvariable].append(number)
        return 1 << number

    def _without(self, rests_on: int, part: Part) -> int:
        number = self._numbers.get(canonical(part) if isinstance(part, Formula) else part)
        return rests_on ^ (1 << number) if number is not None and (rests_on >> number) & 1 else rests_on

    def _discharge(self, step: Proof, rests_on: int) -> int:
        """Take away what `exists-e` brings into scope. Nothing else may speak of its eigenvariable."""
        witness, opened = step.witness, step.premises[0]
        if not isinstance(witness, Eigen):
            raise Rejection("its witness is not an eigenvariable")
        require(witness not in self._free_in(opened.conclusion), "{} already occurs in the `exists`", witness)
        require(witness not in self._free_in(step.conclusion), "{} escapes into the conclusion", witness)
        body = with_witness(shaped(opened.conclusion, Exists), witness)
        rests_on = self._without(self._without(rests_on, witness), body)
        for number in self._mentioning[witness]:
            require(not (rests_on >> number) & 1, "{} is not fresh: another assumption speaks of it", witness)
        return rests_on
