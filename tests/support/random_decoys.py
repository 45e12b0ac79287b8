"""Small protocols in which the intruder must pick its inputs so that a decoy becomes absurd, or gives the goal too.

One role certifies the goal, with decoys. Other certificates and leaked keys may rule them out.
"""

import random

from support.disjunctions import closed


def random_decoys(seed):
    """The text of a model."""
    rng = random.Random(f"decoys {seed}")
    shape = rng.choice(("senc({}, k)", "senc({}, k)", "senc({}, k)", "senc(0, hash({}, k))", "senc(senc({}, j), k)"))
    use = rng.choice(("", "", "", "", "", "", "", "", "use xor\n", "use dh\n"))
    inputs = rng.choice((["v"], ["v"], ["v", "w"]))

    def value():
        name = rng.choice([*inputs * 2, "0", "1"])
        wrapped = {"": "hash({})", "use xor\n": "xor({}, 1)", "use dh\n": "exp({}, 1)"}[use]
        return wrapped.format(name) if rng.random() < (0.35 if use else 0.08) else name

    def opening(inner, body="{x}", key="{r}"):
        """Two true atoms: one opens the ciphertext of that value, and one gives its body."""
        held = {"senc({}, k)": inner, "senc(senc({}, j), k)": f"senc({inner}, j)"}.get(shape, "0")
        return f"senc({body}, {key}) = {shape.format(inner)}", f"{body} = {held}"

    def decoy():
        x, y = rng.sample(["{x}", rng.choice(("{y}", "{y}", "{r}"))], 2) if rng.random() < 0.3 else ("{x}", "{y}")
        whole = rng.choice((shape.format(value()), shape.format(value()), value()))
        atoms = (
            *[f"senc({x}, {{r}}) = {shape.format(value())}", f"{x} = {value()}"] * 4,
            *(f"senc({y}, {{r}}) = {whole}", f"senc({x}, {value()}) = {whole}", f"senc({value()}, {{r}}) = {whole}"),
            *(f"hash({x}) = {whole}", f"({x}, {y}) = {whole}", f"senc(senc({x}, {y}), {{r}}) = {whole}"),
            *(f"{x} = {whole}", f"{x} = hash({y})", f"{x} = {y}", f"{x} in [1, 2]", f"{value()} in [0, 1]"),
            f"{value()} = {whole}",
        )
        return rng.choice(atoms)

    def vague(atoms, decoys):
        place = rng.randrange(len(atoms))
        sides = [" and ".join(atoms[place:] if rng.random() < 0.2 else atoms[place : place + 1])]
        rest = [atom for atom in atoms if atom not in sides[0]]
        sides += [" and ".join(decoy() for _ in range(rng.choice((1, 1, 2)))) for _ in range(decoys)]
        return closed(" and ".join([*rest, f"({' or '.join(rng.sample(sides, len(sides)))})"]))

    def certificate():
        one, other = opening(value()), opening(value(), "{y}")
        linked = [one[0], other[0]] if "hash" not in shape else [one[0], opening(value(), key="{t}")[0]]
        return vague(rng.choice((one, one, one, one[:1], linked)), rng.choice((0, 0, 1)))

    def role(name, sends):
        used = [name for name in inputs if any(f"{name}{end}" in send for send in sends for end in ",) ")]
        steps = [f"var {name} recv {name}" for name in used]
        if used and rng.random() < 0.25:
            steps.append(f"deny {used[0]} = {rng.choice(('0', '1', shape.format(0), *used[1:]))}")
        steps += [f"send {send}" for send in sends]
        return f"role {name}(A) {{\n" + "".join(f"    {step}\n" for step in steps) + "}\n"

    sends = [vague(opening(rng.choice(("0", "0", "0", "v"))), rng.choice((1, 1, 2)))]
    sends += [rng.choice((certificate(), certificate(), certificate(), "j")) for _ in range(rng.choice((0, 1, 1, 2)))]
    cut = rng.randint(1, len(sends))
    roles = role("P", sends[:cut]) + role("Q", sends[cut:]) * (cut < len(sends))
    inputs = []
    secret = vague(opening("0"), rng.choice((0, 0, 0, 0, 1)))
    return f"protocol decoys\n{use}private const k, j\n{roles}secret g: {secret}\n"
