"""Algorithm 1: the atoms that follow from the kernel of one case, by saturation."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations

from sayso.model.formulas import Eq, Formula, Logic, Member, Pred, Says, canonical, map_terms, speaker_places, terms_of
from sayso.model.terms import App, Bound, Name, Term, Var, distinct_subterms, hides, match
from sayso.reference.deduction import Deduction
from sayso.reference.kernel import Atom
from sayso.reference.positions import is_transparent


class Consequences:
    """Saturates the kernel's own subterms once. By the subterm property, a goal's other terms enter only by `cons`.

    The kernel may be false: classes are closed under `cons` and `proj` in any order, which asks for no consistency.
    In a question, a `Var` is a witness not yet guessed, and the answer is no only if it is so for every guess.
    """

    def __init__(self, deduction: Deduction, known: Sequence[Atom], logic: Logic) -> None:
        self._deduction = deduction
        self._known = known
        self._extended = logic == "extended"
        inside = distinct_subterms((term for atom in known for term in terms_of(atom)), set())
        self.terms = [term for term in inside if not hides(term) and deduction.derives(term)]
        """Only derivable terms take part in derivable equalities."""
        self._classes = {term: [term] for term in self.terms}
        """For each term, those known to equal it. Keeping classes applies `eq`, `sym` and `trans`."""
        self._open = {t: None for t in self.terms if is_transparent(t) and all(map(deduction.derives, t.args))}
        """The terms whose arguments are at abstractable positions."""
        self._said = [_as_written(atom) for atom in known if isinstance(atom, Says)]
        self.speakers = [terms.args[i] for outline, terms in self._said for i in speaker_places(outline)]
        while any([self._merge(left, right) for left, right in self._one_step()]):  # noqa: C419 (merge them all)
            pass

    def _one_step(self) -> Iterator[tuple[Term, Term]]:
        """The equalities that one rule gives from those found so far."""
        for atom in self._known:
            if isinstance(atom, Eq):  # ax
                yield atom.left, atom.right
            elif isinstance(atom, Member) and len(names := frozenset.intersection(*self.lists(atom.term))) == 1:
                yield atom.term, next(iter(names))  # subst, int, prom
        for left, right in combinations(self._open, 2):
            if left.fn == right.fn:
                arguments = list(zip(left.args, right.args, strict=True))
                if self.equal(left, right):  # proj
                    yield from arguments
                elif self._deduction.theory.is_public(left.fn) and all(self.equal(a, b) for a, b in arguments):  # cons
                    yield left, right

    def _merge(self, left: Term, right: Term) -> bool:
        """Record an equality, and say whether it is new."""
        if self._classes[left] is self._classes[right]:
            return False
        union = self._classes[left] + self._classes[right]
        self._classes.update(dict.fromkeys(union, union))
        return True

    def leader(self, term: Term) -> Term:
        """The same for all of `terms` that are equal."""
        return self._classes[term][0]

    def is_open_to_view(self, term: Term) -> bool:
        """For one of `terms`."""
        if isinstance(term, App):
            return term in self._open and self._deduction.theory.is_public(term.fn)
        return isinstance(term, Name)

    def equal(self, left: Term, right: Term) -> bool:
        if left in self._classes and right in self._classes:
            return self._classes[left] is self._classes[right]
        if isinstance(left, Var) or isinstance(right, Var) or left == right:
            return self._deduction.derives(left) and self._deduction.derives(right)
        if left in self._classes:
            left, right = right, left
        if not (is_transparent(left) and self._deduction.theory.is_public(left.fn)):
            return False
        # The arguments of an open term have classes, so the descent follows `left` and ends even in a cyclic class.
        others = [term for term in self._classes[right] if term in self._open] if right in self._classes else [right]
        return any(
            isinstance(other, App) and other.fn == left.fn and all(map(self.equal, left.args, other.args))
            for other in others
        )

    def lists(self, term: Term) -> list[frozenset[Name]]:
        """The lists that `ax` and `subst` put the term in."""
        return [atom.members for atom in self._known if isinstance(atom, Member) and self.equal(atom.term, term)]

    def holds(self, goal: Atom) -> bool:
        match goal:
            case Eq(left, right):
                return self.equal(left, right)
            case Member(term, members):
                return all(map(self._deduction.derives, members)) and self._is_member(term, members)
            case Pred(name, args):
                rows = [atom.args for atom in self._known if isinstance(atom, Pred) and atom.name == name]
                if self._extended:  # rewrite
                    return any(len(row) == len(args) and all(map(self.equal, row, args)) for row in rows)
                return any(match(App("", args), App("", row), {}) for row in rows)
            case Says():
                outline, terms = _as_written(goal)
                return any(outline == other and match(terms, said, {}) for other, said in self._said)

    def _is_member(self, term: Term, members: frozenset[Name]) -> bool:
        if any(self.equal(term, name) for name in members):  # wk
            return True
        # Intersecting every list gets closest to the goal's; without `widen`, only those that include it may be used.
        lists = [names for names in self.lists(term) if self._extended or members <= names]
        return bool(lists) and frozenset.intersection(*lists) <= members


def _as_written(says: Says) -> tuple[Formula, App]:
    """The connectives of a `says` and, apart from them, its terms. Both are the same however it is spelt.

    A speaker that is not yet guessed is set apart from the witness's other places, where its spelling counts.
    """
    formula = canonical(says)
    terms = list(terms_of(formula))
    for place in speaker_places(formula):
        if isinstance(speaker := terms[place], Var):
            terms[place] = Var(f"{speaker.name} as a speaker")
    return map_terms(formula, lambda _: Bound("")), App("", tuple(terms))
