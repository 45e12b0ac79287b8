"""Planted attacks that use powers or losses: four random sessions run forwards, and a leak becomes the secret."""

import random
from typing import NamedTuple

from support.raising import Intruder

from sayso.model.show import show
from sayso.model.terms import (
    AGENT,
    EXP,
    GENERATOR,
    XOR,
    App,
    Name,
    Var,
    app,
    power,
    substitute,
    subterms,
    tuple_of,
    variables,
)

_SESSIONS = 4
_AGENTS = Name("alice", AGENT), Name("bob", AGENT)
_A, _B, _X, _Y = (Var(name) for name in "ABxy")
_C = Name("c")
_PRIVATE = [Name(text, None, "private") for text in ("a", "b", "d", "s", "k")]
_S, _K = _PRIVATE[3:]
_BASES = app("hash", _C), tuple_of([_K, _C]), app("senc", _S, _K)
_ORDERS = (_AGENTS, _AGENTS, _AGENTS[::-1])


class _Loss(NamedTuple):
    term: object
    later: bool = False
    role: int | None = None
    """The role whose every session loses it."""

    def text(self, rng):
        return "later " * self.later + f"R{self.role}." * (self.role is not None) + written(rng, self.term)


def planted_powers(seed):
    """The text of a model, and a number of sessions that is enough to break its goal."""
    rng = random.Random(f"planted powers {seed}")
    return _planted(rng, powers=True, losing=rng.random() < 0.3)


def planted_losses(seed):
    return _planted(random.Random(f"planted losses {seed}"), powers=False, losing=True)


def _planted(rng, *, powers, losing):
    """Of a few runs, the one whose leak needs the most sessions. The goal is in the first role."""
    found = []
    while len(found) < 8:
        roles = [_role(rng, powers) for _ in range(rng.randint(2, 4))]
        place = rng.randint(1, len(roles[0]))
        losses = [_loss(rng, roles, place) for _ in range(rng.randint(1, 3) * losing)]
        sessions, told = _run(rng, roles, place, losses, powers)
        if leak := sessions and _hardest_leak(rng, sessions, told, _bound(roles[0][:place]), powers):
            found.append((*leak, roles, place, losses))
    _, secret, roles, place, losses = max(found, key=lambda sample: sample[0])
    texts = [[_step(rng, *step) for step in role] for role in roles]
    despite = " despite " * losing + ", ".join(loss.text(rng) for loss in dict.fromkeys(losses))
    texts[0].insert(place, f"secret g: {written(rng, secret)}{despite}")
    head = "protocol planted\n" + "use dh\n" * powers + "const c\nprivate const a, b, d, s, k\n"
    lines = [f"role R{number}(A, B) {{ fresh x, y {' '.join(steps)} }}\n" for number, steps in enumerate(texts)]
    return head + "".join(lines), _SESSIONS


def written(rng, term):
    """With the exponents and summands in any order."""

    def free(term):
        if not isinstance(term, App):
            return term
        first, *rest = map(free, term.args)
        if term.fn == XOR:
            return app("xor", *rng.sample([first, *rest], len(term.args)))
        if term.fn != EXP:
            return app(term.fn, first, *rest)
        for exponent in rng.sample(rest, len(rest)):
            first = app("exp", first, exponent)
        return first

    return show(free(term))


def _step(rng, verb, term, new):
    return f"var {show(new)} " * (new is not None) + f"{verb} {written(rng, term)}"


def _bound(steps):
    return [new for _, _, new in steps if new]


def _role(rng, powers):
    """Steps as (verb, term, the variable that it binds or None)."""
    steps, received = [], []
    secrets = [*rng.sample(_PRIVATE[:3], 2), _X, _X, _Y, app("sk", _A)]
    keys = [_K, _K, _S, app("psk", _A, _B), *secrets]

    def raised(base):
        return power(base, rng.sample(secrets, rng.choice((1, 1, 1, 2)))) if powers else base

    def wrapped(term):
        if rng.random() < 0.75 * powers:
            return term
        key = rng.choice(keys + received)
        return app("senc", term, raised(rng.choice([GENERATOR, *received])) if rng.random() < 0.5 * powers else key)

    for number in range(rng.choice((1, 1, 2))):
        if rng.random() < 0.75:
            new = Var(f"v{number}")
            steps.append(("recv", wrapped(raised(new) if rng.random() < 0.25 else new), new))
            received.append(new)
        for _ in range(rng.choice((1, 1, 2))):
            bases = [GENERATOR, GENERATOR, _S, rng.choice(_BASES)] if powers else [*secrets[:5], _S]
            term = raised(rng.choice(bases + received * 6))
            if received and rng.random() < (0.1 if powers else 0.4):
                term = rng.choice((app("hash", tuple_of([term, rng.choice(keys)])), app("senc", term, _K)))
            elif received and powers and rng.random() < 0.1:
                term = power(rng.choice(bases), [rng.choice(received), rng.choice(secrets)])
            steps.append(("send", rng.choice(secrets[:5] + received) if rng.random() < 0.15 else wrapped(term), None))
    return steps


