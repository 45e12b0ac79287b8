"""Normalisation of proofs by the paper's transformations, R1 to R11.

Two more move `subst` above `int` and `wk`. Without them a normal proof may pass through a list that is neither assumed
nor wanted, against the paper's subterm property.
"""

from __future__ import annotations

from collections.abc import Generator, Iterable
from itertools import groupby
from typing import TypeAlias

from sayso.logic.knowledge import Knowledge
from sayso.model.formulas import Eq, Member, Part, in_order
from sayso.model.proofs import Proof
from sayso.model.terms import EXP, App, Term

_Request: TypeAlias = tuple[Proof, bool]
"""A proof to normalise, and whether to turn its equality round."""
_Work: TypeAlias = Generator[_Request, Proof, Proof]


def normalise(proof: Proof, knowledge: Knowledge) -> Proof:
    """A normal proof of the same conclusion. `knowledge` holds the terms of the proof's context.

    If the assumptions contradict each other the result is still a proof, but it may not be normal.
    """
    rules = _Rules(knowledge)
    done: dict[_Request, Proof] = {}
    # Proofs can be far deeper than the call stack, so each step asks for its premises by yielding.
    stack = [((proof, False), rules.rewrite(proof, False))]
    reply: Proof | None = None
    while stack:
        request, work = stack[-1]
        try:
            wanted = next(work) if reply is None else work.send(reply)
        except StopIteration as finished:
            reply = done[request] = finished.value
            stack.pop()
        else:
            reply = done.get(wanted)
            if reply is None:
                stack.append((wanted, rules.rewrite(*wanted)))
    return done[proof, False]


