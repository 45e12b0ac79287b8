"""Whether a case yields an atom that is visibly false."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from graphlib import CycleError, TopologicalSorter

from sayso.model.terms import App, Eigen, Term, subterms
from sayso.reference.equalities import Consequences


def is_absurd(found: Consequences) -> bool:
    """Each test covers the terms outside the kernel too, which `cons` builds from those inside."""
    viewed = [term for term in found.terms if found.is_open_to_view(term)]
    compound = [term for term in viewed if isinstance(term, App)]
    heads: dict[Term, set[Term | str]] = {}
    for term in viewed:
        heads.setdefault(found.leader(term), set()).add(term.fn if isinstance(term, App) else term)
    if any(len(different) > 1 for different in heads.values()) or _is_cyclic(found, compound):
        return True
    plain: dict[Term, Term] = {}
    for term, value in _plain_values(found, compound, plain):
        if plain.setdefault(found.leader(term), value) != value:
            return True
    for term in found.terms:
        if lists := found.lists(term):
            names = frozenset.intersection(*lists)
            if not names or ((term in viewed or _is_plain(term)) and term not in names):
                return True
    return False


def _is_plain(term: Term) -> bool:
    return not any(isinstance(inner, Eigen) for inner in subterms(term))


def _plain_values(
    found: Consequences, compound: Sequence[App], plain: Mapping[Term, Term]
) -> Iterator[tuple[Term, Term]]:
    """Terms, each with a plain term that it equals. The caller keeps one for each class in `plain`, as they come."""
    yield from ((term, term) for term in found.terms if _is_plain(term))
    waiting = [term for term in compound if not _is_plain(term)]
    while ready := [term for term in waiting if all(found.leader(arg) in plain for arg in term.args)]:
        yield from ((term, App(term.fn, tuple(plain[found.leader(arg)] for arg in term.args))) for term in ready)
        waiting = [term for term in waiting if term not in ready]


def _is_cyclic(found: Consequences, compound: Sequence[App]) -> bool:
    """Whether a term equals one that holds it in view."""
    order: TopologicalSorter[Term] = TopologicalSorter()
    for term in compound:
        order.add(found.leader(term), *map(found.leader, term.args))
    try:
        order.prepare()
    except CycleError:
        return True
    return False
