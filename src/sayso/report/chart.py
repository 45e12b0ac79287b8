"""The layout of a message sequence chart. Each thing gets a band of its own, so nothing can overlap."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Final

from rich.cells import cell_len

from sayso.model.diagnostics import Span
from sayso.model.records import dataclass, field
from sayso.report.told import Beat, Story, Work
from sayso.report.wording import wrap

# In pixels. The page draws every line of text at exactly `CELL` for each cell, whatever font the reader has.
CELL: Final = 7.2
_LINE: Final = 16
_PADDING: Final = 6
_GAP: Final = 12
_GUTTER: Final = 36
_PAGE: Final = 1080
_SHRUNK_PAGE: Final = 1330
"""The page shrinks a chart of this width to fit, and lets a wider one scroll."""
_NARROWEST_LANE: Final = 180
_NARROW_LANE: Final = 230
_WIDEST_LANE: Final = 340


@dataclass(frozen=True, slots=True)
class Line:
    x: float
    y: float
    width: float
    text: str


@dataclass(frozen=True, slots=True)
class Box:
    kind: str
    x: float
    y: float
    width: float
    height: float
    lines: tuple[Line, ...]


@dataclass(frozen=True, slots=True)
class Arrow:
    start: float
    end: float
    y: float
    made: bool
    """The intruder made this message, as opposed to hearing or forwarding it."""


@dataclass(frozen=True, slots=True)
class Mark:
    """A step's number in the margin."""

    number: int
    y: float
    span: Span
    decisive: bool = False


@dataclass(slots=True)
class Chart:
    width: float
    height: float = 0
    top: float = 0
    bottom: float = 0
    """Where the lanes begin and end."""
    lanes: list[tuple[float, bool]] = field(default_factory=list)
    """Each as (x, whether it is the intruder's)."""
    boxes: list[Box] = field(default_factory=list)
    arrows: list[Arrow] = field(default_factory=list)
    marks: list[Mark] = field(default_factory=list)


def lay_out(story: Story, above: Sequence[str] = (), below: Sequence[str] = ()) -> Chart:
    """`above` and `below` are paragraphs of caption."""
    return _Layout(story, above, below).chart


class _Layout:
    """The intruder stands in the middle, as every message goes through it."""

    def __init__(self, story: Story, above: Sequence[str], below: Sequence[str]) -> None:
        lanes = len(story.players) + 1
        least = min(max((_SHRUNK_PAGE - _GUTTER) // lanes, _NARROWEST_LANE), _NARROW_LANE)
        self._lane = min(max((_PAGE - _GUTTER) // lanes, least), _WIDEST_LANE)
        self._sessions = [_GUTTER + (index + 0.5) * self._lane for index in range(lanes)]
        self._intruder = self._sessions.pop(lanes // 2)
        self.chart = Chart(_GUTTER + lanes * self._lane)
        self.chart.lanes = [*((x, False) for x in self._sessions), (self._intruder, True)]
        self._y: float = 1
        self._caption(above)
        self.chart.top = self._y + _LINE
        self._heads(story)
        for beat in story.beats:
            self._beat(beat)
        self._work(story.leak)
        self.chart.bottom = self._y
        if story.ending:
            room = self.chart.width - _GUTTER
            self._place("ending", _GUTTER + room / 2, room - _GAP, [story.ending])
        self._caption(below)
        self.chart.height = self._y

    def _caption(self, paragraphs: Sequence[str]) -> None:
        if paragraphs:
            room = self.chart.width - _GUTTER
            self._place("caption", _GUTTER + room / 2, room - _GAP, list(paragraphs))

    def _heads(self, story: Story) -> None:
        room = self._lane - _GAP
        heads = [self._box("head intruder", self._intruder, room, ["Intruder", "controls the network"])]
        for x, player in zip(self._sessions, story.players, strict=True):
            kind = "head judged" if player.judged else "head"
            heads.append(self._box(kind, x, room, [player.name, player.actor, player.peers]))
        self.chart.boxes += heads
        self._y += max(head.height for head in heads) + _GAP

    def _beat(self, beat: Beat) -> None:
        x = self._sessions[beat.player]
        stress = " decisive" if beat.decisive else ""
        if beat.kind in ("send", "recv"):
            self._work(beat.work, stress)
            self._y -= _PADDING / 2
            room = abs(x - self._intruder) - _GAP
            self._place(f"label{stress}", (x + self._intruder) / 2, room, [beat.text, beat.aside])
            y = self._y - _GAP + _PADDING
            ends = (x, self._intruder) if beat.kind == "send" else (self._intruder, x)
            self.chart.arrows.append(Arrow(*ends, y, made=beat.kind == "recv" and not beat.work.forwards))
            self._y += _GAP
        elif beat.kind == "loss":
            box = self._place(f"loss{stress}", self._intruder, self._intruder_room(), [beat.text, beat.aside])
            y = box.y + box.height / 2
        else:
            box = self._place(beat.kind + stress, x, self._lane - _GAP, [beat.text])
            y = box.y + box.height / 2
        self.chart.marks.append(Mark(beat.number, y, beat.span, beat.decisive))

    def _work(self, work: Work, stress: str = "") -> None:
        if work.deeds:
            deeds = work.deeds if len(work.deeds) == 1 else tuple(f"• {deed}" for deed in work.deeds)
            self._place(f"work{stress}", self._intruder, self._intruder_room(), list(deeds))

    def _intruder_room(self) -> float:
        return (1.8 if len(self._sessions) > 1 else 1) * self._lane - _GAP

    def _place(self, kind: str, centre: float, room: float, paragraphs: list[str]) -> Box:
        box = self._box(kind, centre, room, paragraphs)
        self.chart.boxes.append(box)
        self._y += box.height + _GAP
        return box

    def _box(self, kind: str, centre: float, room: float, paragraphs: list[str]) -> Box:
        """A box at the current height that is no wider than `room`."""
        cells = int((room - 2 * _PADDING) / CELL)
        texts = [line for paragraph in paragraphs for line in _wrap(paragraph, cells)]
        widths = [cell_len(text) * CELL for text in texts]
        inner = max(widths)
        lines = tuple(
            Line(
                centre - (inner if kind.startswith(("work", "caption")) else width) / 2,
                self._y + _PADDING + (row + 0.75) * _LINE,
                width,
                text,
            )
            for row, (text, width) in enumerate(zip(texts, widths, strict=True))
        )
        height = len(texts) * _LINE + 2 * _PADDING
        return Box(kind, centre - inner / 2 - _PADDING, self._y, inner + 2 * _PADDING, height, lines)


def _wrap(text: str, cells: int) -> list[str]:
    """Lines of at most so many cells. Some scripts take two for a character."""
    indent = "  " if text.startswith("•") else ""
    wrappings = (wrap(text, n, indent) for n in range(cells, 0, -1))
    return next(lines for lines in wrappings if all(cell_len(line) <= cells for line in lines))
