"""Random protocols about one small table, in which the order of inserts, deletes and lookups decides the goal."""

import random

from support.random_assertions import weighted


def random_ledger(seed):
    """The text of a model."""
    rng = random.Random(seed)
    lines = ["protocol ledger", "private const s, t", "predicate p/1"]
    lines += [f"fact p({value})" for value in "01s" if rng.random() < 0.25]
    goal = rng.choice(("unreachable g", "unreachable g", "require unique g: e({})", "require g: e({})"))
    for number in range(rng.choice((2, 2, 3))):
        values = list(rng.choice(("0", "01", "01", "0s")))
        steps = [step for _ in range(rng.randint(1, 3)) for step in _stage(rng, values)]
        if number == 0:
            steps.append(goal.format(rng.choice(values)))
        lines.append(f"role R{number}(A) {{ {' '.join(steps)} }}")
    return "\n".join([*lines, ""])


def _stage(rng, values):
    """A step that orders sessions or binds a value, which joins `values`; then a transaction."""
    name, token = f"v{len(values)}", rng.choice("st")
    openings = {
        f"send {token}": 2,
        f"recv {token}": 1.5,
        f"send senc({rng.choice(values)}, t)": 1,
        f"event e({rng.choice(values)})": 2,
        f"var {name} recv {name}": 1,
        f"var {name} recv senc({name}, t)": 0.7,
        f"var {name} assert p({name})": 1,
        f"fresh {name}": 0.5,
    }
    opening = weighted(rng, openings)
    if opening.startswith(("var", "fresh")):
        values += [name, name]
    verbs = rng.choices(("insert", "delete", "assert", "deny"), (4, 3, 2, 2), k=rng.choice((1, 1, 2, 2, 3)))
    return [opening, *(f"{verb} p({rng.choice(values)})" for verb in verbs)]
