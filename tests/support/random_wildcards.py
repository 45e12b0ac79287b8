"""Random protocols about one table and one event, whose lookups and goals hold wildcards."""

import random


def random_wildcards(seed):
    """The text of a model."""
    rng = random.Random(seed)
    lines = ["protocol wild", "private const s", "predicate p/2"]
    lines += [f"fact p({_row(rng, ['0', '1'])})" for _ in range(rng.choice((0, 0, 1, 2)))]
    for number in range(rng.choice((1, 2, 2))):
        values = list(rng.choice(("0", "0", "01")))
        steps = [step for _ in range(rng.randint(1, 3)) for step in _stage(rng, values)]
        if number == 0:
            event = f"e({_row(rng, values, wild=True)})"
            steps.append(rng.choice(("unreachable g", f"require g: {event}", f"require unique g: {event}")))
        lines.append(f"role R{number}(A) {{ {' '.join(steps)} }}")
    return "\n".join([*lines, ""])


def _row(rng, values, wild=False):
    atoms = ["_" if wild and rng.random() < 0.6 else rng.choice(values) for _ in "12"]
    return ", ".join(f"hash({atom})" if rng.random() < 0.15 else atom for atom in atoms)


def _stage(rng, values):
    """A step that orders sessions or binds a value, which joins `values`; then table steps."""
    name, event = f"v{len(values)}", f"event e({_row(rng, values)})"
    binding = (
        f"var {name} recv {name}",
        f"var {name} assert p({name}, _)",
        f"fresh {name}",
        f"choose {name} in [0, 1]",
    )
    steps = [rng.choice(("send s", "send s", "recv s", event, event, event, *binding))]
    if steps[0] in binding:
        values += [name, name]
    for verb in rng.choices(("insert", "delete", "assert", "deny", "if"), (4, 4, 1, 3, 1), k=rng.randint(1, 2)):
        step = f"{verb} p({_row(rng, values, wild=verb not in ('insert', 'delete'))})"
        steps.append(f"{step} {{ {event} }}" if verb == "if" else step)
    return steps
