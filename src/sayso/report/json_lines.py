"""Results as lines of JSON. Programs depend on every field here: add with care, and never change or remove one."""

from __future__ import annotations

import json
from collections.abc import Iterable
from typing import Final

from sayso.model.diagnostics import Diagnostic, ModelError
from sayso.model.formulas import Logic
from sayso.model.protocol import Model
from sayso.model.results import Answer, GoalResult, Report
from sayso.model.runs import Attack
from sayso.model.show import show
from sayso.report.story import tell_attack
from sayso.report.told import Row, Work

_FORMAT: Final = 1


def report(result: Report) -> str:
    return _line(
        file=result.file,
        logic=result.logic,
        sessions=result.sessions,
        unbounded=result.unbounded,
        warnings=_diagnostics(result.warnings),
        goals=[_goal(result.model, goal) for goal in result.goals],
    )


def failure(error: ModelError, **context: str) -> str:
    """It has no `goals`, so that a program cannot mistake it for a file without attacks."""
    return _line(**context, errors=_diagnostics(error.diagnostics))


def answer(result: Answer, logic: Logic) -> str:
    from sayso.storage import dump_proof

    return _line(
        logic=logic,
        derivable=result.derivable,
        proof=None if result.proof is None else dump_proof(result.proof),
        missing=None if result.missing is None else show(result.missing),
    )


def _line(**fields: object) -> str:
    return json.dumps({"format": _FORMAT, **fields})


def _goal(model: Model, goal: GoalResult) -> dict[str, object]:
    return {
        "label": goal.label,
        "role": goal.role,
        "verdict": goal.verdict,
        "attack": goal.attack and _attack(model, goal.attack),
        "extended_attack": goal.extended_attack and _attack(model, goal.extended_attack),
        "attack_past_bound": goal.attack_past_bound and _attack(model, goal.attack_past_bound),
        "restrictions": list(goal.restrictions),
        "losses": list(goal.losses),
        "cleared": goal.cleared,
        "notes": _diagnostics(goal.notes),
        "patterns": goal.patterns,
    }


def _attack(model: Model, attack: Attack) -> dict[str, object]:
    story = tell_attack(model, attack)
    return {
        "sessions": attack.sessions,
        "cast": list(map(str, story.players)),
        "steps": [_with_work(f"{story.subject(beat)} {beat.action}", beat.work) for beat in story.beats],
        "reason": _with_work(story.ending, story.leak),
        "legend": list(map(str, story.legend)),
        "world": story.world or None,
        "comparison": list(map(_row, story.rows)) or None,
        "opening": story.opening,
        "decisive": [beat.number for beat in story.beats if beat.decisive],
    }


def _row(row: Row) -> dict[str, object]:
    return {"kind": row.kind, "step": row.beat and row.beat.number, "left": row.left, "right": row.right}


def _with_work(text: str, work: Work) -> str:
    return f"{text} [the intruder {'; '.join(work.deeds)}]" if work.deeds else text


def _diagnostics(diagnostics: Iterable[Diagnostic]) -> list[dict[str, object]]:
    return [
        {
            "file": found.span.file or None,
            "line": found.span.line or None,
            "column": found.span.column or None,
            "message": found.message,
            "hint": found.hint or None,
        }
        for found in diagnostics
    ]
