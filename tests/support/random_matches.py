"""Random models in which a role tests what it has received against patterns, with and without an algebra."""

from random import Random

_SHAPES = ["senc({}, k)", "({}, {})", "senc(({}, {}), k)", "hash({})"]
_OF_ALGEBRA = {
    "": [],
    "use dh": ["exp({}, n)", "exp(g, {})", "exp({}, {})", "senc(exp({}, n), k)"],
    "use xor": ["xor({}, n)", "xor(hash({}), n)", "senc(xor({}, n), k)", "xor({}, {})"],
}


def random_matches(seed):
    rng = Random(seed)
    use = rng.choice(list(_OF_ALGEBRA))
    shapes = _SHAPES + 2 * _OF_ALGEBRA[use]

    def term(*leaves):
        return rng.choice(shapes).format(rng.choice(leaves[:2]), rng.choice(leaves))

    def test():
        first = f"c = {term('x', 'x', 'y', '0')}"
        other = f"{term('x', 'y', 'n')} = c"
        return rng.choice([first, first, other, f"{first} or {other}", f"{first} and x = n", f"{first} and {other}"])

    sorts = [rng.choice(["", "", ": nonce", ": agent"]) for _ in "xy"]
    sent = ", ".join(term("n", "m", "0", "A") for _ in range(rng.randint(1, 2)))
    received = rng.choice(["c", "senc(c, k)", "senc(c, k)", *["c, exp(c, n)"] * 2 * (use == "use dh")])
    return f"""protocol matches {use} private const k
role R(A) {{
    fresh n, m  var c  var x{sorts[0]}  var y{sorts[1]}
    send {sent}, senc({term("n", "m", "0", "A")}, k)
    recv {received}
    if {test()} {{ unreachable first }} else {{
        unreachable other
        if {test()} {{ unreachable second }} else {{ unreachable neither }}
    }}
}}"""
