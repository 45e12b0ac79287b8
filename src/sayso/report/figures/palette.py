"""The colours of a chart on white paper, as hexadecimal RGB."""

from __future__ import annotations

from typing import Final

from sayso.report.chart import Box

COLOURS: Final = {
    "ink": "1D2430",
    "paper": "FFFFFF",
    "panel": "F4F6F9",
    "rule": "C9D0DA",
    "blue": "1558B0",
    "paleblue": "E4EEFC",
    "red": "B3261E",
    "palered": "FDECEB",
    "amber": "7A5200",
    "paleamber": "FFF4D6",
    "yellow": "FFE27A",
}
_BOXES: Final = {
    "decisive": ("yellow", "amber"),
    "loss": ("paleamber", "amber"),
    **dict.fromkeys(("intruder", "work", "ending"), ("palered", "red")),
    **dict.fromkeys(("judged", "claim"), ("paleblue", "blue")),
    **dict.fromkeys(("label", "caption"), ("paper", "paper")),
}


def box_colours(box: Box) -> tuple[str, str]:
    """The names of its fill and its border."""
    kinds = box.kind.split()
    return next((colours for kind, colours in _BOXES.items() if kind in kinds), ("panel", "rule"))


def mark_colours(is_decisive: bool) -> tuple[str, str]:
    return _BOXES["decisive"] if is_decisive else ("panel", "rule")
