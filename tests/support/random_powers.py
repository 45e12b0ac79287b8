"""Random protocols with `use dh`: helpers that each move one power a step, and a role whose goal rests on a power.

All draw on one base and a few exponents, written in any order, so many terms are equal by the equation alone.
"""

import random

from support.random_assertions import weighted

_HEAD = "protocol powers\nuse dh\nconst c\nprivate const a, b, d, s, k, t\npredicate p/1\n"


def random_powers(seed):
    """The text of a model."""
    writer = _Writer(random.Random(f"powers {seed}"))
    return writer.model()


def raised(base, exponents):
    for exponent in exponents:
        base = f"exp({base}, {exponent})"
    return base


class _Writer:
    def __init__(self, rng):
        self.rng = rng
        self.base = weighted(rng, {"g": 5, "hash(c)": 1, "s": 2})
        self.exponents = list(weighted(rng, {"ab": 4, "aab": 1, "abd": 3, "ac": 1, "abc": 2}))
        self.use = weighted(rng, {"known": 5, "key": 3, "row": 2.5, "event": 2.5, "certified": 1.5, "equal": 3})

    def model(self):
        rng = self.rng
        first, *rest = reversed(self.exponents)
        opening = self.target() if self.base == "s" and rng.random() < 0.3 else raised(self.base, [first])
        roles = [self.helper(exponent) for exponent in rest[: rng.choice((1, 2, 2, 2))]]
        roles += [self.helper(rng.choice(self.exponents))] * (len(roles) < 2 and rng.random() < 0.3)
        own = ""
        if rng.random() < 0.7:
            own = f"send {opening} "
        else:
            roles[0] = f"send {opening} {roles[0]}"
        if support := self.support():
            roles[-1] = rng.choice((f"{roles[-1]} {support}", f"{support} {roles[-1]}"))
        roles.append(own + self.judge())
        if rng.random() < 0.5:
            roles[-2:] = [f"{roles[-2]} {roles[-1]}"]
        logic = "logic extended\n" * (self.use == "certified" and rng.random() < 0.5)
        return _HEAD + logic + "".join(f"role R{number}(A) {{ {steps} }}\n" for number, steps in enumerate(roles))

    def target(self, base=None, drop=0):
        """The base with all its exponents but `drop`, now and then with one too many or too few."""
        exponents = list(self.exponents)
        if self.rng.random() < 0.2:
            self.rng.shuffle(exponents)
        slip = weighted(self.rng, {"none": 24, "more": 1, "fewer": 1})
        exponents += [self.rng.choice("abc")] * (slip == "more")
        return raised(base or self.base, exponents[drop + (slip == "fewer") :])

    def open_target(self, name):
        """Steps that bind a variable, and a power of it that the intruder may be able to make the target."""
        sort = ": nonce" * (self.rng.random() < 0.05)
        if self.rng.random() < 0.15:
            return f"var {name}{sort} recv {name} ", raised(self.base, [name, *self.exponents[1:]])
        return f"var {name}{sort} recv {name} ", self.target(name, drop=1)

    def some_target(self, name):
        return self.open_target(name) if self.rng.random() < 0.45 else ("", self.target())

    def helper(self, exponent):
        rng, name = self.rng, f"Z{self.rng.randrange(10**4)}"
        other, blind = rng.choice(self.exponents), f"r{name}"
        power, take = f"exp({name}, {exponent})", f"var {name} recv {name}"
        forms = {
            f"{take} send {power}": 7,
            f"{take} send exp({power}, {other})": 1,
            f"{take} send exp({power}, {other}) send {other}": 1,
            f"fresh {blind} {take} send exp({power}, {blind}) send {blind}": 2,
            f"fresh {blind} {take} send exp({power}, {blind}) recv exp({name}, {blind}) send {blind}": 0.5,
            f"fresh {blind} send exp({self.base}, {blind}) var {name} recv exp({name}, {blind}) send {power}": 1.5,
            f"{take} send senc({exponent}, exp({name}, {other}))": 1.5,
            f"{take} deny {name} = {raised(self.base, self.exponents[-1:])} send {power}": 1.5,
            f"{take} deny p(0) insert p(0) send {power}": 0.7,
            f"{take} send hash({power})": 0.7,
            f"{take} send exp(exp({self.base}, {exponent}), {name})": 0.7,
            f"{take} send senc({power}, t) var W{name} recv senc(exp(W{name}, {other}), t) send W{name}": 1,
            f"var {name} recv {power} send {name}": 1.5,
            f"send sign(exp({self.base}, {other}), k) var {name} recv sign({name}, k) send {power}": 1.5,
            f"send {exponent}": 2,
            f"send exp({self.base}, {exponent})": 0.7,
        }
        return weighted(rng, forms)

    def support(self):
        """What a helper does with the target, for the judged role to rely on."""
        steps, power = self.some_target("U")
        if self.use in ("row", "event") and self.rng.random() < 0.7:
            steps, power = "var U recv U ", raised("U", self.exponents[-2::-1])
        forms = {
            "key": [f"send senc(t, {power})", f"send senc(t, hash({power}))"],
            "row": [f"insert p({power}) send t"] * 3 + [f"insert p({self.target()}) delete p({power}) send t"],
            "event": [f"event e({power}) send hash(k, {power}), hash(k, 0)"],
            "certified": [f"send {_ballot(power)}", f"send exists m. senc(m, t) = senc({power}, t) and m = {power}"],
        }
        return steps + self.rng.choice(forms[self.use]) if self.use in forms else ""

    def judge(self):
        rng, (steps, power) = self.rng, self.some_target("Y")
        target, loose = self.target(), self.target("_", drop=1)
        require = rng.choice(("require g1", "require g1", "require unique g1"))
        forms = {
            "known": [
                *[f"secret g1: {target}"] * 2,
                f"secret g1: ({target}, {self.target(rng.choice(('g', 'c', 'hash(c)')))})",
                f"secret g1: {self.target(drop=1)}",
                f"recv {target} unreachable g1",
                f"fresh x send exp(g, x) {steps}secret g1: exp({power}, x)",
                f"fresh x var Y recv Y send x secret g1: (exp(Y, a), {self.target(f'exp({self.base}, x)')})",
                f"{steps}deny {power} = {target} recv {power} recv {target} unreachable g1",
            ],
            "key": [
                "secret g1: t",
                f"{steps}recv senc(t, {power}) unreachable g1",
                f"{steps}recv senc(t, hash({power})) secret g1: {power}",
            ],
            "row": [
                f"{steps}assert p({power}) unreachable g1",
                f"assert p({loose}) unreachable g1",
                f"var Y assert p({self.target('Y', drop=1)}) secret g1: Y",
                f"{steps}assert p({power}) deny p({target}) unreachable g1",
                f"recv t deny p({loose}) unreachable g1",
                f"recv t {steps}if p({power}) {{ unreachable g1 }} else {{ recv {target} unreachable g2 }}",
            ],
            "event": [
                f"{steps}recv hash(k, {power}) {require}: e({rng.choice((power, target, loose))})",
                f"{steps}recv hash(k, {power}) {require}: e({self.target(drop=1)})",
                f"{steps}recv hash(k, {power}) {require}: e({self.target(rng.choice(('_', 'c')))})",
                f"{steps}recv hash(k, {power}) require unique g1: e({rng.choice((power, loose))})",
                f"recv hash(k, 0) recv {target} {require}: e({rng.choice((target, loose))})",
            ],
            "certified": [
                f"{steps}recv {_ballot(power)} unreachable g1",
                f"secret g1: exists m, r. senc(m, r) = senc(0, {target}) and m = 0",
                f"secret g1: {_ballot(target)}",
                f"secret g1: exists m. senc(m, t) = senc({target}, t)",
            ],
            "equal": [
                f"var Y recv Y assert {self.target('Y', drop=1)} = {target} unreachable g1",
                "var X, Y recv X, Y assert exp(X, a) = exp(Y, b) unreachable g1",
                "var X, Y recv X, Y if exp(X, a) = exp(Y, b) { secret g1: exp(X, a) } else { send exp(X, b) }",
                f"var X, Y recv X, Y deny X = Y assert exp(exp(X, a), Y) = {target} unreachable g1",
                f"var Y recv exp(Y, a) recv exp(Y, b) deny Y = {self.base} unreachable g1",
            ],
        }
        return rng.choice(forms[self.use])


def _ballot(key):
    return f"exists m, r. senc(m, r) = senc(0, {key}) and m in [0, 1]"
