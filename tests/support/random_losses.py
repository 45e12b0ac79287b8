"""Random models in which it matters when a value is lost, and by which session."""

import random

from support.random_assertions import weighted
from support.random_exchanges import random_transport
from support.random_spdl import random_spdl

_HEAD = "protocol losses\nprivate const s, t\npredicate p/1\n"


def random_losses(seed):
    """Two roles that lock and unlock values under a few keys. The goal stands anywhere in the first, or in a branch."""
    rng = random.Random(f"losses {seed}")
    keys = rng.sample(["s", "psk(A, B)", "sk(A)", "hash(t, A)"], 2)
    keys += keys[:1] * 2
    own, values = _steps(rng, "n", keys)
    other, others = _steps(rng, "m", keys)
    kinds = {"secret g1: {}": 5, "unreachable g1": 2, "require g1: e({})": 1.5, "require unique g1: e({})": 1.5}
    kind = weighted(rng, kinds)
    goal = kind.format(rng.choice(values))
    if not kind.startswith("secret"):
        goal = f"recv senc((2, {rng.choice(values)}), {rng.choice([*keys, 'n'])}) {goal}"
    elif rng.random() < 0.25:
        goal = f"secret g1: hash({rng.choice(values)}, {rng.choice(keys)})"
    elif rng.random() < 0.1:
        goal = "send exists x, r. senc(x, r) = senc(0, n) secret g1: exists x, r. senc(x, r) = senc(0, n) and x = 0"
    losses = dict.fromkeys([*values, "t", "sk(B)", "psk(B, A)"], 0.7) | {key: 3 * keys.count(key) for key in keys}
    losses[f"senc({rng.choice(values)}, {rng.choice(keys)})"] = losses[f"({rng.choice(values)}, {keys[0]})"] = 1
    if kind.startswith("secret"):
        losses |= {f"later {term}": weight / 2 for term, weight in losses.items()}
    losses |= {f"P.{name}": 1 for name in values} | {f"Q.{name}": 2 for name in others}
    goal += " despite " + ", ".join(dict.fromkeys(weighted(rng, losses) for _ in range(rng.choice((1, 2, 2, 3)))))
    test = rng.choice(("A = B", f"p({rng.choice(values)})", f"{values[-1]} = n"))
    goal = weighted(rng, {goal: 6, f"if {test} {{ {goal} }}": 1, f"if {test} {{ send 0 }} else {{ {goal} }}": 1.5})
    afterwards = weighted(rng, {"": 4, f"recv {rng.choice(keys)} send n": 1, f"send senc(n, {rng.choice(keys)})": 1})
    params = rng.choice(("A, B", "A, B", "B, A")) if "sk(A)" not in keys else "A, B"
    return f"{_HEAD}role P(A, B) {{ {own} {goal} {afterwards} }}\nrole Q({params}) {{ {other} }}\n"


def _steps(rng, name, keys):
    """A role's steps, and the names that have a value after them."""
    values, steps = [name], [f"fresh {name}", f"send senc({name}, {rng.choice(keys)})" * (rng.random() < 0.5)]
    for number in range(rng.choice((1, 1, 2, 3))):
        new, key, value = f"{name}{number}", rng.choice(keys), rng.choice(values)
        forms = {
            f"send senc({value}, {key})": 5,
            f"send senc({key}, {value})": 1,
            f"event e({value}) send senc((2, {value}), {key})": 2,
            f"var {new} recv senc({new}, {key})": 3,
            f"var {new}: nonce recv senc({new}, {key}) send senc({value}, {new})": 1.5,
            f"var {new} recv {new}": 0.7,
            f"var {new} assert p({new})": 0.5,
            f"insert p({value})": 1,
            f"let {new} = hash({value}, {key})": 1,
            f"recv {key} fresh {new} send senc({value}, {new})": 0.7,
            f"if {rng.choice(('A = B', f'p({value})'))} {{ let {new} = {key} }} else {{ let {new} = {value} }}": 0.7,
        }
        steps.append(weighted(rng, forms))
        values += [new] * (new in steps[-1])
    return " ".join(steps), values


def random_compromise(seed):
    """A model of either language without `despite`, whose last line asks for `--compromise`."""
    rng = random.Random(f"compromise {seed}")
    text = random_spdl(seed) if seed % 3 == 0 else without_despite(random_transport(seed))
    return f"{text}\n# compromise {rng.choice(('actor', 'later', 'actor later'))}\n"


def without_despite(text):
    """For a text in which a brace follows the losses."""
    head, _, rest = text.partition(" despite ")
    return head + rest[rest.index(" }") :]
