"""The atoms from which `absurd` concludes anything: those that whoever holds the proof can see to be false."""

from __future__ import annotations

from collections.abc import Callable

from sayso.model.formulas import Eq, Member, Part
from sayso.model.terms import EXP, XOR, App, Eigen, Name, Term, distinct_subterms
from sayso.model.theory import Theory


def is_visibly_false(atom: Part, theory: Theory, is_derived: Callable[[Term], bool]) -> bool:
    def is_open(term: Term) -> bool:
        """Open to view. A power or a sum never is, as equal ones need not have equal arguments."""
        if isinstance(term, App):
            return term.fn not in (EXP, XOR) and theory.is_public(term.fn) and all(map(is_derived, term.args))
        return isinstance(term, Name)

    def shows(whole: Term, part: Term) -> bool:
        """The part is a proper subterm, and every term above it is open to view."""
        seen, todo = {whole}, [whole]
        while todo:
            if isinstance(term := todo.pop(), App) and is_open(term):
                if part in term.args:
                    return True
                todo += set(term.args) - seen
                seen.update(term.args)
        return False

    match atom:
        case Eq(left, right):
            return (
                (_is_plain(left) and _is_plain(right) and left != right)
                or (is_open(left) and is_open(right) and _head(left) != _head(right))
                or shows(right, left)
            )
        case Member(term, members):
            return not members or ((_is_plain(term) or is_open(term)) and term not in members)
    return False


def _is_plain(term: Term) -> bool:
    return not any(isinstance(inner, Eigen) for inner in distinct_subterms([term], set()))


def _head(term: Term) -> object:
    return term.fn if isinstance(term, App) else term
