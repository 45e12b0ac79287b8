"""What the built-in names mean."""

from __future__ import annotations

from typing import Final

from sayso.lsp.names.index import Kind

NATIVE_FUNCTIONS: Final = {
    "senc": "`senc(m, k)` is symmetric encryption, opened with `k`",
    "aenc": "`aenc(m, pk(k))` is public-key encryption, opened with `k`",
    "sign": "`sign(m, k)` is a signature, which shows `m`",
    "hash": "`hash(m)` is a hash, which shows nothing",
    "pk": "`pk(k)` is the public key for `k`; for an agent, `pk(A)` is `pk(sk(A))`",
    "sk": "`sk(A)` is the private key of `A`",
    "psk": "`psk(A, B)` is a long-term shared key, different from `psk(B, A)`",
}
EITHER: Final = {"either": "`either(a, b)` is `a` in the left world and `b` in the right one"}
NATIVE_SORTS: Final = dict.fromkeys(("agent", "nonce", "key"), "built-in sort")
ALGEBRAS: Final[dict[str, tuple[tuple[str, Kind, str], ...]]] = {
    "dh": (
        ("exp", "callable", "`exp(t, x)` is a power; the order of exponents does not matter"),
        ("g", "value", "the public generator"),
    ),
    "xor": (
        ("xor", "callable", "`xor(a, b)` is exclusive or"),
        ("zero", "value", "the public constant `xor(t, t)`"),
    ),
}
SPDL_FUNCTIONS: Final = {
    "pk": "`pk(A)` is the public key of `A`",
    "sk": "`sk(A)` is the private key of `A`",
    "k": "`k(A,B)` is a long-term shared key, different from `k(B,A)`",
}
