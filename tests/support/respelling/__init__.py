"""Respell a model without changing its meaning, and demand the same verdicts.

`compare_respelt` takes any text. To add a respelling, write a function that yields texts and list it in its module.
"""

import random
from collections import Counter

from support.differential import accepted, is_justified, read_model, smallest
from support.random_algebra import random_peels, random_sums
from support.random_chains import random_chain
from support.random_exchanges import random_exchange, random_transport
from support.random_ledgers import random_ledger
from support.random_losses import random_losses
from support.random_powers import random_powers
from support.random_protocols import random_protocol
from support.random_rings import random_rings
from support.random_spdl import random_spdl
from support.random_speakers import random_speakers
from support.random_wildcards import random_wildcards
from support.respelling.cases import CASES, idle_side
from support.respelling.keys import KEYS
from support.respelling.notation import LAST, NOTATIONS, paths_as_roles
from support.respelling.outline import Outline
from support.respelling.routes import ROUTES, as_parameter, checked_afterwards
from support.respelling.spdl import SPDL, with_second_block
from support.respelling.sums import SUMS

from sayso.model.diagnostics import ModelError
from sayso.search.searcher import Searcher
from sayso.syntax.spdl import looks_like_spdl

PATTERNS = 3000
_CHANGE_LOSSES = paths_as_roles, as_parameter, checked_afterwards
"""What is lost depends on the name of a role, on its parameters, and on when a variable gets its value."""


def random_blocks(seed):
    return with_second_block(random_spdl(seed), random.Random(seed))


SOURCES = (
    *(random_protocol, random_speakers, random_spdl, random_protocol, random_blocks),
    *(random_ledger, random_protocol, random_speakers, random_blocks, random_chain, random_wildcards),
)
"""The generators whose models are respelt, in turn."""


def random_original(seed):
    return SOURCES[seed % len(SOURCES)](seed)


def random_keyed(seed):
    """A model with powers or losses."""
    sources = random_powers, random_losses, random_exchange, random_powers, random_losses, random_transport
    return sources[seed % len(sources)](seed)


def random_algebraic(seed):
    """A model with sums or, one time in four, with rules that peel."""
    return (random_sums if seed % 4 else random_peels)(seed)


def random_disjunctive(seed):
    """A model with `or` or, one time in three, an ordinary one that the respelling will add it to."""
    return random_rings(seed) if seed % 3 else (random_protocol, random_chain, random_speakers)[seed // 3 % 3](seed)


def respell(text, respelling, rng):
    """One of the texts that the respelling makes, or None if it does not apply."""
    texts = [new for new in respelling(text if respelling in SPDL else Outline(text), rng) if new != text]
    if respelling in (*ROUTES, *KEYS, *SUMS, idle_side):
        return next(filter(is_justified, rng.sample(texts, len(texts))), None)
    return rng.choice(texts) if texts else None


def respelt(text, rng, *, cases=False):
    """The text after several respellings, one on top of the other, and their names."""
    if looks_like_spdl(text):
        plan = rng.sample(SPDL, 5)
    else:
        plan = rng.sample([*rng.sample(NOTATIONS, 6), *rng.sample(ROUTES, 2)], 8) + [*LAST] * (rng.random() < 0.1)
        if "use dh" in text or "despite" in text:
            kept = [other for other in plan[3:] if "despite" not in text or other not in _CHANGE_LOSSES]
            plan = rng.sample(KEYS, len(KEYS) - 2) + kept
        if "use xor" in text:
            plan = rng.sample(SUMS, 4) + plan[-3:]
        if cases:
            plan = [*[idle_side] * 2 * (" or " not in text), *rng.sample(CASES, len(CASES)), *plan[-3:]]
    names = []
    for respelling in plan:
        if new := respell(text, respelling, rng):
            text = new
            names.append(respelling.__name__)
    return text, names


def verdicts(model):
    """For each goal, the size of the smallest attack or else of the smallest run that reaches it, up to 3 sessions."""
    searcher, found, seen = Searcher(model), {}, Counter()
    for goal in model.goals:
        # An SPDL claim goes by its role, its kind and its place among those, since its label may be respelt.
        name = goal.label.partition("_")[0].replace("SKR", "Secret") if model.language == "spdl" else goal.label
        seen[name] += 1
        ask = {"searcher": searcher, "patterns": PATTERNS}
        if not name.endswith(",Reachable") and (size := smallest(model, goal.label, **ask)) is not None:
            found[name, seen[name]] = "attack", size
        else:
            size = smallest(model, goal.label, reach=True, **ask) if model.claims(goal.label) else 0
            found[name, seen[name]] = "unreached" if size is None else "holds", size
    return found


def compare_respelt(text, rng, tally, *, cases=False):
    if (model := accepted(text, tally)) is None:
        return
    expected = verdicts(model)
    new, names = respelt(text, rng, cases=cases)
    report = f"after {', '.join(names)}\n{text}\n{new}"
    try:
        found = verdicts(read_model(new))
    except (ModelError, AssertionError) as error:
        found = repr(error)
    tally.counts.update(["protocols", *(f"respelt by {name}" for name in names)])
    for verdict, size in expected.values():
        tally.counts["goals"] += 1
        tally.counts.update(["attacks", f"attacks with {size} sessions"] * (verdict == "attack"))
        tally.counts["goals not reached"] += verdict == "unreached"
    if found != expected:
        tally.disagreements.append(f"{expected} became {found} {report}")
