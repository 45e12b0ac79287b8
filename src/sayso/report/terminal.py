"""Verdicts, stories and proofs as lines of text."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Final

from sayso.model.diagnostics import Diagnostic
from sayso.model.formulas import Logic, Part
from sayso.model.protocol import Model
from sayso.model.question import SPARE
from sayso.model.results import Answer, GoalResult, Report
from sayso.model.show import show
from sayso.report.console import Console, Segment, Tone
from sayso.report.story import tell_attack
from sayso.report.told import Story
from sayso.report.verdicts import TONES, Outcome, attacks, despite, meaning, tally

_INDENT: Final = " " * 4
_VERDICT_WIDTH: Final = max(map(len, TONES))
_PROOF_COLUMN: Final = 60
_MOST_BARS: Final = 12
"""A bar stands before a line for each case that it lies in."""


def write_heading(out: Console, file: str) -> None:
    out.gap()
    out.line((file, "strong"))


def write_verdict(out: Console, model: Model, result: GoalResult, bound: int | None, logic: Logic) -> None:
    out.paragraph(*_verdict(model, result, bound, logic))
    out.diagnostics(result.notes, _INDENT)
    for where, attack in attacks(result):
        if where:
            out.line(_INDENT, (f"The attack {where}:", "doubtful"))
        write_story(out, tell_attack(model, attack))
        out.gap()


def write_saved(out: Console, path: str) -> None:
    out.line(_INDENT, f"Saved as {path}")
    out.gap()


def write_story(out: Console, story: Story) -> None:
    out.gap()
    if story.opening:
        out.paragraph(_INDENT, story.opening, "strong")
        out.gap()
    if story.world and not story.rows:
        out.line(_INDENT, f"In the {story.world} world:")
    for player in story.players:
        out.paragraph(_INDENT, f"{player}.")
    out.gap()
    if story.rows:
        from sayso.report.columns import write_rows

        write_rows(out, story, _INDENT)
    else:
        _write_beats(out, story)
    out.gap()
    out.paragraph(_INDENT, story.ending, "bad")
    out.paragraphs(_INDENT + "  it ", story.leak.deeds)
    if story.remark:
        out.paragraph(_INDENT, story.remark)
    if story.legend:
        out.gap()
        out.paragraphs(_INDENT + "where ", map(str, story.legend))


def _write_beats(out: Console, story: Story) -> None:
    digits = len(str(len(story.beats)))
    below = _INDENT + " " * (digits + 4)
    for beat in story.beats:
        tone: Tone | None = "strong" if beat.decisive else None
        out.paragraph(beat.lead(_INDENT, digits), f"{story.subject(beat)} {beat.action}", tone)
        out.paragraphs(below + "the intruder ", beat.work.deeds)


def write_summary(out: Console, outcomes: Sequence[Outcome]) -> None:
    """Count the verdicts, and recall all that is not a plain success so that none of it has scrolled away."""
    if len(outcomes) == 1 and not isinstance(outcomes[0], Report):
        return
    out.gap()
    out.line(
        ("Summary:", "strong"),
        *[piece for n, entry in enumerate(tally(outcomes)) for piece in (", " if n else " ", entry)],
    )
    for outcome in outcomes:
        lines = list(_recall(outcome))
        if lines and len(outcomes) > 1:
            out.line((outcome.file, "strong"))
        for line in lines:
            out.paragraph(*line)


def _recall(outcome: Outcome) -> Iterator[tuple[Segment, str]]:
    if not isinstance(outcome, Report):
        yield from (_brief(error, outcome.file, "  ") for error in outcome.error.diagnostics[:1])
        return
    for goal in outcome.goals:
        if goal.notes or TONES[goal.verdict] != "good":
            yield _verdict(outcome.model, goal, outcome.bound, outcome.logic)
            yield from (_brief(note, outcome.file, _INDENT) for note in goal.notes)
    yield from (_brief(warning, outcome.file, "  ") for warning in outcome.warnings)


def _verdict(model: Model, result: GoalResult, bound: int | None, logic: Logic) -> tuple[Segment, str]:
    lead: Segment = (f"  {result.verdict:{_VERDICT_WIDTH}} ", TONES[result.verdict])
    place = f" in {result.role}" if result.role and f",{result.role}," not in result.label else ""
    losses = f", {despite(result)}" if result.losses else ""
    return lead, f"{result.label}{place}{losses}: {meaning(model, result, bound, logic)}"


def _brief(diagnostic: Diagnostic, file: str, indent: str) -> tuple[Segment, str]:
    lead: Segment = (f"{indent}{diagnostic.severity}: ", "bad" if diagnostic.severity == "error" else "doubtful")
    span = diagnostic.span
    place = f" (line {span.line}{'' if span.file == file else f' of {span.file}'})" if span.line else ""
    return lead, diagnostic.message + place


def write_answer(out: Console, answer: Answer, logic: Logic) -> None:
    if not answer.derivable:
        out.line(("not derivable", "bad"), f" in the {logic} logic")
        if answer.missing is not None:
            out.paragraph("  this part fails: ", show(answer.missing))
        return
    out.line(("derivable", "good"), f" in the {logic} logic")
    from sayso.report.lines import proof_lines

    lines = proof_lines(answer.proof, show, _given) if answer.proof else ()
    digits = len(str(len(lines)))
    texts = ["| " * min(line.depth, _MOST_BARS) + line.text for line in lines]
    column = max((len(text) for text in texts if len(text) <= _PROOF_COLUMN), default=0)
    if lines:
        out.lines(
            (f"  {str(line.number).rjust(digits)}. {text.ljust(column)}   ", (f"[{line.justification}]", "faint"))
            for line, text in zip(lines, texts, strict=True)
        )


def _given(part: Part) -> str:
    return "the spare name" if part == SPARE else "given"
