"""Random protocols in which the goal turns on who has said something."""

import random

_HEADER = "protocol speakers\nagent alice, bob\ndishonest agent eve\nprivate const s, k\n"
_STATEMENTS = (
    "0 = 0",
    "1 in [0, 1]",
    "hash(0, 1, A) = hash(0, 1, A)",
    "(0, 1, A) = (0, (1, A))",
    "exists x. senc(x, k) = senc(s, k)",
)


def random_speakers(seed):
    """The text of a model."""
    rng = random.Random(seed)
    statement, actor = rng.choice(_STATEMENTS), rng.choice(("alice", "alice", "A"))
    signer = rng.choice((actor, actor, actor, f"pk({actor})", "pk(k)"))
    expected = rng.choice(("alice", "alice", "alice", "A", "A", "pk(alice)", "bob", "eve", "pk(k)"))
    said = f"{signer} says ({statement.replace('A', actor)})"
    heard = f"{expected} says ({statement})"
    roles = [f"role Signer({actor}) {{ send {said} }}"]
    if rng.random() < 0.3:
        vouch = rng.choice(("{}", "if A = alice {{ {} }}", "if A = alice {{ send 0 }} else {{ {} }}"))
        roles.append(f"role Witness(bob, A) {{ recv {heard} {vouch.format(f'send bob says {heard}')} }}")
        heard = f"bob says {heard}"
    ending = rng.choice(
        (
            f"recv {heard} send s secret g: s",
            f"recv {heard} unreachable g",
            f"secret g: {heard}",
            f"recv {heard} assert {heard} if A = alice {{ send s }} secret g: s",
            f"recv exists U. U says ({statement}) and U = {expected} unreachable g",
        )
    )
    roles.append(f"role Judge(J, A) {{ {ending} }}")
    return "\n".join([f"{_HEADER}logic {rng.choice(('core', 'extended'))}", *roles, ""])
