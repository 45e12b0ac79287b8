"""Whether a secret assertion is out of reach with any number of sessions. A wrong "no" only costs time.

Whatever is derivable is true however the opaque terms are read, as long as no two are read alike. So it is enough to
find a reading that keeps every certificate true and makes the secret false: another value at the marked places.
"""

from __future__ import annotations

from collections.abc import Callable

from sayso.search.choice import Chooser
from sayso.search.goals.aims import judge
from sayso.search.hiding.links import Links
from sayso.search.hiding.marking import Marking
from sayso.search.hiding.ties import Place, Tied, asked
from sayso.search.hiding.trials import MOST_SESSIONS, Trials
from sayso.search.state.cells import VAR, XOR, Cell
from sayso.search.state.pattern import Mark, Pattern, Step


def stays_hidden(
    leak: Step, claim: Step | None, pattern: Pattern, chooser: Chooser, make_room: Callable[[], None]
) -> bool:
    """`leak` asks for the secret, and `claim` is its step unless it is outside every role. The pattern is empty."""
    links, trials, empty = Links(chooser.learning.supply.extended), Trials(pattern, chooser, make_room), Mark(pattern)
    settings = pattern.slots, pattern.apart
    pattern.slots, pattern.apart = MOST_SESSIONS + 2, False
    witnesses = [
        ties.follow([cell], "") for ties in asked(leak, links.extended) for cell in ties.ties if cell.op == VAR
    ]
    hidden = (
        (claim is None or judge(pattern, claim))
        and pattern.bindings.unify_all(leak.equations)
        and all(pattern.learn(term, trials.end) for term in leak.wanted)
        and any(_can_be_false(tied, place, trials, links) for tied in witnesses for place in tied.places)
    )
    pattern.undo(empty)
    pattern.slots, pattern.apart = settings
    pattern.limit = None
    return hidden


def _can_be_false(secret: Tied, place: Place, trials: Trials, links: Links) -> bool:
    """Whether what the secret says of one witness fails with another value at one of the witness's places."""
    others = [other for other in secret.places if other is not place]
    if not (secret.is_fixed or secret.lists or others):
        return False
    marking = Marking(trials, links, others, False)
    closed = marking.closes(place)
    if marking.needs_cases:
        marking = Marking(trials, links, others, True)
        closed = marking.closes(place)
    if not closed:
        return False
    # Every list that is sent holds the real value, so for each name that this may be only some of the lists count.
    real = place.holder(0)
    for name in {name for each in marking.lists for name in each}:
        may_be_real = real is None or real.op == XOR or real.mask & name.mask != 0
        if may_be_real and not _leaves_room(secret, marking, [each for each in marking.lists if name in each]):
            return False
    return secret.is_fixed or bool(secret.lists) or bool(marking.apart)


def _leaves_room(secret: Tied, marking: Marking, lists: list[frozenset[Cell]]) -> bool:
    """Whether a value can be in all these lists and yet be none that the secret allows."""
    if len(lists[0].intersection(*lists)) < 2:
        return False
    if secret.is_fixed or marking.apart:
        return True
    widens = marking.supply.extended or marking.by_cases
    for members in secret.lists:
        wanted = marking.names(members)
        useful = [each for each in lists if widens or wanted <= each]
        if not useful or not useful[0].intersection(*useful) <= wanted:
            return True
    return False
