"""A chart as a Mermaid sequence diagram. Mermaid does the layout."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from typing import Final

from sayso.report.figures.figure import Figure
from sayso.report.told import Beat, Work
from sayso.report.wording import wrap

_LANE: Final = 44
"""In characters."""
_SPECIAL: Final = re.compile(r"[#;%<>&\"`$\\{}*~]|:(?! )")
"""These end a statement, or begin a comment, a directive, an entity, markup or mathematics."""


def draw(figure: Figure) -> str:
    return "\n  ".join(["sequenceDiagram", *_statements(figure)]) + "\n"


def _statements(figure: Figure) -> Iterator[str]:
    story = figure.story
    lanes = [(f"S{n}", [player.name, player.actor, player.peers]) for n, player in enumerate(story.players, 1)]
    lanes.insert((len(lanes) + 1) // 2, ("I", ["Intruder"]))
    for name, head in lanes:
        yield f"participant {name} as {_text(head)}"
    everyone = f"{lanes[0][0]},{lanes[-1][0]}" if story.players else "I"
    room = _LANE * max(len(lanes) - 1, 1)
    yield f"Note over {everyone}: {_text(figure.above, room)}"
    for beat in story.beats:
        if beat.decisive:
            yield from ("rect rgba(255, 200, 0, 0.35)", *(f"  {statement}" for statement in _beat(beat)), "end")
        else:
            yield from _beat(beat)
    yield from _work(story.leak)
    for paragraphs in ([story.ending], figure.below):
        if any(paragraphs):
            yield f"Note over {everyone}: {_text(paragraphs, room)}"


def _beat(beat: Beat) -> Iterator[str]:
    session, text = f"S{beat.player + 1}", _text([f"{beat.number}. {beat.text}", beat.aside])
    yield from _work(beat.work)
    if beat.kind == "send":
        yield f"{session}->>I: {text}"
    elif beat.kind == "recv":
        yield f"I{'-->>' if beat.work.forwards else '->>'}{session}: {text}"
    else:
        yield f"Note over {'I' if beat.kind == 'loss' else session}: {text}"


def _work(work: Work) -> Iterator[str]:
    if work.deeds:
        yield f"Note over I: {_text(work.deeds)}"


def _text(paragraphs: Iterable[str], room: int = _LANE) -> str:
    lines = (line for paragraph in paragraphs for line in wrap(paragraph, room))
    return "<br/>".join(_SPECIAL.sub(lambda found: f"#{ord(found[0])};", line) for line in lines)
