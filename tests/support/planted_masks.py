"""Small planted attacks that are almost linear algebra: masked receives, sums sent on, and one sum as the secret."""

import random

from support.algebras import SECRETS, Algebra
from support.summing import PUBLIC, Adder

from sayso.model.terms import PAIR, Name, Var, app, factors, substitute, subterms, total

_X = Var("x")


def planted_masks(seed):
    """The text of a model, and a number of sessions that is enough to break its goal."""
    rng = random.Random(f"masks {seed}")
    algebra = Algebra(rng, sums=True, peels=False)
    while True:
        roles = [_role(rng) for _ in range(rng.choice((1, 1, 2)))]
        cast = [roles[0], *roles[1:], *rng.choices(roles, k=rng.choice((0, 0, 1)))]
        if secret := _leak(rng, cast):
            break
    texts = [
        " ".join(f"var {new.name} " * bool(new.name) + f"{verb} {algebra.text(term)}" for verb, term, new in role)
        for role in roles
    ]
    texts[0] += f" secret g: {algebra.text(secret)}"
    lines = (f"role R{number}(A) {{ fresh x {text} }}\n" for number, text in enumerate(texts))
    return algebra.head() + "".join(lines), len(cast)


def _role(rng):
    """Steps as (verb, term, the variable that it binds or a nameless one)."""
    steps, received = [], []

    def summands(counts):
        terms = rng.sample([*SECRETS, _X, PUBLIC, *received], rng.choice(counts))
        if rng.random() < 0.3:
            inner = total([*rng.sample([*SECRETS, _X, *received * 3], rng.choice((1, 1, 2)))])
            terms.append(rng.choice((app("hash", inner), app("senc", inner, SECRETS[3]), app(PAIR, inner, PUBLIC))))
        return terms

    for number in range(rng.choice((1, 1, 1, 2))):
        if rng.random() < 0.85:
            steps.append(("recv", total([var := Var(f"v{number}"), *summands((0, 0, 1, 1, 2))]), var))
            received.append(var)
        for _ in range(rng.choice((1, 1, 2))):
            steps.append(("send", total([*received[-1:] * (rng.random() < 0.6), *summands((0, 1, 2, 2))]), Var("")))
    return steps


def _leak(rng, cast):
    """A term that the sessions give away, in the words of the first, or None."""
    intruder, left = Adder(()), [list(role) for role in cast]
    sessions = [{_X: Name(f"x{number}", None, "private")} for number in range(len(cast))]

    def some_sum(chance):
        return total(term for term in (PUBLIC, *intruder.known) if rng.random() < chance)

    while any(left):
        number = rng.choice([number for number, steps in enumerate(left) if steps])
        (verb, term, new), values = left[number].pop(0), sessions[number]
        if verb == "send":
            intruder.learn([substitute(term, values)])
        else:
            values[new] = total([some_sum(0.4), substitute(total([term, new]), values)])
    foreign = {values[_X] for values in sessions[1:]}
    leaks = [*(some_sum(0.6) for _ in range(6)), *(part for term in intruder.known for part in factors(term))]
    leaks = [term for term in leaks if intruder.derives(term) and not Adder(()).derives(term)]
    leaks = [term for term in leaks if foreign.isdisjoint(subterms(term))]
    return substitute(rng.choice(leaks), {sessions[0][_X]: _X}) if leaks else None
