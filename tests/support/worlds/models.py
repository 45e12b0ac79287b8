"""Random models with a privacy goal. One role hides a difference, and the others answer what they are handed.

`plain_worlds` keeps to what DeepSec decides exactly. `sorted_worlds` adds sorts, long-term keys in rules, and tests
with `and` and `or`. `asserted_worlds` adds assertions.
"""

import random
import re

from support.random_assertions import weighted
from support.worlds.claims import FORMS, claim, expected
from support.worlds.terms import RULES, Terms, text

_DECLARATIONS = {
    **RULES,
    "seen": "predicate seen/1",
    "open": "predicate open/1 fact open(0)",
    "ready": "predicate ready/1",
    "intends": "predicate intends/2 fact intends(alice, either(0, 1)), intends(bob, either(1, 0))",
}


def plain_worlds(seed):
    """The text of a model."""
    return _Writer(random.Random(f"plain {seed}")).model()


def sorted_worlds(seed):
    return _Writer(random.Random(f"sorted {seed}"), sorts=True).model()


def asserted_worlds(seed):
    rng = random.Random(f"asserted {seed}")
    return _Writer(rng, sorts=rng.random() < 0.2, forms=rng.sample(list(FORMS), rng.choice((1, 1, 2)))).model()


GENERATORS = {"plain": plain_worlds, "sorted": sorted_worlds, "asserted": asserted_worlds}


