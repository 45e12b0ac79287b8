"""The terms of a random role with two worlds. A term is a name, or a tuple of a function and its arguments."""

from support.random_assertions import weighted

KEYS = ("k1", "k2")
CONSTANTS = ("0", "1", "s1", "s2", *KEYS, "alice", "bob")
RULES = {
    "box": "function box/2 rule box(m, k), k -> m",
    "lock": "function lock/2 function tag/1 rule lock(tag(x), y), hash(x) -> y",
    "mark": "function mark/2 rule mark(hash(x), y) -> y",
    "twin": "function twin/3 rule twin(x, x, y) -> y",
    "seal": "function seal/2 rule seal(x, y), sk(x) -> y",
}


def text(term):
    return term if isinstance(term, str) else f"{term[0]}({', '.join(map(text, term[1:]))})"


def is_constant(term):
    return term in CONSTANTS if isinstance(term, str) else all(map(is_constant, term[1:]))


class Terms:
    """What one role can write. `kinds` are the functions that the model favours."""

    def __init__(self, rng, params, kinds, sorts):
        self.rng, self.params, self.kinds, self.sorts = rng, params, kinds, sorts
        self.declarations, self.values, self.nonces = [], [], []

    def fresh(self):
        if not self.nonces or (len(self.nonces) < 2 and self.rng.random() < 0.5):
            self.nonces.append(f"n{len(self.declarations)}")
            self.declarations.append(f"fresh {self.nonces[-1]}")
            return self.nonces[-1]
        return self.rng.choice(self.nonces)

    def variable(self, sort=None):
        name = f"x{len(self.declarations)}"
        if self.sorts and self.rng.random() < 0.3:
            sort = self.rng.choice(("nonce", "nonce", "nonce", "key", "agent"))
        self.declarations.append(f"var {name}: {sort}" if sort else f"var {name}")
        self.values.append(name)
        return name

    def atom(self):
        kind = weighted(
            self.rng, {"value": 6 if self.values else 0, "fresh": 1.5, "0": 1, "1": 0.6, "s1": 0.7, "A": 0.3}
        )
        if kind == "value":
            return self.rng.choice(self.values + self.values[-1:])
        return self.fresh() if kind == "fresh" else self.rng.choice(self.params) if kind == "A" else kind

    def difference(self):
        """An `either`."""
        match weighted(self.rng, {"votes": 4, "secrets": 1.5, "atoms": 2.5, "link": 1, "shape": 1, "agents": 0.5}):
            case "votes":
                sides = ["0", "1"]
            case "secrets":
                sides = ["s1", "s2"]
            case "atoms":
                sides = [first := self.atom(), "s2" if (second := self.atom()) == first else second]
            case "link":
                sides = ["s1", self.fresh()]
            case "shape":
                name = self.fresh()
                sides = [name, self.rng.choice((("hash", name), ("senc", name, "k2"), ("pk", name), ("", name, "s1")))]
            case _:
                sides = ["alice", "bob"]
        return ("either", *self.rng.sample(sides, 2))

    def hidden(self, body, differs=False):
        """The body under a function that mostly keeps it from the intruder. With `differs`, under two keys."""
        rng = self.rng
        key = ("either", *rng.sample(KEYS, 2)) if differs else rng.choice(("k1", "k1", "k2"))
        if not differs and self.values and rng.random() < 0.12:
            key = rng.choice(self.values)
        match kind := rng.choice(self.kinds):
            case "aenc":
                owner = ("either", "alice", "bob") if differs else rng.choice(("bob", "bob", *self.params[1:] * 3))
                return kind, ("", body, self.fresh()) if rng.random() < 0.8 else body, ("pk", owner)
            case "sign":
                return kind, ("senc", body, key), rng.choice((("sk", self.params[0]), key))
            case "hash":
                return kind, ("", body, key)
            case "psk":
                return "senc", body, key if differs else ("psk", self.params[0], rng.choice(("bob", *self.params[1:])))
            case "lock":
                return kind, ("tag", key) if rng.random() < 0.6 else self.atom(), body
            case "mark":
                return kind, ("hash", key) if rng.random() < 0.15 else self.atom(), body
            case "twin":
                return kind, self.atom(), rng.choice((key, self.fresh(), self.atom())), body
            case "seal":
                return kind, rng.choice(("bob", self.atom(), *self.params)), body
        return kind, body, key

    def secret(self):
        """A term that differs between the worlds, in a way that seldom shows at once."""
        if self.rng.random() < 0.2 and "either" in text(term := self.hidden(self.padded(self.atom()), differs=True)):
            return term
        return self.hidden(self.padded(self.difference()))

    def padded(self, term):
        if self.rng.random() < 0.35:
            return term
        return ("", *self.rng.sample([term, self.fresh() if self.rng.random() < 0.6 else self.atom()], 2))

    def answer(self):
        match weighted(self.rng, {"atom": 1.5, "hidden": 5, "secret": 1.5, "hash": 0.5, "key": 0.3}):
            case "atom":
                return self.atom()
            case "hidden":
                return self.hidden(self.padded(self.atom()))
            case "secret":
                return self.secret()
            case "hash":
                return "hash", self.padded(self.atom())
        return self.rng.choice((*KEYS, ("hash", "k1"), ("pk", "k1")))

    def pattern(self, term, top=True):
        """A pattern that the role can read, and that the term of another role is likely to fit."""
        rng = self.rng
        if is_constant(term) and rng.random() < 0.25:
            return self._one(term)
        if isinstance(term, str) or (not top and rng.random() < 0.15):
            return rng.choice(self.values) if self.values and rng.random() < 0.1 else self.variable()
        match term:
            case ("", left, right):
                return "", self.pattern(left, False), self.pattern(right, False)
            case ("senc" | "box" | "sign", body, key) if is_constant(key):
                return term[0], self.pattern(body, False), self._one(key)
            case ("aenc", body, _):
                return "aenc", self.pattern(body, False), ("pk", self.params[0])
            case ("lock", ("tag", key), body) if is_constant(key):
                return "lock", ("tag", self._one(key)), self.pattern(body, False)
        return self.variable()

    def _one(self, term):
        """Mostly one world's value of a constant term."""
        if term[0] == "psk" and self.params[0] not in term:
            return "k1"
        return self.rng.choice(term[1:]) if term[0] == "either" and self.rng.random() < 0.7 else term
