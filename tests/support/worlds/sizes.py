"""The size of the smallest attack on a privacy goal, by each engine. The checker has accepted the attack."""

from itertools import count

from support.differential import SESSIONS, OutOfPatterns, OutOfTicks

from sayso.checker import check_attack
from sayso.logic.contrast import prove_contrast
from sayso.logic.follows import follows
from sayso.reference.privacy.distinguish import trace_of_size
from sayso.search.privacy.searcher import PrivacySearcher
from sayso.search.query import Distinguish, Query

TICKS = 3000
"""How many moves of runs the reference may try on one model."""


def by_search(model, sessions=SESSIONS, *, reduce=True):
    """None if there is no attack within the bound."""
    searcher = PrivacySearcher(model, follows, reduce=reduce)
    for size in range(sessions + 1):
        query, paths = Query(Distinguish(), size, model.logic), [()]
        while paths:
            outcome = searcher.explore(query, paths.pop(), 0.25)
            if outcome.trace is not None:
                return _checked(model, outcome.trace, size)
            if outcome.limit:
                raise OutOfPatterns(outcome.limit)
            paths += reversed(outcome.rest)
    return None


def by_reference(model, sessions=SESSIONS, ticks=TICKS):
    """The size or None, and the largest size up to which all its inputs were tried. Each size has its own budget."""
    cleared = -1
    for size in range(sessions + 1):
        try:
            trace = trace_of_size(model, size, model.logic, tick=_budget(ticks))
        except OutOfTicks:
            continue
        if trace is not None:
            return _checked(model, trace, size), cleared
        if cleared == size - 1:
            cleared = size
    return None, cleared


def _budget(ticks):
    spent = count()

    def tick():
        if next(spent) > ticks:
            raise OutOfTicks

    return tick


def _checked(model, trace, size):
    assert len(trace.cast) == size, f"a cast of {len(trace.cast)} sessions where {size} were asked for"
    check_attack(model, prove_contrast(model, trace, model.logic))
    return size
