"""Random terms with sums, and random rules that peel with terms that fit them."""

from support.planted_keys import written
from support.random_assertions import weighted
from support.summing import PUBLIC, Rewrite

from sayso.model.terms import GENERATOR, PAIR, ZERO, App, Name, Var, app, power, substitute, subterms, total, variables

SECRETS = A, B, S, K = tuple(Name(text, None, "private") for text in "absk")
OWN = Name("i"), Name("j")
_M, _K, _B = (Var(name) for name in ("m", "n", "r"))
_BLIND = app("blind", _M, _B)
_UNBLIND = Rewrite(app("sign", _BLIND, _K), (_B,), app("sign", _M, _K))
_RULES = (
    *[(Rewrite(_BLIND, (_B,), _M), _UNBLIND)] * 3,
    (_UNBLIND,),
    (Rewrite(app("box", app(PAIR, _B, _M), _K), (_K,), _M),),
    (Rewrite(app("box", app("blind", _M, _K), _K), (), _M),),
    (Rewrite(app("pry", _BLIND, _K), (_B,), app("pry", _M, _K)),),
    (Rewrite(app("senc", app(PAIR, _M, _B), _K), (), app("senc", _M, _K)),),
    (_UNBLIND, Rewrite(app("sign", app("box", _B, _M), _K), (), app("sign", _M, _K))),
)


class Algebra:
    def __init__(self, rng, *, sums, peels):
        self.rng, self.sums, self.rules = rng, sums, ()
        self.powers = rng.random() < 0.15
        if peels:
            self.rules = (
                rng.choice(_RULES) if rng.random() < 0.5 else [self._rule() for _ in range(rng.choice((1, 1, 2)))]
            )

    def head(self):
        lines = ["use xor"] * self.sums + ["use dh"] * self.powers
        lines += ["const c", "private const a, b, s, k", "predicate p/1"]
        lines += ["function blind/2", "function box/2", "private function pry/2"] * bool(self.rules)
        for major, keys, result in self.rules:
            lines.append(f"rule {', '.join(map(self.text, (major, *keys)))} -> {self.text(result)}")
        return "protocol algebra\n" + "".join(f"{line}\n" for line in lines)

    def text(self, term):
        return written(self.rng, term)

    def _rule(self):
        rng = self.rng
        levels = rng.choice((2, 2, 2, 3))
        depth, major, result = rng.randrange(levels), _M, _M
        for level in reversed(range(levels)):
            inner = level > 0
            fn = weighted(rng, {"box": 4, "blind": 3, "pry": 1, "sign": 1, "senc": 1, "hash": inner, PAIR: 2 * inner})
            beside = rng.choice((_K, _K, _K, _B, _B, _B, Var(f"o{level}"), PUBLIC, app("hash", _K), _M))
            order = rng.choice((1, 1, 1, -1))
            major, wrapped = (App(fn, (t,) if fn == "hash" else (t, beside)[::order]) for t in (major, result))
            result = wrapped if level < depth else result
        keys = [var for var in variables(major) if rng.random() < (0.05 if var == _M else 0.45)]
        return Rewrite(major, tuple(app("hash", key) if rng.random() < 0.1 else key for key in keys), result)

    def term(self, atoms, depth=2):
        """A term that a role might write."""
        rng = self.rng
        if not depth or rng.random() < (0.1 if depth > 1 else 0.65):
            return rng.choice(atoms)
        one, other = self.term(atoms, depth - 1), self.term(atoms, depth - 1)
        forms = {"sum": 7 * self.sums, "rule": 8 * bool(self.rules), "power": 2 * self.powers}
        match weighted(rng, forms | {"hash": 2, "sealed": 2, "senc": 1, PAIR: 0.7}):
            case "sum":
                return total([one, other, *rng.choices(atoms, k=rng.choice((0, 0, 1)))])
            case "rule":
                return self.fitting(one, atoms)
            case "power":
                return power(rng.choice((GENERATOR, one)), [other])
            case "hash":
                return app("hash", one)
            case "sealed":
                return app("senc", one, K)
            case fn:
                return app(fn, one, other)

    def fitting(self, core, atoms):
        """An instance of a rule's result, or of a part of its first term."""
        major, _, result = self.rng.choice(self.rules)
        shape = self.rng.choice([part for part in (*subterms(major), result, result) if isinstance(part, App)])
        values = {var: self.rng.choice(atoms) for var in variables(major)}
        return substitute(shape, values | {_M: core} | {_K: K} if self.rng.random() < 0.7 else values | {_M: core})

    def layered(self, core, atoms):
        """The core in a layer that a rule may peel off or, without rules, with a summand."""
        if not self.rules:
            return total([core, self.rng.choice(atoms)])
        major = self.rng.choice(self.rules).major
        layers = [part for part in subterms(major) if isinstance(part, App) and _M in variables(part)]
        values = {var: self.rng.choice(atoms) for var in variables(major)}
        return substitute(self.rng.choice([*layers[1:], layers[-1]]), values | {_M: core})

    def offer(self, intruder):
        """A term that the intruder can derive. It prefers what it got last."""
        rng, known = self.rng, list(intruder.known)
        pool = [*known, *known[-3:] * 2, PUBLIC, rng.choice(OWN)]
        term = rng.choice(pool)
        if self.sums and rng.random() < 0.6:
            term = total([term, *rng.choices(pool, k=rng.choice((1, 1, 2, 3)))]) if rng.random() < 0.95 else ZERO
        for _ in range(rng.choice((0, 1, 1, 2, 3)) * bool(self.rules)):
            layered = self.layered(term, (PUBLIC, PUBLIC, *OWN, *pool[-4:]))
            term = layered if intruder.derives(layered) else term
        if rng.random() < 0.15:
            other = rng.choice(pool)
            term = rng.choice([app("hash", term), app(PAIR, term, other), *[power(term, [other])] * 3 * self.powers])
        return term
