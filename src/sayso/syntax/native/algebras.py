"""What a `use` line declares."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Final

from sayso.model.records import NamedTuple
from sayso.model.terms import GENERATOR, ZERO, Name, Term
from sayso.model.theory import POWER, STATIC_SHARES, SUM, Function


class Algebra(NamedTuple):
    word: str
    """How its function is written."""
    function: Function
    constant: Name
    knowledge: tuple[Term, ...]
    instead_of_hiding: str
    """What to do about an `exists` variable below its function."""


ALGEBRAS: Final[Mapping[str, Algebra]] = {
    "dh": Algebra(
        "exp", POWER, GENERATOR, (STATIC_SHARES,), 'for "I know the exponent", use `pk(x)` in place of `exp(g, x)`'
    ),
    "xor": Algebra(
        "xor", SUM, ZERO, (), 'let the variable stand for the whole sum; for "I know the value", use `pk(x)`'
    ),
}
BY_FUNCTION: Final[Mapping[str, Algebra]] = {algebra.function.name: algebra for algebra in ALGEBRAS.values()}


def missing_use(word: str) -> str | None:
    """The hint for an unknown function or constant that a `use` line would declare."""
    for name, algebra in ALGEBRAS.items():
        if word in (algebra.word, algebra.constant.text):
            return f"add the line `use {name}`, which declares `{algebra.word}` and `{algebra.constant.text}`"
    return None
