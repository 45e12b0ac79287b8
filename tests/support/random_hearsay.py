"""Small protocols in which agents and their keys get to a speaker's place in every way."""

HEAD = """protocol speakers
agent alice
dishonest agent eve
private const s
predicate ok/1
predicate holder/2
fact holder(alice, pk(alice))
"""
CHECKS = (
    "",
    "assert {0} = alice",
    "assert {0} = pk(alice)",
    "assert {0} = pk(B)",
    "assert {0} = B",
    "assert {0} = pk(A)",
    "assert holder(B, {0})",
    "assert {0} in [alice]",
    "deny {0} = alice",
    "deny {0} = pk(alice)",
)


def protocol(rng):
    """Some are refused, since a role cannot justify what it sends."""
    nested, about = rng.random() < 0.4, rng.choice(["0", "0", "alice", "pk(alice)", None])

    def assertion(terms):
        hidden = rng.random() < 0.35
        terms = [*terms, *["U"] * 3 * hidden]
        said = f"ok({about or rng.choice(terms)})"
        for _ in range(1 + (nested and rng.random() < 0.8)):
            said = f"{rng.choice(terms)} says {said}"
        if not hidden:
            return said
        return f"exists U. {said}" + rng.choice(["", " and U in [alice]", *(f" and U = {t}" for t in terms[:-3])])

    def hearing():
        terms = ["K", "K", "K", "L", "alice", "pk(B)"]
        checks = " ".join(rng.choice(CHECKS).format(name) for name in ("K", "L"))
        return f"var K, L recv K, L, {assertion(terms)} {checks}"

    own = rng.choice(["alice", "pk(alice)"])
    rows = " ".join(f"insert ok({term})" for term in ("0", "alice", "pk(alice)"))
    lines = [
        rng.choice(["", "", "logic extended"]),
        f"role P(alice) {{ var K recv K assert K = {own} {rows} send {assertion(['K', 'alice'])} }}",
    ]
    if rng.random() < 0.3:
        lines.append(f"role Q(A, B) {{ {hearing()} send {assertion(['A', 'K', 'B'])} }}")
    if rng.random() < 0.3:
        lines.append(f"secret g: {assertion(['alice', 'pk(alice)', 'eve'])}")
    else:
        lines.append(f"role V(A, B) {{ {hearing()} send s }} secret g: s")
    return HEAD + "\n".join(lines)
