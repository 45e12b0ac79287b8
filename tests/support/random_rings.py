"""Random protocols with `or` in what is sent, received, tested and kept secret."""

import random

from support.disjunctions import Claims
from support.random_assertions import weighted

_DECLARATIONS = "private const k, j, s\nagent a, b\ndishonest agent e\npredicate ok/1\npredicate seen/1\n"


class Rings:
    """Writes roles that share one kind of claim. `plans` gathers what they have claimed about constants alone."""

    def __init__(self, rng, *, vague=False):
        """`vague` roles send one claim, which has a decoy."""
        self.rng = rng
        self.claims = Claims(rng, ["a", rng.choice("bbe"), "pk(j)"])
        self.use = weighted(rng, {"": 12, "dh": 1, "xor": 1})
        self.logic = rng.choice(("core", "extended"))
        if vague:
            self.claims.odd = rng.choice((0, 0.1, 0.3))
        self.plans, self.vague = [], vague
        self.favourite = self._scope([], []).world() | {"r": "k"}
        self.favourite_plan = self.claims.plan(self.favourite)

    def head(self):
        return f"protocol rings\nlogic {self.logic}\n" + f"use {self.use}\n" * bool(self.use) + _DECLARATIONS

    def _scope(self, own, received):
        claims, rng = self.claims, self.rng
        odd = {"": [], "dh": ["exp(g, k)"], "xor": ["xor(k, j)"]}[self.use]
        odd += [f"exp({v}, j)" if self.use == "dh" else f"xor({v}, k)" for v in received if self.use]
        claims.votes = ["0", "1", *received * 2, *["c"] * 2 * ("c" in own), *["s"] * (rng.random() < 0.1)]
        claims.keys = ["k", "j", *["d"] * 2 * ("d" in own), *odd]
        claims.keys += [rng.choice((v, f"hash({v}, k)")) for v in received if rng.random() < 0.35]
        claims.loose = [*received, *(term for term in odd if rng.random() < 0.5)]
        return claims

    def steps(self):
        """The steps of a role, and the (plan, world) pairs behind what it sends."""
        rng, steps, plans = self.rng, [], []
        own = [name for name, chance in (("d", 0.4), ("c", 0.1)) if rng.random() < chance]
        received = rng.choice(([], [], ["v"], ["v"], ["v"], ["v"], ["v", "w"]))
        steps += [{"d": "fresh d: key", "c": "choose c in [0, 1]"}[name] for name in own]
        if rng.random() < 0.3:
            steps.append(f"send {self._scope(own, []).term(rng.choice((None, self.favourite)))}")
        for name in received:
            pattern = weighted(rng, {name: 10, f"senc({name}, k)": 1, f"aenc({name}, pk(j))": 0.5})
            steps.append(f"var {name}{': key' * (rng.random() < 0.08)} recv {pattern}")
        claims = self._scope(own, received)
        if received and rng.random() < 0.35:
            steps.append(f"{rng.choice(('assert', 'deny', 'deny'))} {self.test(received)}")
        if self.plans and rng.random() < 0.15:
            steps.append(f"recv {claims.goal(self.plans)}")
        for _ in range(1 if self.vague else rng.choice((1, 1, 2, 2))):
            world = weighted(rng, {0: 5, 1: 2, 2: 1.5})
            world = (self.favourite, claims.near(self.favourite), claims.world())[world]
            usual = world is self.favourite and rng.random() < 0.75
            plans.append((self.favourite_plan if usual else claims.plan(world), world))
            claim = claims.claim(*plans[-1], rng.choice((0, 1, 1, 1, 1, 1, 2, 2)[self.vague :]))
            steps.append(f"insert ok({world['r']}) " * ("ok(" in claim) + f"send {claim}")
        if rng.random() < 0.3:
            leak = f"send {rng.choice([*claims.keys, 'j', claims.term()])}"
            other = f" else {{ send {claims.term()} }}" * (rng.random() < 0.4)
            steps.append(f"if {self.test(received)} {{ {leak} }}{other}" if received and rng.random() < 0.6 else leak)
        if received and rng.random() < 0.12:
            steps.append(f"insert seen({received[0]})")
        fixed = {"0", "1", "k", "j", "s", "exp(g, k)", "xor(k, j)"}
        self.plans += [(plan, world) for plan, world in plans if fixed.issuperset(world.values())]
        return steps, plans

    def test(self, received, depth=2):
        rng, claims = self.rng, self.claims
        if depth and rng.random() < 0.35 * depth:
            sides = (self.test(received, depth - 1) for _ in range(2))
            return "(" + rng.choice((" or ", " or ", " and ")).join(sides) + ")"
        name = rng.choice(received)
        value = rng.choice(("0", "1", received[-1], claims.term(self.favourite), claims.term(), "j"))
        return weighted(rng, {f"{name} = {value}": 6, f"{name} in [0, {rng.choice('12')}]": 1.5, f"seen({name})": 1})

    def public_goal(self):
        """A formula about constants alone."""
        return self._scope([], []).goal(self.plans or [(self.favourite_plan, self.favourite)])


def role_text(number, steps):
    return f"role R{number}(a) {{\n" + "".join(f"    {step}\n" for step in steps) + "}\n"


def random_rings(seed):
    """The text of a model."""
    rng = random.Random(f"rings {seed}")
    rings = Rings(rng)
    others = [rings.steps()[0] for _ in range(rng.choice((0, 0, 1, 1)))]
    (steps, plans), claims, ending = rings.steps(), rings.claims, ""
    goal = claims.goal(plans + rings.plans)
    loss = f" despite {rng.choice(('j', 'k', 'later j', 'sk(b)', claims.keys[-1]))}" * (rng.random() < 0.15)
    match weighted(rng, {"secret": 5, "global": 3, "unreachable": 2, "require": 1.5}):
        case "secret":
            steps.append(f"secret g: {goal}{loss}")
        case "global":
            ending = f"secret g: {rings.public_goal()}\n"
        case "unreachable":
            steps.append(f"recv {goal} unreachable g{loss.replace('later ', '')}")
        case "require":
            plan = plans[0][0]
            first = next(place for place, step in enumerate(steps) if "send (" in step or "send a says" in step)
            steps.insert(first, f"event made({plan[0][2]})")
            rings.public_goal()
            wanted = [(plan[0][0], "=", "u"), *rings.favourite_plan[1:]]
            check = claims.claim(wanted, rings.favourite, rng.choice((1, 1, 2)))
            others.append([f"var u recv u, {check}", f"require {'unique ' * (rng.random() < 0.2)}g: made(u)"])
    return rings.head() + "".join(role_text(*role) for role in enumerate([*others, steps])) + ending
