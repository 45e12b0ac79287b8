"""What a chart has to say when no report stands around it."""

from __future__ import annotations

from sayso.model.protocol import Model
from sayso.model.records import NamedTuple
from sayso.model.runs import Attack
from sayso.report.story import tell_attack
from sayso.report.told import WORLDS, Beat, Row, Story
from sayso.report.wording import count


class Figure(NamedTuple):
    story: Story
    above: tuple[str, ...]
    """Paragraphs, of which the first is the title."""
    below: tuple[str, ...]


def figure_of(model: Model, attack: Attack) -> Figure:
    story = tell_attack(model, attack)
    title = f"An attack on {attack.goal} with {count(attack.sessions, 'session')}, {attack.logic} logic"
    world = f"This is a run of the {story.world} world." if story.world else ""
    tests = []
    if story.rows:
        world = f"This is what the intruder sees of the {story.world} world."
        story = story._replace(beats=tuple(_compared(row.beat, row, story.world) for row in story.rows if row.beat))
        tests = [
            f"In the {name} world: {text}"
            for row in story.rows
            if row.kind == "test"
            for name, text in zip(WORLDS, (row.left, row.right), strict=True)
            if text
        ]
    above, below = (title, story.opening, world), (*tests, story.remark, *map(str, story.legend))
    return Figure(story, tuple(filter(None, above)), tuple(filter(None, below)))


def _compared(beat: Beat, row: Row, world: str) -> Beat:
    """The step, with what happens in its place in the other world."""
    if not row.differs:
        return beat
    other, text = ("right", row.right) if world == "left" else ("left", row.left)
    return beat._replace(aside=f"{beat.aside} [{other} world: {text or 'nothing'}]".lstrip())
