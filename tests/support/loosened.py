"""Models of the other generators, with wildcards in place of some arguments of their lookups and goals."""

import random

from support.random_ledgers import random_ledger
from support.random_protocols import random_protocol
from support.respelling.outline import Outline, callee, instead

_LOOKUPS = ("assert", "deny", "if")


def loosened(seed):
    """The text of a model."""
    rng = random.Random(seed)
    generator = rng.choice((random_protocol, random_ledger))
    while True:
        model = Outline(generator(rng.getrandbits(32)))
        spots = [
            place.node
            for place in model.places
            if place.node.kind == "name" and place.valued.issuperset(model.variables(place.node))
            if place.step.kind.startswith("require")
            or (place.step.kind in _LOOKUPS and callee(place.parent) in model.predicates)
        ]
        if spots:
            return model.edit(*(instead(node, "_") for node in rng.sample(spots, (len(spots) + 2) // 3)))
