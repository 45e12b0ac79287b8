"""The names that modellers give to functions which, in the real protocol, obey equations."""

from __future__ import annotations

import re
from typing import Final, Literal, TypeAlias

Algebra: TypeAlias = Literal["xor", "dh"]

# Matched against the letters of a name, in lower case. Only listed affixes count, so `expiry` is no power.
_BEFORE: Final = "(?:my|f|fn|fun|op|do)?"
_AFTER: Final = "(?:f|fn|fun|func|function|op)?"
_XOR: Final = "(?:b|bit|bitwise|e)?xor(?:ed|bits|bytes|mask|pad|sum|enc)?|oplus|exclusiveor|exclor"
_POWER: Final = (
    "(?:mod|g|group|dh|ec)?(?:exp|expo|expt|expon|exponent|exponentiate|exponentiation|pow|power)(?:mod|g|m)?"
)
_EXCHANGE: Final = "(?:ec|ff)?dhe?(?:key|shared|secret|pub)?|diffiehellman|(?:scalar|s|ec|point)mult?"
_CURVES: Final = ("x25519", "x448", "curve25519")


def suggests(name: str) -> Algebra | None:
    """The algebra that a function of this name probably stands for. A leading `_` says that it stands for none."""
    if name.startswith("_"):
        return None
    letters = "".join(filter(str.isalpha, name.lower()))
    if re.fullmatch(f"{_BEFORE}(?:{_XOR}){_AFTER}", letters):
        return "xor"
    if name.lower() in _CURVES or re.fullmatch(f"{_BEFORE}(?:{_POWER}|{_EXCHANGE}){_AFTER}", letters):
        return "dh"
    return None
