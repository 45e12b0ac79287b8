"""Values for the bound variables of a goal, found by unification up to the known equalities."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import count

from sayso.logic.classes import Classes
from sayso.logic.knowledge import Knowledge
from sayso.model.formulas import And, Exists, Formula, Or, Says, map_terms
from sayso.model.question import SPARE
from sayso.model.terms import App, Bound, Term, hides, reveal


def rename_apart(formula: Formula) -> Formula:
    """Give each quantifier a variable of its own, for which `is_witness` holds."""
    numbers = count()

    def rename(part: Formula, names: dict[Term, Term]) -> Formula:
        match part:
            case And(left, right) | Or(left, right):
                return type(part)(rename(left, names), rename(right, names))
            case Says(speaker, body):
                return Says(reveal(speaker, names), rename(body, names))
            case Exists(variable, body):
                witness = Bound(f"?{next(numbers)}")
                return Exists(witness, rename(body, names | {variable: witness}))
            case _:
                return map_terms(part, lambda term: reveal(term, names))

    return rename(formula, {})


def is_witness(variable: Bound) -> bool:
    return variable.name.startswith("?")


class Witnesses:
    """An equality settles only the class of a witness; an atom matched as written settles its spelling too.

    Keeping the two apart lets the atoms of a goal be solved in any order.
    """

    def __init__(self, classes: Classes, knowledge: Knowledge) -> None:
        self.spellings: dict[Bound, Term] = {}
        self.sides: dict[int, bool] = {}
        """For each `or` of the goal, by its identity, whether the side tried last is the left one."""
        self._values: dict[Bound, Term] = {}
        self._classes = classes
        self._knowledge = knowledge
        self._trail: list[tuple[dict[Bound, Term], Bound]] = []
        self._inside: dict[Term, tuple[Bound, ...]] = {}
        self._built: dict[Term, Term] = {}
        """One object for each value, since comparing two copies of a value that doubles takes exponential time."""

    def mark(self) -> int:
        return len(self._trail)

    def undo(self, mark: int) -> None:
        while len(self._trail) > mark:
            table, witness = self._trail.pop()
            del table[witness]

    def written_in(self, term: Term) -> tuple[Bound, ...]:
        """The bound variables that the term shows, whether they have values or not."""
        if not (isinstance(term, App) and term.hides):
            return (term,) if isinstance(term, Bound) else ()
        if term not in self._inside:
            self._inside[term] = tuple(dict.fromkeys([found for arg in term.args for found in self.written_in(arg)]))
        return self._inside[term]

    def free_in(self, terms: Iterable[Term]) -> Iterator[Bound]:
        """The witnesses without a value on which the terms depend."""
        stack = list(terms)
        seen = set()
        while stack:
            for witness in self.written_in(stack.pop()):
                if witness not in seen:
                    seen.add(witness)
                    if witness in self._values:
                        stack.append(self._values[witness])
                    else:
                        yield witness

    def is_settled(self, term: Term) -> bool:
        return next(self.free_in([term]), None) is None

    def value(self, term: Term) -> Term:
        """The term with values for its witnesses, and the spare name for those that have none."""
        done: dict[Term, Term] = {}

        def fill(part: Term) -> Term:
            if isinstance(part, Bound):
                if part not in done:
                    done[part] = fill(self._values.get(part, SPARE))
                return done[part]
            if isinstance(part, App) and part.hides:
                built = App(part.fn, tuple([fill(arg) for arg in part.args]))
                return self._built.setdefault(built, built)
            return part

        return fill(term)

    def chosen(self, witness: Bound) -> Term:
        """The term to give to `exists-i`."""
        return self.value(self.spellings.get(witness, witness))

    def unify(self, left: Term, right: Term) -> bool:
        """Bind witnesses so that the terms are provably equal. After a failure the caller must `undo`."""
        pairs = [(left, right)]
        seen = set()
        while pairs:
            a, b = map(self._follow, pairs.pop())
            if a == b or (a, b) in seen:
                continue
            seen.add((a, b))
            if isinstance(b, Bound):
                a, b = b, a
            if isinstance(a, Bound):
                if a in self.free_in([b]):
                    return False
                self._set(self._values, a, b)
            elif hides(a) or hides(b):
                one, other = self._shape(a), self._shape(b)
                if not (isinstance(one, App) and isinstance(other, App) and one.fn == other.fn):
                    return False
                pairs += zip(one.args, other.args, strict=True)
            elif self._classes.group(a) is not self._classes.group(b):
                return False
        return True

    def match(self, pattern: Term, term: Term) -> bool:
        """Bind witnesses to derivable terms so that the pattern reads exactly like the term."""
        if isinstance(pattern, Bound) and is_witness(pattern):
            if pattern in self.spellings:
                return self.spellings[pattern] == term
            return self._knowledge.derives(term) and self.spell(pattern, term)
        if isinstance(pattern, App) and pattern.hides:
            return isinstance(term, App) and term.fn == pattern.fn and all(map(self.match, pattern.args, term.args))
        return pattern == term

    def spell(self, witness: Bound, term: Term) -> bool:
        self._set(self.spellings, witness, term)
        return self.unify(witness, term)

    def _set(self, table: dict[Bound, Term], witness: Bound, term: Term) -> None:
        table[witness] = term
        self._trail.append((table, witness))

    def _follow(self, term: Term) -> Term:
        while isinstance(term, Bound) and term in self._values:
            term = self._values[term]
        return term

    def _shape(self, term: Term) -> Term | None:
        return term if hides(term) else self._classes.shape(term)
