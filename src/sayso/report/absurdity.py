"""Why a case cannot be, in words."""

from __future__ import annotations

from collections.abc import Callable

from sayso.model.formulas import Eq, Member, Part, in_order
from sayso.model.proofs import Proof
from sayso.model.terms import App, Eigen, Name, Term, distinct_subterms
from sayso.report.patterns import is_ground
from sayso.report.wording import listing


def why_absurd(fact: Proof, show: Callable[[Part], str]) -> str:
    """What would be so, and why it is not, for a fact whose rule is `absurd`."""
    false = fact.premises[0]
    atom = false.conclusion
    if isinstance(atom, Eq):
        return _unequal(atom.left, atom.right, show)
    assert isinstance(atom, Member)
    term = show(atom.term)
    if atom.members:
        reason = "it is not" if isinstance(atom.term, Name) else "it is not a name"
        return f"{term} would be in {_list(atom, show)}, and {reason}"
    lists = [_list(p.conclusion, show) for p in false.premises if isinstance(p.conclusion, Member)]
    if false.rule == "int":
        return f"{term} would be in {listing(lists)}, which have nothing in common"
    return f"{term} would be in an empty list"


def _unequal(left: Term, right: Term, show: Callable[[Part], str]) -> str:
    both = f"{show(left)} and {show(right)}"
    if is_ground(left) and is_ground(right):
        return f"{'the keys ' if _is_key(left) and _is_key(right) else ''}{both} would be equal, and they are not"
    alike = isinstance(left, App) and isinstance(right, App) and left.fn == right.fn
    if (alike or isinstance(left, Eigen)) and left in distinct_subterms([right], set()):
        return f"{show(left)} would equal {show(right)}, and nothing is a part of itself"
    return f"{both} would be equal, and they are built differently"


def _is_key(term: Term) -> bool:
    return term.fn in ("pk", "sk") if isinstance(term, App) else isinstance(term, Name) and term.sort == "key"


def _list(atom: Member, show: Callable[[Part], str]) -> str:
    return f"[{', '.join(map(show, in_order(atom.members)))}]"
