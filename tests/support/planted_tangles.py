"""Planted attacks in which variables are bases and exponents of each other's powers.

The roles are written along a run, one session each: a step is kept only if the run can take it.
"""

import random
from collections import Counter

from support.planted_keys import written
from support.raising import Intruder

from sayso.model.terms import GENERATOR, App, Name, Var, app, power, split_power, substitute, tuple_of

_HEAD = "protocol tangles\nuse dh\nconst c\nprivate const a, b, s, k\npredicate p/1\n"
_A, _B, _S, _K = (Name(text, None, "private") for text in "absk")
_C, _OWN, _X, _ANY = Name("c"), Name("i"), Var("x"), Name("_")
_BASES = GENERATOR, GENERATOR, _S, _S, _S, tuple_of([_S, _C]), app("senc", _S, _B), app("hash", _S)


def planted_tangle(seed):
    """The text of a model, and a number of sessions that is enough to break its goal."""
    rng = random.Random(f"tangle {seed}")
    base = rng.choice(_BASES)
    start = power(base, rng.choices((_A, _B), k=rng.choice((1, 1, 2))))
    intruder, rows = Intruder((), [start]), []
    sessions = [_Session(rng, number, base, intruder, rows) for number in range(rng.choice((1, 1, 2, 2, 3)))]
    while sum(len(session.steps) for session in sessions) < 5 + len(sessions):
        rng.choice(sessions).try_step()
    sessions[0].end(Intruder((), [start]))
    roles = [f"role R{number}(A) {{ fresh x {' '.join(each.steps)} }}\n" for number, each in enumerate(sessions)]
    return f"{_HEAD}intruder knows {written(rng, start)}\n{''.join(roles)}", len(sessions)


class _Session:
    def __init__(self, rng, number, base, intruder, rows):
        self.rng, self.base, self.intruder, self.rows = rng, base, intruder, rows
        self.values = {_X: Name(f"x{number}", None, "private")}
        self.steps = []

    def try_step(self):
        kinds = [self.receive, self.send, self.demand, self.compare, self.look_up]
        self.rng.choices(kinds, (4 * (len(self.values) < 4), 5 if self.received() else 0.5, 1.5, 2, 1))[0]()

    def end(self, at_first):
        leaks = [term for term in (*self.intruder.known, *(self.held() for _ in "123")) if not at_first.derives(term)]
        words = [word for term in leaks if (word := self.worded(term, self.rng.random() < 0.3))]
        if words and self.rng.random() < 0.8:
            self.add("secret g: {}", tuple_of(self.rng.sample(words, min(len(words), 3))))
        else:
            self.add("unreachable g")

    def add(self, form, *terms):
        self.steps.append(form.format(*(written(self.rng, term) for term in terms)))

    def received(self):
        return list(self.values)[1:]

    def value(self, term):
        return substitute(term, self.values)

    def some_power(self, least=0):
        exponents = [_A, _B, _X] * 3 + [_C, *self.received()[:1]]
        count = max(least, self.rng.choice((0, 1, 1, 1, 2)))
        return power(self.rng.choice([self.base, *self.received() * 3]), self.rng.choices(exponents, k=count))

    def held(self):
        """A term that the intruder has lately got, perhaps raised."""
        known = list(self.intruder.known)
        exponents = [_OWN, _C, *(term for term in known if not isinstance(term, App)), *known[-1:]]
        term = self.rng.choice([self.rng.choice((GENERATOR, _OWN)), *known, *known[-2:]])
        return power(term, self.rng.choices(exponents, k=self.rng.choice((0, 0, 0, 1))))

    def worded(self, term, with_variables=True):
        """One of the ways for the role to write a value, or None."""
        base, exponents = split_power(term)
        starts = [(var, split_power(self.values[var])) for var in self.received() * with_variables]
        starts = [(var, Counter(own)) for var, (root, own) in starts if root == base]
        starts = [(var, own) for var, own in starts if own <= Counter(exponents)]
        if starts and self.rng.random() < 0.8:
            start, own = self.rng.choice(starts)
            exponents = (Counter(exponents) - own).elements()
        elif isinstance(base, App):
            args = [self.worded(arg, with_variables) for arg in base.args]
            start = app(base.fn, *args) if all(args) else None
        else:
            start = _X if base == self.values[_X] else base if base in (_A, _B, _S, _K, _C, GENERATOR) else None
        words = [self.worded(exponent, with_variables) for exponent in exponents]
        return power(start, words) if start and all(words) else None

    def receive(self):
        message, var = self.held(), Var(f"v{len(self.values)}")
        sealed = isinstance(message, App) and message.fn == "senc" and message.args[1] == _K
        base, exponents = split_power(message.args[0] if sealed else message)
        words = [self.worded(exponent) if self.rng.random() < 0.5 else None for exponent in exponents]
        self.values[var] = power(base, [e for e, word in zip(exponents, words, strict=True) if not word])
        self.add(f"var {var.name} recv {'senc({}, k)' if sealed else '{}'}", power(var, filter(None, words)))

    def send(self):
        term, name = self.some_power(), self.rng.choice((_A, _B, _X, _X))
        forms = term, name, app("senc", term, _K), app("senc", name, self.some_power(1))
        term = self.rng.choices(forms, (6, 1.5, 1.5, 1))[0]
        self.add("send {}", term)
        self.intruder.learn([self.value(term)])

    def demand(self):
        if (word := self.worded(self.held())) and isinstance(word, App):
            self.add("recv {}", word)

    def compare(self):
        one = self.some_power()
        other = self.worded(self.value(one)) if self.rng.random() < 0.6 else self.some_power()
        if other and one != other and self.received():
            self.add(("assert" if self.value(one) == self.value(other) else "deny") + " {} = {}", one, other)

    def look_up(self):
        if self.received():
            row, wanted = self.some_power(), self.rng.choices((_A, _B, _X, _ANY), k=self.rng.choice((1, 1, 2)))
            self.rows.append(Counter(split_power(self.value(row))[1]))
            named = Counter(self.value(exponent) for exponent in wanted if exponent != _ANY)
            is_there = any(named <= exponents and len(wanted) <= exponents.total() for exponents in self.rows)
            self.add(f"insert p({{}}) {'assert' if is_there else 'deny'} p({{}})", row, power(_ANY, wanted))
