"""The sentence that opens an attack, and the steps that it marks as decisive."""

from __future__ import annotations

from collections.abc import Collection, Sequence

from sayso.model.records import NamedTuple
from sayso.report.deliveries import Delivery
from sayso.report.told import Story
from sayso.report.wording import listing, steps


class Outcome(NamedTuple):
    """What to point at if the intruder does nothing out of the ordinary."""

    steps: Collection[int]
    clause: str


def opened(story: Story, deliveries: Sequence[Delivery], outcome: Outcome) -> Story:
    """It turns on the losses and on the first of the oddest deliveries."""
    oddest = max((each for each in deliveries if each.oddity), key=lambda each: each.oddity, default=None)
    turns = [([oddest.number], oddest.summary)] if oddest else []
    if losses := [beat for beat in story.beats if beat.kind == "loss"]:
        lost = listing(beat.text.removeprefix("gets ") for beat in losses)
        turns.append(([beat.number for beat in losses], f"gets {lost}"))
    if turns:
        decisive = {number for numbers, _ in turns for number in numbers}
        places = [
            f"on {steps(numbers)}, where {'it' if index else 'the intruder'} {deed}"
            for index, (numbers, deed) in enumerate(sorted(turns))
        ]
        opening = f"The attack turns {', and '.join(places)}."
    else:
        decisive = set(outcome.steps)
        conduct = "only passes messages on" if deliveries else "only listens" if story.beats else "needs no session"
        opening = f"The intruder {conduct}: {outcome.clause}."
    beats = {beat.number: beat._replace(decisive=beat.number in decisive) for beat in story.beats}
    rows = tuple(row._replace(beat=row.beat and beats[row.beat.number]) for row in story.rows)
    return story._replace(opening=opening, beats=tuple(beats.values()), rows=rows)