def _loss(rng, roles, place):
    if rng.random() < 0.4:
        role = rng.randrange(len(roles))
        return _Loss(rng.choice([_X, _Y, *_bound(roles[role]) * 2]), role=role)
    terms = [_X, _Y, *_PRIVATE, *_bound(roles[0][:place]), app("sk", _A), app("sk", _B), app("psk", _A, _B)]
    return _Loss(rng.choice(terms), later=rng.random() < 0.5)


def _run(rng, roles, place, losses, powers):
    """The values of each session, and what each gave away. No sessions if the first does not get to its goal."""
    cast = [0, *rng.choices(range(len(roles)), k=_SESSIONS - 1)]
    sessions = [
        dict(zip((_A, _B), rng.choice(_ORDERS), strict=True))
        | {var: Name(f"{var.name}{number}", None, "private") for var in (_X, _Y)}
        for number in range(_SESSIONS)
    ]
    intruder, told, done = Intruder(_AGENTS * powers), [{} for _ in cast], [0] * _SESSIONS

    def tell(number, term):
        told[number][value := substitute(term, sessions[number])] = None
        intruder.learn([value])

    def lose(number):
        for term, later, role in losses:
            due = number == 0 and (not later or done[0] >= place) if role is None else role == cast[number]
            if due and all(var in sessions[number] for var in variables(term)):
                tell(number, term)

    for number in range(_SESSIONS):
        lose(number)
    for number in rng.choices(range(_SESSIONS), k=6 * _SESSIONS):
        for verb, term, new in roles[cast[number]][done[number] :][:1]:
            if verb == "send":
                tell(number, term)
            elif (value := _feed(rng, intruder, substitute(term, sessions[number]), new, powers)) is not None:
                sessions[number][new] = value
            else:
                continue
            done[number] += 1
            lose(number)
    return sessions * (done[0] >= place), told


def _feed(rng, intruder, pattern, var, powers):
    """A value for the variable with which the intruder can make the message. It prefers what it saw last."""
    seen = [_C, *intruder.seen()]
    values = sorted(seen, key=lambda term: rng.random() * (1 + seen.index(term)), reverse=True)
    if powers and rng.random() < 0.3:
        exponent = rng.choice([term for term in seen if not isinstance(term, App) and intruder.derives(term)])
        values = [power(value, [exponent]) for value in values[:4]] + values
    small = (value for value in values if sum(1 for _ in subterms(value)) < 9)
    return next((value for value in small if intruder.derives(substitute(pattern, {var: value}))), None)


def _hardest_leak(rng, sessions, told, received, powers):
    """How many other sessions the secret needs, and the secret in the words of the judged session."""
    words = {sessions[0][var]: var for var in (*received * (rng.random() < 0.3), _A, _B, _X, _Y)}

    def worded(term):
        return words.get(term) or (App(term.fn, tuple(map(worded, term.args))) if isinstance(term, App) else term)

    def knowing(left_out):
        terms = [term for number, own in enumerate(told) if number != left_out for term in own]
        return Intruder(_AGENTS * powers, terms)

    whole, start, partial = knowing(None), Intruder(_AGENTS * powers), [knowing(n) for n in range(1, _SESSIONS)]
    foreign = {session[var] for session in sessions[1:] for var in (_X, _Y)}
    leaks = [term for term in whole.known if not start.derives(term) and foreign.isdisjoint(subterms(term))]
    if powers:
        exponents = [_C, *(term for term in leaks if not isinstance(term, App))]
        leaks += [power(term, [rng.choice(exponents)]) for term in leaks if rng.random() < 0.4]
    secrets = [tuple_of(rng.sample(leaks, min(len(leaks), rng.choice((1, 2, 2, 3))))) for _ in range(12 * bool(leaks))]
    scored = [(sum(not other.derives(secret) for other in partial), worded(secret)) for secret in secrets]
    return max(scored, key=lambda pair: pair[0], default=None)