class _Rules:
    """Each method but `rewrite` takes normal premises and gives a normal proof."""

    def __init__(self, knowledge: Knowledge) -> None:
        self._knowledge = knowledge
        self._reflexive: dict[Proof, Proof] = {}

    def rewrite(self, proof: Proof, flip: bool) -> _Work:
        rule, conclusion, premises = proof.rule, proof.conclusion, proof.premises
        if flip:
            conclusion = Eq(_sides(proof).right, _sides(proof).left)
        if rule == "sym":  # R3
            return (yield premises[0], not flip)
        if rule in ("cons", "trans", "proj"):  # R4
            parts = []
            for premise in premises[:1] if rule == "proj" else premises:
                parts.append((yield premise, flip))
            if rule == "proj":
                return self._proj(parts[0], conclusion)
            return _cons(conclusion, parts) if rule == "cons" else self._trans(parts[::-1] if flip else parts)
        if flip:
            plain = yield proof, False
            if conclusion == proof.conclusion:  # R2
                return plain
            return (yield plain, True) if plain.rule in _SYMMETRIC else Proof("sym", conclusion, (plain,))
        parts = []
        for premise in premises:
            parts.append((yield premise, False))
        if rule == "subst" and parts[0].rule in ("int", "wk"):
            return (yield from self._lift_subst(conclusion, *parts))
        return self._reduce(proof, tuple(parts))

    def _reduce(self, proof: Proof, premises: tuple[Proof, ...]) -> Proof:
        if proof.rule == "eq":
            return self._eq(premises[0])
        if proof.rule == "int":
            return self._int(proof.conclusion, premises)
        if premises and (proof.rule, premises[0].rule) in _DETOURS:
            for part in premises[0].premises:
                if part.conclusion == proof.conclusion:
                    return part
        return proof if premises == proof.premises else Proof(proof.rule, proof.conclusion, premises, proof.witness)

    def _eq(self, term: Proof) -> Proof:
        """R1. It stops at a power and at an addition, to which `cons` does not apply."""
        if term not in self._reflexive:
            assert isinstance(term.conclusion, Term)
            same = Eq(term.conclusion, term.conclusion)
            composed = term.rule == "compose" and _head(term.conclusion) != EXP
            composed = composed and not (self._knowledge.theory.has_sums and term.adds)
            self._reflexive[term] = (
                _cons(same, [self._eq(arg) for arg in term.premises]) if composed else Proof("eq", same, (term,))
            )
        return self._reflexive[term]

    def _trans(self, premises: list[Proof]) -> Proof:
        """R5 to R7. Any stretch that returns to a term already passed is dropped, as R5 drops `a = a`."""
        start = _sides(premises[0]).left
        chain: list[Proof] = []
        passed = {start: 0}
        for link in _spliced(premises, "trans"):
            if link.rule == "cons" and chain and chain[-1].rule == "cons":
                last = chain.pop()
                del passed[_sides(last).right]
                joined = [self._trans([a, b]) for a, b in zip(last.premises, link.premises, strict=True)]
                link = _cons(Eq(_sides(last).left, _sides(link).right), joined)
            length = passed.setdefault(_sides(link).right, len(chain) + 1)
            if length > len(chain):
                chain.append(link)
            while length < len(chain):
                del passed[_sides(chain.pop()).right]
        return _joined(chain) if chain else self._eq(*self._knowledge.proofs([start]))

    def _proj(self, premise: Proof, conclusion: Part) -> Proof:
        """R8 and R9."""
        whole = _sides(premise)
        assert isinstance(conclusion, Eq)
        index = list(map(Eq, _args(whole.left), _args(whole.right))).index(conclusion)
        links = _spliced([premise], "trans")
        if any(link.rule == "cons" and _head(_sides(link).left) != _head(whole.left) for link in links):
            return self._project(premise, index)  # Only contradictory assumptions lead through another function.
        parts = []
        for composed, stretch in groupby(links, key=lambda link: link.rule == "cons"):
            if composed:
                parts += [link.premises[index] for link in stretch]
            else:
                parts.append(self._project(_joined(list(stretch)), index))
        return self._trans(parts)

    def _project(self, premise: Proof, index: int) -> Proof:
        left, right = _args(_sides(premise).left), _args(_sides(premise).right)
        return Proof("proj", Eq(left[index], right[index]), (premise, *self._knowledge.proofs(left + right)))

    def _int(self, conclusion: Part, premises: Iterable[Proof]) -> Proof:
        """R10 and R11."""
        assert isinstance(conclusion, Member)
        lists = list({part.conclusion: part for part in _spliced(premises, "int")}.values())
        for part in lists:
            if part.rule == "wk" and _sides(part.premises[0]).right in conclusion.members:
                members = self._knowledge.proofs(in_order(conclusion.members))
                return Proof("wk", conclusion, (part.premises[0], *members))
        return lists[0] if len(lists) == 1 else Proof("int", conclusion, tuple(lists))

    def _lift_subst(self, conclusion: Part, membership: Proof, equality: Proof) -> _Work:
        assert isinstance(conclusion, Member)
        if membership.rule == "wk":
            backwards = yield equality, True
            return Proof("wk", conclusion, (self._trans([backwards, membership.premises[0]]), *membership.premises[1:]))
        moved = []
        for part in membership.premises:
            assert isinstance(part.conclusion, Member)
            moved.append(Proof("subst", Member(conclusion.term, part.conclusion.members), (part, equality)))
        return Proof("int", conclusion, tuple(moved))


_SYMMETRIC = ("sym", "cons", "trans", "proj")
"""The rules that `sym` can be moved above."""
_DETOURS = (("destruct", "compose"), ("and-e", "and-i"), ("open", "say"))
"""An elimination and the introduction that it undoes."""


def _sides(proof: Proof) -> Eq:
    assert isinstance(proof.conclusion, Eq)
    return proof.conclusion


def _head(term: Term) -> str | None:
    return term.fn if isinstance(term, App) else None


def _args(term: Term) -> tuple[Term, ...]:
    return term.args if isinstance(term, App) else ()


def _cons(conclusion: Part, premises: list[Proof]) -> Proof:
    return Proof("cons", conclusion, tuple(premises))


def _joined(chain: list[Proof]) -> Proof:
    if len(chain) == 1:
        return chain[0]
    return Proof("trans", Eq(_sides(chain[0]).left, _sides(chain[-1]).right), tuple(chain))


def _spliced(premises: Iterable[Proof], rule: str) -> list[Proof]:
    """The premises, with each that ends in the rule replaced by its own."""
    return [part for premise in premises for part in (premise.premises if premise.rule == rule else (premise,))]
