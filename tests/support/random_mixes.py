"""Elections in which further roles certify, link and pass on ballots, with now and then a flaw."""

import random

_BALLOTS = ["senc(m, r)", "hash(m, r)", "aenc((m, r), pk(T))", "senc(hash(m), r)", "senc((m, T), r)"]
_ALGEBRAIC = {
    "use dh": ["exp(g, s)", "exp(s, u)", "exp(r, u)", "senc(s, exp(g, u))"],
    "use xor": ["xor(s, u)", "xor(s, r)", "xor(r, u)", "xor(s, m)"],
}
_LISTS = ["[0, 1]", "[0, 1]", "[0, 1, 2]", "[0, 2]", "[1, 2]", "[0, 1, 3]"]


def random_mixes(seed):
    rng = random.Random(f"mixes {seed}")
    use = rng.choice(["", "", "", *_ALGEBRAIC])
    logic, votes = rng.choice(["core", "extended"]), rng.choice(_LISTS[:3])
    second = rng.random() < 0.3
    secrets = ["exists x, y. enc(x, y) = b and x = v"] * 3 + [f"exists x, y. enc(x, y) = b and x in {_list(rng)}"]
    secret = rng.choice(secrets + ["same(b, enc(v, t))"] * (4 * second))
    more = f"choose w in {votes} send enc({rng.choice('vvw')}, {rng.choice('ttr')}), enc(v, t)" if second else ""
    more += rng.choice(["", "", ", keyed(b, enc(w, r))", ", seal(v, t)", ", same(b, enc(v, t))"]) if second else ""
    loss = rng.choice([""] * 8 + ["despite Mix0.s", "despite later sk(T)"])
    others = "\n".join(_other(rng, f"Mix{number}", use) for number in range(rng.randint(1, 2)))
    return f"""protocol p {use} logic {logic} agent T
define enc(m, r) = {rng.choice(_BALLOTS)}
define seal(m, r) = aenc((m, r), pk(T))
define same(c, d) = exists x, a, z. enc(x, a) = c and enc(x, z) = d
define keyed(c, d) = exists x, y, a. enc(x, a) = c and enc(y, a) = d
role Voter(V) {{ choose v in {votes} fresh r, t let b = enc(v, r)
    send b, seal(v, r), {_valid(rng, "b", votes)} {more}
    secret g: {secret} {loss} }}
{others}
"""


def _list(rng):
    return rng.choice(_LISTS)


def _valid(rng, ballot, members):
    names = members.strip("[]").split(", ")
    listed = f"(exists x, y. enc(x, y) = {ballot} and x in {members})"
    by_names = f"(exists x, y. enc(x, y) = {ballot} and ({' or '.join(f'x = {name}' for name in names)}))"
    by_ballots = "(" + " or ".join(f"(exists y. enc({name}, y) = {ballot})" for name in names) + ")"
    return rng.choice([listed, listed, by_names, by_ballots])


def _other(rng, name, use):
    members = _list(rng)
    receives = rng.choice(["seal(m, r)"] * 3 + ["senc((m, r), psk(T, T))", "seal(m, r), seal(n, q)"])
    receives += rng.choice(["", "", "", f", {_valid(rng, 'enc(m, r)', members)}"])
    sends = ["same(enc(m, r), enc(m, s))"] * 5 + ["seal(m, s)"] * 2 + ["senc((m, s), psk(T, T))"] * 2
    sends += ["T says same(enc(m, s), enc(m, r))", "keyed(enc(m, r), enc(0, r))", "same(enc(m, s), enc(m, u))"]
    sends += ["s", "u", "(exists y. enc(m, y) = enc(m, s))", "(exists x, y. hash(enc(x, y), s) = hash(enc(m, r), s))"]
    sends += ["(same(enc(m, r), enc(m, s)) or same(enc(m, r), enc(0, u)))", "keyed(enc(m, s), enc(1, s))"]
    sends += _ALGEBRAIC.get(use, []) * 2
    if "q" in receives:
        straight = "same(enc(m, r), enc(m, s)) and same(enc(n, q), enc(n, u))"
        sends += [f"(({straight}) or (same(enc(m, r), enc(n, u)) and same(enc(n, q), enc(m, s))))"] * 6
        sends += ["(same(enc(m, r), enc(n, q)) or T says 0)"]
    chosen = [rng.choice(sends) for _ in range(rng.randint(1, 3))]
    checks = rng.random() < 0.5
    chosen += [_valid(rng, f"enc(m, {rng.choice('rss')})", members)] if checks else []
    check = f"assert m in {members}" if checks else ""
    return f"role {name}(T) {{ var m, r, n, q fresh s, u recv {receives} {check} send {', '.join(chosen)} }}"
