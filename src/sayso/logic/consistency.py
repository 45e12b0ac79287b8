"""Whether some values make a set of assertions true."""

from __future__ import annotations

from graphlib import CycleError, TopologicalSorter

from sayso.logic.classes import Classes, Group, meet
from sayso.model.formulas import Eq, Member, in_order
from sayso.model.proofs import Proof
from sayso.model.show import show, show_all
from sayso.model.terms import EXP, XOR, App, Bound, Eigen, Name, Term, distinct_subterms, substitute, subterms


def true_classes(comparisons: list[tuple[Eq | Member, Proof]]) -> Classes:
    """Terms that are equal whenever the comparisons are true, derivably so or not. Powers and sums stay opaque."""
    return Classes(comparisons, is_transparent=lambda term: term.fn not in (EXP, XOR))


def contradiction(comparisons: list[tuple[Eq | Member, Proof]]) -> str | None:
    """Why no values for the variables make all the comparisons true. None if some do, or if that rests on the insides
    of a power or a sum with an unknown in it."""
    classes = true_classes(comparisons)
    if classes.clash is not None:
        return f"{_quote(classes.clash[0])} would have to equal {_quote(classes.clash[1])}"
    groups = classes.groups()
    algebraic = any(isinstance(term, App) and term.fn in (EXP, XOR) for term in classes.nodes)
    checks = (_outside_lists, _unlike_powers, _unlike_sums) if algebraic else (_outside_lists,)
    reasons = (check(group) for check in checks for group in groups)
    return next(filter(None, reasons), None) or _cycle(groups)


def _unlike_powers(group: Group) -> str | None:
    """A power stays a power whatever its unknowns hold, and one without unknowns has just one normal form."""
    powers = [node.term for node in group.nodes if isinstance(node.term, App) and node.term.fn == EXP]
    if not powers:
        return None
    if group.narrowest:
        return f"{_quote(powers[0])} would have to be in [{show_all(in_order(meet(group.narrowest)))}]"
    unlike = [powers[0], group.shape.term] if group.shape else list(filter(_is_ground, powers))
    return f"{_quote(unlike[0])} would have to equal {_quote(unlike[1])}" if len(unlike) > 1 else None


def _unlike_sums(group: Group) -> str | None:
    """A sum with an unknown in it may collapse into any term. One without equals only itself."""
    terms = [node.term for node in group.nodes if isinstance(node.term, App)]
    sums = [term for term in terms if term.fn == XOR and _is_ground(term)]
    if not sums:
        return None
    if group.narrowest:
        return f"{_quote(sums[0])} would have to be in [{show_all(in_order(meet(group.narrowest)))}]"
    unlike = [*sums, *([group.shape.term] if group.shape else []), *(term for term in terms if term.fn == EXP)]
    return f"{_quote(unlike[0])} would have to equal {_quote(unlike[1])}" if len(unlike) > 1 else None


def _is_ground(term: Term) -> bool:
    return all(isinstance(part, App | Name) for part in distinct_subterms([term], set()))


def _outside_lists(group: Group) -> str | None:
    if not group.narrowest:
        return None
    common = meet(group.narrowest)
    if common and (group.shape is None or group.shape.term in common):
        return None
    lists = " and in ".join(f"[{show_all(in_order(listing.members))}]" for listing in group.narrowest)
    return f"{_quote((group.shape or group.narrowest[0].node).term)} would have to be in {lists}"


def _cycle(groups: list[Group]) -> str | None:
    inside = {group: [arg.group for arg in group.shape.args] for group in groups if group.shape and group.shape.args}
    try:
        TopologicalSorter(inside).prepare()
    except CycleError as error:
        return f"{_quote(error.args[1][0].shape.term)} would have to be a part of itself"
    return None


def _quote(term: Term) -> str:
    """The term as it was written, with bound variables in place of eigenvariables."""
    names: dict[Term, Term] = {part: Bound(part.name) for part in subterms(term) if isinstance(part, Eigen)}
    return f"`{show(substitute(term, names))}`"
