"""Random protocols with `use dh` and no plan: several variables are bases and exponents of each other's powers."""

import random

from support.random_assertions import weighted
from support.random_powers import raised

_HEAD = "protocol tangles\nuse dh\nconst c\nprivate const a, b, s, k\npredicate p/1\n"


def random_tangle(seed):
    """The text of a model."""
    rng = random.Random(f"tangle {seed}")
    base = rng.choice(("g", "g", "s", "s", "(s, c)", "senc(s, b)", "hash(s)"))
    start = f"intruder knows {raised(base, rng.choice(('a', 'ab', 'ab', 'aa', 'b')))}\n"
    roles = [_Role(rng, base).steps(rng.randint(1, 3)) for _ in range(rng.choice((0, 0, 1)))]
    judged = _Role(rng, base)
    roles.append(f"{judged.steps(rng.randint(2, 5 - len(roles)))} {judged.goal()}")
    return _HEAD + start + "".join(f"role R{number}(A) {{ fresh x {steps} }}\n" for number, steps in enumerate(roles))


class _Role:
    def __init__(self, rng, base):
        self.rng = rng
        self.base = base
        self.received = []

    def power(self, base=None, least=0):
        rng = self.rng
        exponents = [*"aaabbbxc", *self.received[:1]]
        count = max(least, rng.choice((0, 1, 1, 1, 2)))
        return raised(base or rng.choice([self.base, *self.received * 2]), rng.choices(exponents, k=count))

    def steps(self, count):
        return " ".join([self.receive(), *(self.step() for _ in range(count))])

    def receive(self):
        name = f"v{len(self.received)}"
        forms = {self.power(name): 5, name: 3, f"senc({self.power(name)}, k)": len(self.received)}
        forms[self.power(f"({name}, c)", 1)] = 0.4
        self.received.append(name)
        return f"var {name} recv {weighted(self.rng, forms)}"

    def step(self):
        rng, one, other = self.rng, self.power(), self.power(least=1)
        if len(self.received) < 3 and rng.random() < 0.25:
            return self.receive()
        forms = {
            f"send {one}": 6,
            f"send {rng.choice('abx')}": 2,
            f"send senc({one}, k)": 1.5,
            f"send senc({rng.choice('abxs')}, {other})": 1,
            f"recv {one}": 1.5,
            f"assert {one} = {other}": 1,
            f"deny {one} = {other}": 1,
            f"insert p({one})": 1,
            f"insert p({one}) deny p({self.power('_', 1)})": 0.5,
            f"insert p({one}) deny p(exp({self.power('_')}, _))": 0.3,
            f"insert p({one}) assert p({self.power('_', 1)})": 0.5,
        }
        return weighted(rng, forms)

    def goal(self):
        ground = self.power(self.base)
        forms = {
            f"secret g1: {ground}": 3,
            f"secret g1: ({ground}, {self.power(self.base, 1)})": 2,
            f"recv {self.power(least=1)} secret g1: {ground}": 1.5,
            "secret g1: s": 1.5,
            f"recv {self.power(least=1)}, {self.power(least=1)} unreachable g1": 2,
            f"event e({self.power()}) require g1: e({self.power(self.rng.choice(('_', None)), 1)})": 1,
        }
        return weighted(self.rng, forms)
