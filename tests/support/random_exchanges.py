"""Random key exchanges of two messages and a confirmation, with or without powers, whose goals may lose keys."""

import random

from support.random_assertions import weighted


def random_exchange(seed):
    """The text of a model with `use dh`."""
    return _exchange(random.Random(f"exchange {seed}"), powers=True)


def random_transport(seed):
    """The same with nonces under long-term keys, and no powers."""
    return _exchange(random.Random(f"transport {seed}"), powers=False)


def _exchange(rng, *, powers):
    out, back = (_wrapping(rng, *ends, powers) for ends in ("AB", "BA"))
    mine, theirs = ("exp(g, x)", "exp(g, y)") if powers else "xy"
    keys = _keys(rng, powers)
    sort = "" if powers or rng.random() < 0.4 else ": nonce"
    initiator = [f"fresh x var Y{sort} event sent(A, B, {mine}) send {out.format(mine, 0)}"]
    responder = [f"fresh y var X{sort} recv {out.format('X', 0)} let k = {keys[1]} event keyed(B, A, k)"]
    initiator.append(f"recv {back.format('Y', mine)} let k = {keys[0]}")
    responder.append(f"send {back.format(theirs, 'X')}")
    if rng.random() < 0.5:
        responder.append("send senc(1, k)")
        initiator.append("recv senc(1, k)")
    if rng.random() < 0.3:
        initiator.append("event done(A, B, k) send senc(2, k)")
        responder.append("recv senc(2, k)")
    if rng.random() < 0.6:
        steps, names, events = initiator, "ABxY", ["keyed(B, A, k)", "keyed(B, _, k)", "keyed(B, A, _)"]
    else:
        steps, names = responder, "BAyX"
        events = ["sent(A, B, X)", "sent(A, _, _)", *["done(A, B, k)"] * ("recv senc(2, k)" in responder)]
    steps.insert(0, "deny A = B " * (rng.random() < 0.4))
    kind = weighted(rng, {"secret g1: k": 6, "require g1: {}": 2.5, "require unique g1: {}": 1, "forged": 1})
    goal = "recv hash(3, k) unreachable g1" if kind == "forged" else kind.format(rng.choice(events))
    if not powers or rng.random() < 0.8:
        goal += f" despite {', '.join(_losses(rng, *names, later=kind.startswith('secret')))}"
    steps.append(
        weighted(rng, {"{}": 8, "if A = B {{ send 0 }} else {{ {} }}": 1, "if A = B {{ {} }}": 0.5}).format(goal)
    )
    head = "protocol exchange\n" + "use dh\n" * powers
    return f"{head}role I(A, B) {{ {' '.join(initiator)} }}\nrole R(B, A) {{ {' '.join(responder)} }}\n"


def _wrapping(rng, sender, recipient, powers):
    """A message with holes for the sender's share and for the one that it answers."""
    forms = {
        "{0}": 3 * powers,
        f"sign({{0}}, sk({sender}))": 1.5 * powers,
        f"sign(({recipient}, {{0}}, {{1}}), sk({sender}))": 4 * powers + 0.5,
        f"senc(({sender}, {{0}}, {{1}}), psk(A, B))": 2,
        f"senc({{0}}, psk({sender}, {recipient}))": 1,
        f"aenc(({sender}, {{0}}, {{1}}), pk({recipient}))": 3 - 2.5 * powers,
        f"sign(aenc(({sender}, {{0}}), pk({recipient})), sk({sender}))": 2 * (not powers),
    }
    return weighted(rng, forms)


def _keys(rng, powers):
    """The session key, as the initiator and as the responder writes it."""
    shared = ("psk(A, B)", "psk(A, B)")
    if powers:
        statics = [("exp(exp(g, sk(B)), x)", "exp(X, sk(B))"), ("exp(Y, sk(A))", "exp(exp(g, sk(A)), y)")]
        statics += [("exp(exp(g, sk(B)), sk(A))", "exp(exp(g, sk(A)), sk(B))"), shared]
        parts = [("exp(Y, x)", "exp(X, y)")] * (rng.random() < 0.7)
        parts += rng.sample(statics, rng.choice((0, 0, 1, 1, 2)) if parts else rng.choice((1, 2)))
    else:
        parts = rng.sample([("x", "X"), ("Y", "y")], rng.choice((1, 2))) + [shared] * (rng.random() < 0.2)
    form = "{}" if len(parts) == 1 and rng.random() < 0.4 else "hash({})"
    return [form.format(", ".join(side)) for side in zip(*parts, strict=True)]


def _losses(rng, actor, peer, own, received, *, later):
    other = "R" if actor == "A" else "I"
    losses = {
        f"sk({actor})": 3,
        f"sk({peer})": 3,
        "psk(A, B)": 2,
        "psk(B, A)": 0.5,
        own: 2,
        received: 0.5,
        "hash(k)": 0.2,
    }
    if later:
        losses |= {f"later {term}": weight * 0.8 for term, weight in losses.items()}
    losses |= {"I.x": 1.5, "R.y": 1.5, f"{other}.k": 1.5, "R.X": 0.5, "I.Y": 0.5}
    return dict.fromkeys(weighted(rng, losses) for _ in range(rng.choice((1, 2, 2, 3))))
