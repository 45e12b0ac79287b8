"""SPDL, the language of the Scyther tool, read as Scyther 1.3.0 reads it.

`parser` and `reader` turn text into statements. `lower` makes a model of them, with `scope` for names, `keys` for
what the intruder has and can open, and `roles` and `claims` for the steps. `blocks` settles what a role
that is written twice means. `pitfalls`, `early_claims` and `rehearsal` add warnings. `sums` reads `--xor`.
"""

from __future__ import annotations

import re
from typing import Final

from sayso.model.protocol import Model
from sayso.syntax.source import Source

_COMMENT: Final = r"(?s:/\*.*?(?:\*/|\Z))|(?://|#).*"
_SIGN: Final = r"""(?imx) \bprotocol\s+[^\s(){}]{1,200}\s*\(
    | ^[ \t]*(?:include|option)\s*"
    | ^[ \t]*(?:usertype|hashfunction|macro)[ \t][^;\n]{1,200};
"""


def looks_like_spdl(text: str) -> bool:
    """Whether the text holds, outside its comments, something that only SPDL has."""
    return re.search(_SIGN, re.sub(_COMMENT, " ", text)) is not None


def parse_spdl(
    source: Source,
    *,
    untyped: bool = False,
    auto_claims: bool = False,
    one_role_per_agent: bool = False,
    xor: tuple[str, ...] = (),
) -> Model:
    """Read a model, or raise `ModelError`.

    With `untyped` every `var` admits any term. With `auto_claims` generated claims replace the file's own.
    With `one_role_per_agent` no agent plays two roles. An `option` line in the file can turn on each of them too.
    `xor` names the functions that are exclusive or.
    """
    from sayso.syntax.spdl.lower import lower
    from sayso.syntax.spdl.tree import Options

    return lower(source, Options(untyped, auto_claims, one_role_per_agent, xor))
