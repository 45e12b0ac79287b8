"""What can be built and what can be taken apart. The built-in functions are data like a model's own."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Final

from sayso.model.peeling import Peel
from sayso.model.records import dataclass
from sayso.model.terms import AGENT, DISHONEST, EXP, GENERATOR, PAIR, XOR, App, Term, Var, app, match, power, substitute


@dataclass(frozen=True, slots=True)
class Function:
    name: str
    arity: int
    private: bool = False
    """Nobody can apply a private function."""


@dataclass(frozen=True, slots=True)
class Rule:
    """A destructor: from an instance of `major` and of each key, take the argument at index `result`."""

    major: App
    keys: tuple[Term, ...]
    """They use only the variables of `major`."""
    result: int
    unless: tuple[App, ...] = ()
    """The rule does not apply to an instance of one of these patterns, whose variables are their own."""


@dataclass(frozen=True)
class Theory:
    functions: dict[str, Function]
    rules: tuple[Rule, ...]
    peels: tuple[Peel, ...] = ()

    def is_public(self, fn: str) -> bool:
        return fn in self.functions and not self.functions[fn].private

    @property
    def has_powers(self) -> bool:
        """The model says `use dh`."""
        return EXP in self.functions

    @property
    def has_sums(self) -> bool:
        """The model says `use xor`, or is read with `--xor`."""
        return XOR in self.functions

    def openings(self, term: Term) -> Iterator[tuple[tuple[Term, ...], Term]]:
        """Each way to apply a rule to the term as it stands, as (the keys needed, what comes out)."""
        if not isinstance(term, App):
            return
        if term.fn == EXP:
            base, *exponents = term.args
            for index, exponent in enumerate(exponents):
                yield (exponent,), power(base, exponents[:index] + exponents[index + 1 :])
        for rule in self.rules:
            values: dict[Var, Term] = {}
            if match(rule.major, term, values) and not any(match(other, term, {}) for other in rule.unless):
                yield tuple(substitute(key, values) for key in rule.keys), term.args[rule.result]
        for peel in self.peels:
            values = {}
            if match(peel.major, term, values):
                yield tuple(substitute(key, values) for key in peel.keys), substitute(peel.result, values)


_M, _K, _A, _E = Var("m"), Var("k"), Var("A", AGENT), Var("E", DISHONEST)

PAIRING: Final = Theory(
    {PAIR: Function(PAIR, 2)},
    (Rule(app(PAIR, _M, _K), (), 0), Rule(app(PAIR, _M, _K), (), 1)),
)

BUILT_IN: Final = Theory(
    PAIRING.functions
    | {name: Function(name, 2) for name in ("senc", "aenc", "sign")}
    | {name: Function(name, 1) for name in ("pk", "hash")}
    | {"sk": Function("sk", 1, private=True), "psk": Function("psk", 2, private=True)},
    (
        *PAIRING.rules,
        Rule(app("senc", _M, _K), (_K,), 0),
        Rule(app("aenc", _M, app("pk", _K)), (_K,), 0),
        Rule(app("sign", _M, _K), (), 0),
    ),
)

BUILT_IN_KNOWLEDGE: Final[tuple[Term, ...]] = (
    app("pk", app("sk", _A)),
    app("sk", _E),
    app("psk", _E, _K),
    app("psk", _K, _E),
)
"""The keys that the intruder starts with in every `.sayso` model, as patterns."""

POWER: Final = Function(EXP, 2)
"""What `use dh` adds to the functions. In normal form a power has a further argument for each further exponent."""
STATIC_SHARES: Final = power(GENERATOR, [app("sk", _A)])
"""What `use dh` adds to the intruder's knowledge, and to every role's."""
SUM: Final = Function(XOR, 2)
"""What `use xor` adds to the functions. It takes any further number of arguments."""
