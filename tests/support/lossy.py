"""Models of the other generators, with losses added to their goals, so that losses meet certificates and tables."""

import random

from support.random_ledgers import random_ledger
from support.random_powers import random_powers
from support.random_protocols import random_protocol
from support.respelling.outline import GOALS, Outline, after, nodes


def lossy(seed):
    rng = random.Random(f"lossy {seed}")
    model = Outline((random_protocol, random_powers, random_protocol, random_ledger)[seed % 4](seed))
    shared = sorted(model.constants - model.public) * 2
    shared += [f"{role.parts[0].text}.{name}" for role in model.roles for name in _fresh(role)]
    edits = []
    for role in model.roles:
        params = [name.text for name in role.parts[1].parts]
        for goal in (node for node in nodes(role) if node.kind in GOALS):
            valued = next((place.valued for place in model.places if place.step is goal), ())
            terms = [*sorted(valued), *(f"sk({name})" for name in params), f"psk({params[0]}, {params[-1]})"]
            losses = rng.choices(shared + terms, k=rng.choice((1, 2, 3)))
            waits = [goal.kind == "secret" and "." not in loss and rng.random() < 0.4 for loss in losses]
            written = ("later " * later + loss for later, loss in zip(waits, losses, strict=True))
            edits.append(after(goal, f"despite {', '.join(written)}"))
    return model.edit(*edits)


def _fresh(role):
    return [name.text for step in nodes(role) if step.kind == "fresh" for name in step.parts[0].parts]
