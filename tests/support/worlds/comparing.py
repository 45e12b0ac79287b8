"""Hold the privacy search against something else. Each function adds what it finds to a `Tally`.

`search(model, **options)` gives the size of the smallest attack or None, and may raise `OutOfPatterns`.
"""

import random

from support.differential import SESSIONS, OutOfPatterns, read_model
from support.worlds.respelling import doubled, one_world, swapped
from support.worlds.sizes import TICKS, by_reference, by_search


def with_reference(text, tally, search=by_search, sessions=SESSIONS, ticks=TICKS):
    model = read_model(text)
    ours = _counted(search(model, sessions), tally)
    theirs, cleared = by_reference(model, sessions if ours is None else ours, ticks)
    report = f"search {ours}, reference {theirs}\n{text}"
    if theirs is not None and theirs != ours:
        tally.disagreements.append(report)
    elif theirs is None and cleared == ours:
        tally.gaps.append(report)
    elif theirs is not None or cleared == sessions:
        tally.counts["agreed in full"] += 1
    else:
        tally.counts[f"agreed up to {cleared} sessions"] += 1


def with_unreduced(text, tally, search=by_search, sessions=SESSIONS):
    model = read_model(text)
    ours = _counted(search(model, sessions), tally)
    for size in range(sessions if ours is None else ours, -1, -1):
        try:
            plain = search(model, size, reduce=False)
        except OutOfPatterns:
            continue
        if plain != (None if ours is None or size < ours else ours):
            tally.disagreements.append(f"search {ours}, without its reductions {plain} up to {size}\n{text}")
        else:
            tally.counts["agreed in full" if size in (ours, sessions) else f"agreed up to {size} sessions"] += 1
        return


def with_respelt(text, tally, search=by_search, sessions=SESSIONS):
    rng = random.Random(text)
    ours = _counted(search(read_model(text), sessions), tally)
    others = {swapped(doubled(text, rng)): ours, one_world(text, rng.randrange(2)): None}
    wrong = [
        f"expected {expected}, found {found} for\n{other}from\n{text}"
        for other, expected in others.items()
        if (found := search(read_model(other), sessions)) != expected
    ]
    tally.disagreements += wrong
    tally.counts["agreed in full"] += not wrong


def with_deepsec(text, tally, search, sessions, peer):
    if (answer := peer.ask(text, sessions)) is None:
        tally.counts["untranslated, or DeepSec broke"] += 1
        return
    theirs, cleared, exact = answer
    finished = theirs is not None or cleared == sessions
    tally.counts["DeepSec finished"] += finished
    ours = _counted(search(read_model(text), sessions), tally)
    tally.counts["both finished"] += finished
    missed = theirs is not None and (ours is None or ours > theirs)
    if missed or (exact and ours is not None and ours <= cleared):
        tally.disagreements.append(f"search {ours}, DeepSec {theirs} and none up to {cleared}\n{text}")
    elif finished and ours == theirs:
        tally.counts["agreed in full"] += 1


def _counted(size, tally):
    tally.counts["search: no attack" if size is None else f"search: attack {size}"] += 1
    return size
