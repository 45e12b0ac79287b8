"""Two worlds side by side, as lines of text."""

from __future__ import annotations

from itertools import zip_longest
from typing import Final

from rich.cells import cell_len

from sayso.report.console import Console, Segment, Tone
from sayso.report.told import Row, Story
from sayso.report.wording import wrap

_PAGE: Final = 120
"""The width where the output has none, as in a pipe."""
_NARROWEST: Final = 28
"""With less room for each world, one stands above the other."""
_RULE: Final = " | "
_TONES: Final[dict[str, Tone]] = {"unseen": "faint", "test": "bad"}


def write_rows(out: Console, story: Story, indent: str) -> None:
    digits = len(str(len(story.beats)))
    margin = indent + " " * (digits + 2)
    room = ((out.columns() or _PAGE) - len(margin) - len(_RULE)) // 2
    cells = [_cells(row) for row in story.rows]
    heading = ("left world", "right world")
    width = max(cell_len(line) for left, _ in (heading, *cells) for line in _wrap(left, max(room, _NARROWEST)))
    if room >= _NARROWEST:
        _side_by_side(out, margin, heading, width, room, "strong")
    for row, (left, right) in zip(story.rows, cells, strict=True):
        lead = row.beat.lead(indent, digits) if row.beat else margin
        if room >= _NARROWEST:
            _side_by_side(out, lead, (left, right), width, room, _TONES.get(row.kind))
        elif row.differs:
            out.paragraph(f"{lead}left:  ", left or "nothing")
            out.paragraph(f"{margin}right: ", right or "nothing")
        else:
            out.paragraph(f"{lead}both:  ", left)
        if row.beat:
            out.paragraphs(f"{margin}  the intruder ", row.beat.work.deeds)


def _cells(row: Row) -> tuple[str, str]:
    form = {"move": "{}", "unseen": "({})", "test": "=> {}"}[row.kind]
    left, right = (text and form.format(text) for text in (row.left, row.right))
    return left, right if row.differs else form.format("the same")


def _wrap(text: str, room: int) -> list[str]:
    return wrap(text, room, "  ")


def _side_by_side(out: Console, lead: str, cells: tuple[str, str], width: int, room: int, tone: Tone | None) -> None:
    def toned(text: str) -> Segment:
        return (text, tone) if tone and text else text

    for left, right in zip_longest(_wrap(cells[0], room), _wrap(cells[1], 2 * room - width), fillvalue=""):
        out.line(lead, toned(left), " " * (width - cell_len(left)), _RULE if right else _RULE.rstrip(), toned(right))
        lead = " " * len(lead)
