"""Claims with `or`, as text. Each is true by construction: true atoms about hidden values, with decoys beside them."""

import re
from collections import defaultdict

from support.random_assertions import weighted

_SHAPES = {
    "senc({x}, {r})": 8,
    "pk({r})": 5,
    "hash({r})": 4,
    "hash({x}, {r})": 2,
    "aenc({x}, pk({r}))": 1,
    "senc(senc({x}, {r}), {t})": 0.7,
    "senc(({x}, {y}), {r})": 0.7,
    "({x}, hash({r}))": 0.7,
    "sign(hash({x}), {r})": 0.5,
}


class Claims:
    """A *world* gives `x` and `y` a vote each, and `r` and `t` a key each. A *plan* is a list of true atoms.

    One model or question keeps to a few shapes, so that its claims overlap.
    """

    def __init__(self, rng, speakers):
        """The first speaker is one for whom the sender can sign."""
        self.rng, self.speakers = rng, speakers
        self.shapes = [weighted(rng, _SHAPES) for _ in range(rng.choice((1, 2, 2, 3)))]
        self.says, self.rows = rng.choice((0, 0, 0, 0.15, 0.4)), rng.choice((0, 0, 0, 0.3))
        self.odd = rng.choice((0.1, 0.3, 0.7))
        self._decoys = defaultdict(list)
        self.votes, self.keys, self.loose = ["0", "1"], ["k", "j"], []
        """What a world is made of, and received values that may stand for any term."""

    def world(self):
        rng = self.rng
        return {name: rng.choice(self.votes if name in "xy" else self.keys) for name in "xyrt"}

    def near(self, world):
        """The world with a value or two changed."""
        other = self.world()
        return world | {name: other[name] for name in self.rng.sample("xxrryt", 2)}

    def term(self, world=None):
        return self.rng.choice(self.shapes).format(**world or self.world())

    def plan(self, world):
        """Atoms as (left side with a hole for each hidden value, relation, right side)."""
        rng, atoms = self.rng, []
        for number in range(rng.choice((1, 1, 2, 2, 2))):
            shape = self.shapes[(number + (rng.random() < 0.2)) % len(self.shapes)]
            if number and ("{x}" in shape and rng.random() < 0.7):
                shape = shape.replace(*rng.choice((("{x}", "{y}"), ("{r}", "{t}"))))
            atoms.append((shape, "=", shape.format(**world)))
        if "{x}" in atoms[0][0] and rng.random() < 0.7:
            listed = world["x"].isdigit() and rng.random() < 0.25
            atoms.append(("{x}", "in", f"[{world['x']}, {rng.choice('012')}]") if listed else ("{x}", "=", world["x"]))
        if rng.random() < self.rows:
            atoms.append(("ok({r})", "", ""))
        if rng.random() < self.says:
            atoms.append((self.speakers[0], "says", rng.choice(("{x}", "0", world["x"], atoms[0][2]))))
        return list(dict.fromkeys(atoms))

    def claim(self, plan, world, splits):
        """The plan with about that many decoys, each beside an atom or beside the whole."""
        rng, parts, outer = self.rng, [[_written(atom)] for atom in plan], []
        for _ in range(splits):
            place = rng.choice((-1, -1, rng.randrange(len(plan))))
            if not parts[place]:
                continue
            match weighted(rng, {"atom": 10, "two": 1.5, "whole": 1.5, "shuffle": 1.5 * (len(parts) > 1)}):
                case "atom":
                    parts[place].append(self.decoy(plan[place], world))
                    self._decoys[plan[place]].append(parts[place][-1])
                case "two":
                    second = _written(rng.choice(plan)) if rng.random() < 0.5 else self.decoy(rng.choice(plan), world)
                    parts[place].append(f"{self.decoy(plan[place], world)} and {second}")
                case "whole":
                    other = self.near(world)
                    outer.append(self.claim(self.plan(other), other, 0))
                case "shuffle":
                    one, other = rng.sample(range(len(plan)), 2)
                    crossed = [(*plan[i][:2], plan[j][2]) for i, j in ((one, other), (other, one))]
                    if plan[one][1] == plan[other][1] and parts[one] and parts[other]:
                        true = f"{self._either(parts[one])} and {self._either(parts[other])}"
                        parts[one], parts[other] = [true, " and ".join(map(_written, crossed))], []
        body = " and ".join(self._either(sides) for sides in parts if sides)
        if rng.random() < self.says / 2:
            body = f"{self.speakers[0]} says ({body})"
        whole = self._either([closed(body), *outer])
        return f"{self.speakers[0]} says ({whole})" if rng.random() < self.says / 2 else whole

    def decoy(self, atom, world):
        """Mostly the same atom about other values. Otherwise one that is false in an odd way, or unrelated."""
        rng, (left, relation, right) = self.rng, atom
        other = self.world()
        if rng.random() < self.odd:
            loose = rng.choice([*self.loose * 2, self.term(), self.term(world)])
            return rng.choice(
                (
                    *(f"{left if relation == '=' else '{r}'} = {loose}", f"hash({{x}}) = {loose}"),
                    *(f"pk({{r}}) = {loose}", f"senc({{x}}, {{r}}) = {loose}", f"({{x}}, {{y}}) = {loose}"),
                    *(f"{other['x']} = {rng.choice(self.votes)}", f"{loose} = {self.term()}", f"{loose} in [0, 1]"),
                    *("{x} = {r}", "{x} = {y}", "{r} = {t}", "{x} = hash({x})", "{x} = hash({r})", "{r} = hash({x})"),
                    *("hash({x}) in [0, 1]", f"{{x}} in [2, {rng.choice('013')}]", f"{{r}} = {other['x']}"),
                    *(f"(exists z. hash(z) = {loose})", f"(exists z. senc(z, {{r}}) = {loose})"),
                    f"{rng.choice(self.speakers)} says ({{x}} = {other['x']})",
                    *["ok({r})", "ok({x})"] * bool(self.rows),
                )
            )
        match relation:
            case "says":
                return f"{rng.choice(self.speakers[1:])} says {right}"
            case "in":
                return f"{left} in [{rng.choice('123')}, {rng.choice('23')}]"
            case "":
                return rng.choice(("ok({x})", f"ok(pk({other['r']}))", "ok({t})"))
        rights = [left.format(**self.world()) for _ in range(5)] + ["2"] * (left == "{x}")
        different = [term for term in rights if term != right] or rights
        return f"{left} = {rng.choice(self.loose if self.loose and rng.random() < 0.3 else different)}"

    def goal(self, plans):
        """Something that the claims made from these (plan, world) pairs come close to giving away."""
        rng = self.rng
        plan, world = rng.choice(plans)
        match weighted(rng, {"same": 8, "part": 1, "joined": 2, "near": 1, "some": 2, "either": 2, "again": 6}):
            case "part":
                plan = rng.sample(plan, max(1, len(plan) - 1))
            case "joined":
                plan = list(dict.fromkeys([*plan, *rng.choice(plans)[0]]))[:4]
            case "near":
                plan = self.plan(world := self.near(world))
            case "some":
                left, relation, right = plan[-1]
                hidden = ("{t}", relation, right) if relation == "says" else (left, "in", "[0, 1, 2]")
                plan = [*plan[:-1], hidden if left == "{x}" or relation == "says" else (left, relation, right)]
            case "either":
                return self.claim(plan, world, rng.choice((1, 2, 3)))
            case "again":
                return closed(" and ".join(self._either([_written(atom), *self._recalled(atom)]) for atom in plan))
        return self.claim(plan, world, 0)

    def _recalled(self, atom):
        """Most of the decoys that have stood beside the atom, but none with another role's names."""
        foreign = set("cdvw") - set(re.findall(r"\w+", " ".join(self.votes + self.keys)))
        usable = [decoy for decoy in self._decoys[atom] if foreign.isdisjoint(re.findall(r"\w+", decoy))]
        return [decoy for decoy in usable[-3:] if self.rng.random() < 0.85]

    def _either(self, sides):
        sides = self.rng.sample(sides, len(sides))
        if len(sides) == 1:
            return sides[0]
        if len(sides) > 2 and self.rng.random() < 0.5:
            sides[:2] = [self._either(sides[:2])]
        return f"({' or '.join(sides)})"


def _written(atom):
    return " ".join(atom).strip()


def closed(body):
    """Each `{x}` becomes a bound variable."""
    names = list(dict.fromkeys(re.findall(r"\{(\w)\}", body)))
    body = body.replace("{", "").replace("}", "")
    return f"(exists {', '.join(names)}. {body})" if names else f"({body})"
