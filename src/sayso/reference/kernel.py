"""Assertions taken apart: the kernel of what is known, and the hereditary atoms of what is wanted."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import count
from typing import TypeAlias

from sayso.model.formulas import And, Eq, Exists, Formula, Logic, Member, Or, Pred, Says, with_witness
from sayso.model.terms import Bound, Eigen, Name, Term, Var, substitute, subterms
from sayso.reference.positions import is_transparent

Atom: TypeAlias = Eq | Member | Pred | Says


def atoms(formula: Formula, witness: Callable[[Bound], Term], *, hereditary: bool) -> Iterator[Atom | Or]:
    """The maximal atomic subformulas, with a witness for each `exists`. Hereditary atoms include those in a `says`.

    An `or` stays whole.
    """
    match formula:
        case And(left, right):
            yield from atoms(left, witness, hereditary=hereditary)
            yield from atoms(right, witness, hereditary=hereditary)
        case Exists(var):
            yield from atoms(with_witness(formula, witness(var)), witness, hereditary=hereditary)
        case _:
            yield formula
            if hereditary and isinstance(formula, Says):
                yield from atoms(formula.body, witness, hereditary=True)


def atoms_of_every_side(formula: Formula, witness: Callable[[Bound], Term]) -> Iterator[Atom]:
    """The hereditary atoms of all cases at once."""
    for atom in atoms(formula, witness, hereditary=True):
        if isinstance(atom, Or):
            yield from atoms_of_every_side(atom.left, witness)
            yield from atoms_of_every_side(atom.right, witness)
        else:
            yield atom


def kernel(assertions: Iterable[Formula], logic: Logic, numbers: Iterator[int] | None = None) -> list[Atom | Or]:
    """The known atoms, about new eigenvariables. The extended logic's `open` makes them the hereditary ones."""
    numbers = numbers or count(1)
    return [
        atom
        for formula in assertions
        for atom in atoms(formula, lambda var: Eigen(var.name, next(numbers)), hereditary=logic == "extended")
    ]


@dataclass(frozen=True, slots=True)
class Plan:
    """One way to get a goal from some of its hereditary atoms by `and-i`, `or-i`, `exists-i` and `say` alone."""

    atoms: tuple[Atom, ...] = ()
    """Each witness that is still to be guessed is a `Var` here."""
    speakers: tuple[Term, ...] = ()
    """Those for whom one must be able to sign."""
    introduced: tuple[Exists, ...] = ()


def plans(goal: Formula, place: str = "") -> Iterator[Plan]:
    """Each `says` is either taken from the kernel as it stands, or signed afresh. `place` names the witnesses.

    An `or` holds through one side. The other side's public terms are built from the goal's and from witnesses.
    """
    match goal:
        case And(left, right):
            for a in plans(left, place + "0"):
                for b in plans(right, place + "1"):
                    yield Plan(a.atoms + b.atoms, a.speakers + b.speakers, a.introduced + b.introduced)
        case Or(left, right):
            yield from plans(left, place + "0")
            yield from plans(right, place + "1")
        case Exists():
            for plan in plans(with_witness(goal, Var(place)), place + "0"):
                yield Plan(plan.atoms, plan.speakers, (goal, *plan.introduced))
        case _:
            yield Plan((goal,))
            if isinstance(goal, Says):
                for plan in plans(goal.body, place + "1"):
                    yield Plan(plan.atoms, (goal.speaker, *plan.speakers), plan.introduced)


def consistent(known: Sequence[Atom | Or]) -> bool:
    """Whether some values of the eigenvariables make every equality and membership outside an `or` true."""
    values = _unifier([(atom.left, atom.right) for atom in known if isinstance(atom, Eq)])
    if values is None:
        return False
    allowed: dict[Term, frozenset[Name]] = {}
    for atom in known:
        if isinstance(atom, Member):
            term = substitute(atom.term, values)
            allowed[term] = allowed.get(term, atom.members) & atom.members
    return all(names if isinstance(term, Eigen) else term in names for term, names in allowed.items())


def _unifier(pairs: list[tuple[Term, Term]]) -> dict[Term, Term] | None:
    values: dict[Term, Term] = {}
    while pairs:
        left, right = (substitute(term, values) for term in pairs.pop())
        if isinstance(right, Eigen):
            left, right = right, left
        if left == right:
            continue
        if isinstance(left, Eigen) and left not in subterms(right):
            binding: dict[Term, Term] = {left: right}
            values = {var: substitute(value, binding) for var, value in values.items()} | binding
        elif is_transparent(left) and is_transparent(right) and left.fn == right.fn:
            pairs.extend(zip(left.args, right.args, strict=True))
        else:
            return None
    return values
