"""Advice on a function that is named after an operation with laws of its own."""

from __future__ import annotations

from sayso.model.lookalikes import Algebra


def no_algebra(name: str, algebra: Algebra) -> str:
    """It never suggests a hash, which would hide the attacks that use those laws."""
    if algebra == "xor":
        laws, instead = "cancels", f"add `--xor {name}` to read it as exclusive or"
    else:
        laws, instead = "commutes", "for Diffie-Hellman, write a .sayso model with `use dh`"
    return f"a plain function has no algebra, so `{name}` never {laws}, and a hash would hide attacks; {instead}"
