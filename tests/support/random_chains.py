"""Random protocols in which one or two roles send many small certificates about a few ciphertexts.

The ciphertexts differ only in a numeral or a received value, so the certificates overlap, repeat each other and
link the same terms in several ways.
"""

import random

from support.differential import read_model

from sayso.model.diagnostics import ModelError

_HEADER = "protocol chains\nprivate const k, j, s\n"


def random_chain(seed):
    """The text of a model."""
    rng = random.Random(seed)
    variables = rng.choice((["v"], ["v"], ["v", "w"]))
    place = rng.choice(("body", "body", "key", "nested"))
    inputs = [f"var {name} recv {name}" for name in variables]
    proposals = (f"send {_certificate(rng, place, [*variables * 2, '0', '0', '1'])}" for _ in range(20))
    justified = (send for send in proposals if _is_justified([*inputs, send]))
    sends = [send for _, send in zip(range(rng.randint(3, 6)), justified, strict=False)]
    goal = _certificate(rng, place, ["0", "0", "0", "1", *variables * (rng.random() < 0.4)])
    ending = rng.choice((f"recv {goal} unreachable g", f"recv {goal} unreachable g", f"secret g: {goal}"))
    cut = rng.randrange(len(sends) + 1) if rng.random() < 0.3 else 0
    return _HEADER + _role("P", [*inputs, *sends[cut:], ending]) + _role("Q", inputs + sends[:cut]) * bool(cut)


def _role(name, steps):
    return f"role {name}(A) {{\n" + "".join(f"    {step}\n" for step in steps) + "}\n"


def _is_justified(steps):
    try:
        read_model(_HEADER + _role("P", steps))
    except ModelError:
        return False
    return True


def _ciphertext(rng, place, values):
    """Its body and key. `place` says where the value goes."""
    value, key = rng.choice(values), rng.choice("kkkkkkkj")
    if place == "key":
        return rng.choice("00s"), rng.choice((f"hash({value}, k)", f"hash({value}, k)", "j"))
    return f"senc({value}, k)" if place == "nested" and rng.random() < 0.5 else value, key


def _certificate(rng, place, values):
    (body, key), second = _ciphertext(rng, place, values), _ciphertext(rng, place, values)
    one, other = f"senc({body}, {key})", f"senc({', '.join(second)})"
    forms = [
        f"exists x, r. senc(x, r) = {one}",
        f"exists x, y, r. senc(x, r) = {one} and senc(y, r) = {other}",
        f"exists x, r, t. senc(x, r) = {one} and senc(x, t) = {other}",
    ]
    if "(" in body:
        return rng.choice(
            [*forms, f"exists x, y, r, t. senc(senc(x, t), r) = {one} and senc({rng.choice('xy')}, t) = {other}"]
        )
    return rng.choice([*forms, f"{forms[0]} and x = {body}", f"{forms[0]} and x in [0, {rng.choice('12')}]"])
