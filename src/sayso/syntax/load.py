"""From a path to a model, in whichever language the file is written."""

from __future__ import annotations

import os
from collections.abc import Collection

from sayso.model.diagnostics import Diagnostic, ModelError, Span
from sayso.model.protocol import Model
from sayso.syntax.source import Source, read_source


def load(
    path: str | os.PathLike[str] | Source,
    *,
    untyped: bool = False,
    auto_claims: bool = False,
    one_role_per_agent: bool = False,
    compromise: Collection[str] = (),
    xor: tuple[str, ...] = (),
) -> Model:
    """Read a `.sayso` or SPDL model; `-` is standard input. Only the parser that is needed is imported."""
    source = path if isinstance(path, Source) else read_source(path)
    model = _parse(source, untyped=untyped, auto_claims=auto_claims, one_role_per_agent=one_role_per_agent, xor=xor)
    if not compromise:
        return model
    from sayso.syntax.compromise import compromised

    return compromised(model, compromise)


def _parse(
    source: Source, *, untyped: bool, auto_claims: bool, one_role_per_agent: bool, xor: tuple[str, ...]
) -> Model:
    if is_spdl(source):
        from sayso.syntax.spdl import parse_spdl

        return parse_spdl(
            source, untyped=untyped, auto_claims=auto_claims, one_role_per_agent=one_role_per_agent, xor=xor
        )
    if auto_claims:
        hint = "leave the option out, and state the goals with `secret`, `require` or `unreachable`"
        raise ModelError(Diagnostic("--auto-claims applies only to SPDL models", Span(source.name), hint))
    if one_role_per_agent:
        hint = "leave the option out, and keep agents apart with named parameters or a table"
        raise ModelError(Diagnostic("--one-role-per-agent applies only to SPDL models", Span(source.name), hint))
    if xor:
        hint = "leave the option out, write `use xor` in the model, and apply `xor`"
        raise ModelError(Diagnostic("--xor applies only to SPDL models", Span(source.name), hint))
    from sayso.syntax.native import parse_model

    return parse_model(source, untyped=untyped)


def is_spdl(source: Source) -> bool:
    extension = os.path.splitext(source.name)[1].lower()
    if extension in (".sayso", ".spdl"):
        return extension == ".spdl"
    from sayso.syntax.spdl import looks_like_spdl

    return looks_like_spdl(source.text)
