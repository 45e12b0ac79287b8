"""What a goal's losses give the intruder. Each happens as early as it may, since knowing more stops no run."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from itertools import product

from sayso.model.formulas import Part, signing_key, terms_of
from sayso.model.protocol import Loss
from sayso.model.terms import Term, Var, distinct_subterms, hides, match, substitute, variables
from sayso.model.theory import Theory
from sayso.reference.matching import Values, matches
from sayso.reference.peels import buildings


def loss_variables(loss: Loss) -> list[Var]:
    """The role's variables on which the loss depends."""
    terms = [loss.term, *(agent for pair in loss.unless for agent in pair)]
    return [var for term in terms for var in variables(term) if var not in loss.free]


def in_session(loss: Loss, meanings: Mapping[Var, Term]) -> Loss:
    own = {var: meaning for var, meaning in meanings.items() if var not in loss.free}
    unless = tuple((substitute(one, own), substitute(other, own)) for one, other in loss.unless)
    return replace(loss, term=substitute(loss.term, own), unless=unless)


def lost(losses: Iterable[Loss], taken: int, values: Values) -> list[Term]:
    """What a session loses on having taken just so many steps. A term with variables stands for all its instances."""
    due = (in_session(loss, values) for loss in losses if loss.after == taken)
    return [loss.term for loss in due if all(one != other for one, other in loss.unless)]


def usable(parts: Iterable[Part], theory: Theory) -> list[Term]:
    """All that a derivation about these ground parts can use: their subterms, and the keys that open or sign."""
    seen: set[Term] = set()
    inside = [t for t in distinct_subterms((t for part in parts for t in terms_of(part)), seen) if not hides(t)]
    keys = [key for term in inside for needed, _ in theory.openings(term) for key in needed]
    for building, term in product(buildings(theory), inside):
        if match(building.held, term, values := dict[Var, Term]()):
            keys += (substitute(part, values) for part in building.parts)
    return [*inside, *distinct_subterms([*keys, *map(signing_key, inside)], seen)]


def spelt_out(term: Term, among: Iterable[Term]) -> Iterator[Term]:
    """A run names each lost term, so a pattern gives way to those of its instances that may be of use."""
    if variables(term):
        yield from (instance for instance in among if next(matches(term, instance, {}), None) is not None)
    else:
        yield term
