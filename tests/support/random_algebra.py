"""Random protocols with `use xor` or with rules that peel: one or two helpers, and a role with a goal."""

import random
import re

from support.algebras import SECRETS, Algebra
from support.differential import is_justified
from support.planted_algebra import plant
from support.random_assertions import weighted
from support.summing import PUBLIC

from sayso.model.terms import Name, Var, substitute, total, variables

_HOLE, _X = Var("hole"), Var("x")


def random_sums(seed):
    """The text of a model."""
    rng = random.Random(f"sums {seed}")
    return _model(Algebra(rng, sums=True, peels=rng.random() < 0.05))


def random_peels(seed):
    rng = random.Random(f"peels {seed}")
    return _model(Algebra(rng, sums=rng.random() < 0.05, peels=True))


def _model(algebra):
    """Half are planted attacks with one secret put for another, which leaves an attack or a near miss."""
    rng = algebra.rng
    if rng.random() < 0.5:
        return _Writer(algebra).model()
    text, _ = plant(algebra, authors=(1, 2, 2))
    start = rng.choice([found.start() for found in re.finditer(r"\b[absk]\b", text)][len(SECRETS) :] or [None])
    slipped = text if start is None else text[:start] + rng.choice("absk") + text[start + 1 :]
    return slipped if is_justified(slipped) else text


