"""Whether some values make a set of assertions true."""

from __future__ import annotations

from graphlib import CycleError, TopologicalSorter

from sayso.logic.classes import Classes, Group, meet
from sayso.model.formulas import Eq, Member, in_order
from sayso.model.proofs import Proof
from sayso.model.show import show, show_all
from sayso.model.terms import Bound, Eigen, Term, substitute, subterms


def true_classes(comparisons: list[tuple[Eq | Member, Proof]]) -> Classes:
    """The terms that are equal whenever the comparisons are true, derivably so or not."""
    return Classes(comparisons, is_transparent=lambda _: True)


def contradiction(comparisons: list[tuple[Eq | Member, Proof]]) -> str | None:
    """Why no values for the variables make all the comparisons true; None if some do."""
    classes = true_classes(comparisons)
    if classes.clash is not None:
        return f"{_quote(classes.clash[0])} would have to equal {_quote(classes.clash[1])}"
    groups = classes.groups()
    return next(filter(None, map(_outside_lists, groups)), None) or _cycle(groups)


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