class _Writer:
    def __init__(self, rng, sorts=False, forms=()):
        self.rng, self.sorts, self.forms = rng, sorts, forms
        weights = {"senc": 8, "aenc": 3, "sign": 1.5, "hash": 1, "psk": 0.7, "seal": sorts}
        weights |= dict.fromkeys(("box", "lock", "mark", "twin"), 0.7)
        self.kinds = [weighted(rng, weights) for _ in range(2)]
        self.tables, self.choices, self.anonymous, self.peers = (rng.random() < p for p in (0.25, 0.25, 0.25, 0.12))
        self.sent = []

    def model(self):
        rng = self.rng
        roles = [self._voters() if rng.random() < 0.15 else self._source()]
        roles += [self._oracle(name) for name in "QR"[: rng.choice((1, 1, 1, 1, 2))]]
        known = rng.choice(
            ("k2", "s1", "senc(either(0, 1), k1)", "hash(k1)", "either(s1, s2)", "senc(0, k1)", "pk(k1)")
        )
        body = "\n".join([f"intruder knows {known}"] * (rng.random() < 0.15) + roles)
        used = [line for name, line in _DECLARATIONS.items() if re.search(rf"\b{name}\(", body)]
        if "seen(" in body and ("insert seen" not in body or rng.random() < 0.2):
            used.append(f"fact seen({rng.choice(('0', 's1', 'either(0, 1)'))}), seen({rng.choice('01')})")
        head = ["protocol worlds", "agent alice, bob", "private const k1, k2, s1, s2", "privacy alike"]
        return "\n".join([*head, *used, body, ""])

    def _terms(self, actor):
        peer, self.peers = (["B"], False) if self.peers and self.rng.random() < 0.6 else ([], self.peers)
        return Terms(self.rng, [actor, *peer], self.kinds, self.sorts)

    def _role(self, name, terms, steps):
        lines = [" ".join(terms.declarations)] * bool(terms.declarations) + steps
        return f"role {name}({', '.join(terms.params)}) {{\n    " + "\n    ".join(lines) + "\n}"

    def _source(self):
        rng, terms = self.rng, self._terms("alice")
        steps = self._receive(terms) if rng.random() < 0.3 else []
        steps += self._unseen(terms)
        steps.append(self._send(terms, terms.secret, 0.85))
        if rng.random() < 0.3:
            steps += self._stage(terms)
        return self._role("P", terms, steps)

    def _voters(self):
        """Two agents swap their votes, and may wait for each other."""
        rng, terms = self.rng, Terms(self.rng, ["V"], self.kinds, self.sorts)
        terms.declarations.append("var v")
        terms.values.append("v")
        steps = ["assert intends(V, v)", *["delete intends(V, v)"] * (rng.random() < 0.7)]
        if rng.random() < 0.6:
            steps += ["insert ready(V)", "let vote = v", "assert ready(alice) and ready(bob)"]
        self.anonymous = rng.random() < 0.7
        steps.append(self._send(terms, lambda: "v" if rng.random() < 0.3 else terms.hidden(terms.padded("v")), 0.3))
        if rng.random() < 0.25:
            steps.append(self._send(terms, terms.atom, 0))
        return self._role("P", terms, steps)

    def _oracle(self, name):
        terms = self._terms(self.rng.choice(("bob", "bob", "bob", "alice")))
        steps = self._receive(terms) if self.rng.random() < 0.15 else []
        return self._role(name, terms, steps + self._stage(terms))

    def _stage(self, terms):
        """A receive, perhaps a test, and an answer."""
        rng = self.rng
        kind = weighted(rng, {"none": 4, "binding": 0 if self.forms else 3, "compare": 3, "row": 4 * self.tables})
        if kind == "binding":
            steps = [f"recv {(whole := terms.variable())}"]
            before = terms.values[:]
            if isinstance(pattern := terms.pattern(self._template(terms)), str):
                pattern = rng.choice((("senc", pattern, "k1"), ("aenc", pattern, ("pk", terms.params[0]))))
            test = " = ".join(rng.sample([whole, text(pattern)], 2))
        else:
            steps = self._receive(terms) + self._unseen(terms)
            before = terms.values[:]
            test = None if kind == "none" else self._test(terms, kind)
        first = self._send(terms, terms.answer, 0.2)
        if test is None:
            return [*steps, first]
        if rng.random() < 0.3:
            return [*steps, f"{'deny' if kind != 'binding' and rng.random() < 0.4 else 'assert'} {test}", first]
        terms.values = before
        decoy = rng.random() < 0.6
        second = self._send(terms, (lambda: terms.hidden(terms.padded(terms.fresh()))) if decoy else terms.answer, 0.1)
        return [*steps, f"if {test} {{ {first} }} else {{ {second} }}"]

    def _test(self, terms, kind):
        rng = self.rng
        value = rng.choice(terms.values or ["0"])
        if kind == "row":
            return f"seen({value})"
        other = rng.choice(
            [*(v for v in terms.values if v != value), "0", "0", "s1", ("either", "0", "1"), terms.params[-1]]
        )
        test = f"{value} in [0, 1]" if rng.random() < 0.15 else f"{value} = {text(other)}"
        if self.sorts and rng.random() < 0.15:
            return f"{test} {rng.choice(('and', 'or'))} {terms.atom()} = {terms.atom()}"
        return test

    def _template(self, terms):
        if self.sent and self.rng.random() < 0.85:
            return self.rng.choice(self.sent + self.sent[:1])
        return self.rng.choice(("x", "x", ("", "x", "x"), ("senc", "x", "k1"), ("aenc", "x", "x")))

    def _receive(self, terms):
        rng = self.rng
        if self.forms and rng.random() < 0.7:
            return [f"recv {expected(terms, rng.choice(self.forms))}"]
        parts = [terms.pattern(self._template(terms)) for _ in range(1 + (rng.random() < 0.1))]
        return [f"recv {', '.join(map(text, parts))}"]

    def _unseen(self, terms):
        rng, steps = self.rng, []
        if self.choices and rng.random() < 0.6:
            name = f"c{len(terms.values)}"
            steps.append(f"choose {name} in [0, 1]")
            terms.values.append(name)
        if self.tables and rng.random() < 0.75:
            value = text(terms.difference() if rng.random() < 0.25 else terms.atom())
            match weighted(rng, {"insert": 4, "weed": 2, "once": 1.5, "look": 2, "delete": 0.7}):
                case "weed":
                    steps += [f"deny seen({value})", f"insert seen({value})"]
                case "once":
                    steps += ["assert open(0)", "delete open(0)"]
                case "look":
                    steps.append(f"assert seen({terms.variable()})")
                case verb:
                    steps.append(f"{verb} seen({value})")
        return steps

    def _send(self, terms, make, asserts):
        """`asserts` is the chance of an assertion, in a model that has them."""
        rng = self.rng
        verb = "anonymous send" if self.anonymous and rng.random() < 0.7 else "send"
        if self.forms and rng.random() < asserts:
            return f"{verb} {claim(terms, rng.choice(self.forms))}"
        parts = [make(), *([terms.atom()] if rng.random() < 0.1 else [])]
        self.sent += [part for part in parts if not isinstance(part, str)]
        return f"{verb} {', '.join(map(text, parts))}"
