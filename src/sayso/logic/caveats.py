"""What the text of a model says against taking a goal that holds at face value."""

from __future__ import annotations

from typing import Final

from sayso.logic.advice.imitations import Imitation, imitations
from sayso.model.diagnostics import Diagnostic
from sayso.model.protocol import Model, Reachable

_LOOKS: Final = {
    "xor": ("exclusive or", "nothing cancels or commutes"),
    "dh": ("a Diffie-Hellman operation", "exponents do not commute"),
}

_latest: list[tuple[Model, tuple[Diagnostic, ...]]] = []
"""The model last asked about, with its caveats. A model has no hash, and its goals are asked about in a row."""


def goal_caveats(model: Model, label: str) -> tuple[Diagnostic, ...]:
    """The notes for this goal if it holds. More equations take no run away, so a `Reachable` goal gets none."""
    caveats = next((found for asked, found in _latest if asked is model), None)
    if caveats is None:
        caveats = tuple(_no_algebra(model, imitation) for imitation in _in_any_world(model))
        _latest[:] = [(model, caveats)]
    if caveats and any(isinstance(claim.asks, Reachable) for _, _, claim in model.claims(label)):
        return ()
    return caveats


def _in_any_world(model: Model) -> list[Imitation]:
    found: dict[str, Imitation] = {}
    for imitation in (each for world in model.worlds for each in imitations(world)):
        found.setdefault(imitation.function, imitation)
    return list(found.values())


def _no_algebra(model: Model, imitation: Imitation) -> Diagnostic:
    operation, lack = _LOOKS[imitation.algebra]
    if not imitation.by_name:
        lack += " beyond the cases that the model spells out"
    message = (
        f"`{imitation.function}` looks like {operation}, but has no algebra here: {lack}, so attacks may be missed"
    )
    return Diagnostic(message, imitation.span, _hint(model, imitation), "warning")


def _hint(model: Model, imitation: Imitation) -> str:
    advice = f"add `--xor {imitation.function}` to read it as exclusive or"
    if imitation.algebra == "dh" and model.language == "spdl":
        advice = "write the protocol as a .sayso model with `use dh`, whose exponents commute"
    if model.privacy is not None:
        return "a `privacy` goal cannot have an algebra; if the function needs none, start its name with `_`"
    if model.language == "sayso":
        advice = "write it with the `xor` of `use xor`, whose terms cancel"
        if imitation.algebra == "dh":
            advice = "write it with the `exp` of `use dh`, whose exponents commute"
        return f"{advice}; if the function needs none, start its name with `_`"
    return f"{advice}; if the function needs none, rename it" if imitation.by_name else advice
