"""Any text as TeX for the typewriter font, which needs no package and no font beyond Computer Modern."""

from __future__ import annotations

import re
import unicodedata
from typing import Final

from rich.cells import cell_len

GLYPH_MACROS: Final = (
    r"% \saysoglyph{character}{stand-in}: a document whose fonts have the characters may define it to use the first.",
    r"\providecommand\saysoglyph[2]{#2}%",
    r"\def\saysocell#1#2{\makebox[\dimexpr4.25pt*#1\relax]{#2}}%",
    r"\def\saysocode#1#2{\resizebox{4pt}{6pt}{\shortstack{#1\\#2}}}%",
)
_SPECIAL: Final = {character: ord(character) for character in '\\{}$&#^_~%<>|";!'} | {"'": 13, "`": 18}
"""Their places in the font. Some are special only to babel, or in ligatures."""
_ACCENTS: Final = dict(zip("\u0300\u0301\u0302\u0303\u0304\u0306\u0308\u030a\u030c\u0327", "`'^~=u\"rvc", strict=True))
_GREEK: Final = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau upsilon phi chi psi "
    "omega Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega"
)
_MATHEMATICS: Final = f"{_GREEK} bullet exists wedge vee in rightarrow oplus"
_STAND_INS: Final = {
    character: f"$\\{name}$"
    for character, name in zip("αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΥΦΨΩ•∃∧∨∈→⊕", _MATHEMATICS.split(), strict=True)
} | {
    character: f"\\{name}" for character, name in zip("ßæœøÆŒØ", ("ss", "ae", "oe", "o", "AE", "OE", "O"), strict=True)
}


def typewritten(text: str) -> str:
    """The text must be printable. Each character keeps the width that the layout gave it."""
    written = "".join(map(_character, unicodedata.normalize("NFC", text)))
    return re.sub(r"(?:^|(?<= )) ", r"\\ ", written)


def _character(character: str) -> str:
    if character in _SPECIAL:
        return rf"\symbol{{{_SPECIAL[character]}}}"
    if character.isascii():
        return character
    return rf"\saysocell{cell_len(character)}{{\saysoglyph{{{character}}}{{{_stand_in(character)}}}}}"


def _stand_in(character: str) -> str:
    """The character as plain LaTeX can make it, or else its code point in small digits."""
    if character in _STAND_INS:
        return _STAND_INS[character]
    base, *marks = list(unicodedata.normalize("NFD", character))
    if base.isascii() and base.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
        letter = f"\\{base}" if base in "ij" else base
        return f"\\{_ACCENTS[marks[0]]}{{{letter}}}"
    if unicodedata.decomposition(character).startswith("<sub>") and character.isdigit():
        return f"$_{unicodedata.digit(character)}$"
    code = f"{ord(character):04X}"
    return rf"\saysocode{{{code[:-2]}}}{{{code[-2:]}}}"