class _Writer:
    """All roles fill the holes of a few shared shapes, so that their terms often meet."""

    def __init__(self, algebra):
        self.algebra, self.rng = algebra, algebra.rng
        self.names = self.rng.sample(SECRETS[:3], 2)
        self.use = weighted(self.rng, {"known": 6, "key": 2, "row": 2, "event": 2, "certified": 1, "equal": 2.5})
        self.use = "layers" if self.rng.random() < (0.3 if algebra.rules else 0.08) else self.use
        self.shapes = [self.shape() for _ in range(self.rng.choice((1, 2)))]

    def shape(self):
        while True:
            atoms = [*self.names, SECRETS[3], _HOLE, _HOLE]
            term = self.algebra.fitting(_HOLE, atoms[:3]) if self.algebra.rules else self.algebra.term(atoms)
            if term != _HOLE and _HOLE in variables(term):
                return term

    def term(self, *received):
        """A shape around the variables, or around names if there are none."""
        rng, algebra = self.rng, self.algebra
        names = [*self.names, _X, PUBLIC]
        core = Var(rng.choice(received)) if received else rng.choice(names)
        atoms = [*names, *map(Var, received)]
        if rng.random() < 0.4:
            other = algebra.term(atoms, 1)
            core = total([core, other]) if algebra.sums else algebra.fitting(core, atoms)
        term = substitute(rng.choice(self.shapes), {_HOLE: core}) if rng.random() < 0.75 else core
        if algebra.sums and rng.random() < 0.3:
            term = total([term, algebra.term(atoms, 1)])
        return term

    def text(self, *received):
        return self.algebra.text(self.term(*received))

    def send(self, *received):
        text = self.text(*received)
        return f"knows {text} " * ("pry(" in text) + f"send {text}"

    def receive(self, name):
        sort = ": nonce" * (self.rng.random() < 0.12)
        pattern = self.term(name)
        plain = self.rng.random() < 0.55 or Var(name) not in variables(pattern)
        return f"var {name}{sort} recv {name if plain else self.algebra.text(pattern)}"

    def model(self):
        drafts = (self.draft() for _ in range(50))
        return next(filter(is_justified, drafts), self.draft())

    def draft(self):
        rng = self.rng
        if self.use == "layers":
            return self.layers()
        roles = [self.helper() for _ in range(rng.choice((1, 1, 2)))]
        roles[-1] += self.support()
        roles.append(f"{self.send()} " * (rng.random() < 0.6) + self.judge())
        logic = "logic extended\n" * (self.use == "certified" and rng.random() < 0.5)
        texts = (f"role R{number}(A) {{ fresh x {steps} }}\n" for number, steps in enumerate(roles))
        return self.algebra.head() + logic + "".join(texts)

    def layers(self):
        """One answer of a helper has to serve for several demands."""
        rng, algebra = self.rng, self.algebra
        shape = rng.choice(self.shapes)
        if algebra.rules:
            result = rng.choice(algebra.rules).result
            keyed = substitute(result, dict.fromkeys(variables(result), SECRETS[3]) | {Var("m"): _HOLE})
            shape = keyed if keyed != _HOLE and rng.random() < 0.8 else shape

        def around(core, layers=(0, 0, 0, 1)):
            for _ in range(rng.choice(layers)):
                core = algebra.layered(core, [PUBLIC, PUBLIC, Name("0"), *self.names[:1]])
            return algebra.text(substitute(shape, {_HOLE: core}))

        answer, (y, z) = around(Var("u")), map(Var, "yz")
        once, late = (
            "deny p(0) insert p(0) " * (rng.random() < 0.7),
            f" send {self.names[0].text}" * (rng.random() < 0.3),
        )
        goals = [
            f"var y, z recv y, z recv {around(y)}, {around(z)} deny y = z unreachable g1",
            f"var y, z recv y recv {around(y)} send x recv z recv {around(z)} deny y = z secret g1: {around(_X)}",
            f"var y recv y recv {around(y)} deny p((y, 1)) insert p((y, 1)) require unique g1: e(0)",
            f"var y recv y recv {around(y)}, {around(y, (1, 2))} secret g1: {around(PUBLIC)}",
            f"send x secret g1: ({around(_X, (0, 1))}, {around(_X, (1, 2))})",
            f"send {algebra.text(algebra.layered(_X, [PUBLIC, *self.names]))} secret g1: {around(_X)}",
            f"secret g1: ({', '.join(around(PUBLIC, (0, 1, 2)) for _ in 'abc')})",
        ]
        helper = f"var u recv u {once}event e(0) " + f"knows {answer} " * ("pry(" in answer) + f"send {answer}{late}"
        return f"{algebra.head()}role R0(A) {{ {helper} }}\nrole R1(A) {{ fresh x {rng.choice(goals)} }}\n"

    def helper(self):
        take, two = self.receive("u"), self.rng.choice(("u, v", "xor(u, v)" if self.algebra.sums else "u, v"))
        forms = {
            f"{self.send()} {self.send()}": 3,
            f"{take} {self.send('u')}": 7,
            f"{self.send()} {take} {self.send('u')}": 2,
            f"{take} {self.send('u')} send {self.rng.choice(('x', 'a', 'b'))}": 1.5,
            f"{take} send u": 1,
            f"{take} deny u = {self.text()} {self.send('u')}": 1,
            f"{take} deny p(0) insert p(0) {self.send('u')}": 1,
            f"var u, v recv {two} {self.send('u', 'v')}": 1,
        }
        return weighted(self.rng, forms)

    def support(self):
        """What a helper does for the judged role to rely on."""
        steps, term = (f"{self.receive('w')} ", self.text("w")) if self.rng.random() < 0.5 else ("", self.text())
        forms = {
            "key": f"send senc(k, {term})",
            "row": f"insert p({term}) send hash(k, 0)",
            "event": f"event e({term}) send hash(k, {self.rng.choice((term, '0'))})",
            "certified": f"send {_ballot(term)}",
        }
        return f" {steps}" + f"knows {term} " * ("pry(" in term) + forms[self.use] if self.use in forms else ""

    def judge(self):
        rng, take = self.rng, self.receive("y")
        mine, other, ground, loose = self.text("y"), self.text("y"), self.text(), self.text("_")
        both = f"var y, z recv y, z assert {self.text('y', 'z')} = {self.text('y', 'z')}"
        require = rng.choice(("require g1", "require g1", "require unique g1"))
        lost = f" despite {rng.choice(('a', 'later b', 'later k', 'R0.x'))}" * (rng.random() < 0.2)
        forms = {
            "known": [
                f"secret g1: {ground}{lost}",
                f"secret g1: {rng.choice(('x', 'a', 'b'))}{lost}",
                f"secret g1: ({ground}, {self.text()}){lost}",
                f"{take} secret g1: {mine}{lost}",
                f"{take} recv {mine} unreachable g1",
                f"{take} deny {mine} = {ground} recv {mine}, {ground} unreachable g1",
                f"{take} recv {mine} send x recv {other} unreachable g1",
            ],
            "key": [f"secret g1: k{lost}", f"{take} recv senc(k, {mine}) secret g1: y{lost}"],
            "row": [
                f"{take} assert p({mine}) unreachable g1",
                f"assert p({loose}) unreachable g1",
                f"{take} assert p({mine}) deny p({ground}) unreachable g1",
                f"recv hash(k, 0) deny p({rng.choice((loose, ground))}) unreachable g1",
                f"{take} recv {mine} deny p(y) insert p(y) recv hash(k, 0) assert p({other}) unreachable g1",
            ],
            "event": [
                f"{take} recv hash(k, {mine}) {require}: e({rng.choice((mine, mine, other, ground, loose))})",
                f"recv hash(k, 0) recv {ground} {require}: e({rng.choice((ground, loose))})",
                f"{take} recv {mine} deny p(y) insert p(y) {require}: e(_)",
            ],
            "certified": [f"{take} recv {_ballot(mine)} unreachable g1", f"secret g1: {_ballot(ground)}"],
            "equal": [
                f"{take} assert {mine} = {rng.choice((ground, other, 'y'))} unreachable g1",
                f"{both} unreachable g1",
                f"{both} deny y = z secret g1: {other}",
                f"{take} if {mine} = {other} {{ secret g1: {ground} }} else {{ {self.send('y')} }}",
            ],
        }
        return rng.choice(forms[self.use])


def _ballot(key):
    return f"exists m, r. senc(m, r) = senc(0, {key}) and m in [0, 1]"
