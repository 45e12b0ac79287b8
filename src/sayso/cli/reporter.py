"""What `sayso verify` prints and saves."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Callable
from contextlib import nullcontext
from functools import partial
from typing import TYPE_CHECKING

from sayso.engine.running.memory import OUT_OF_MEMORY, fits
from sayso.engine.running.signals import interrupt_deferred
from sayso.model.diagnostics import Diagnostic, ModelError, Span
from sayso.model.formulas import Logic
from sayso.model.protocol import Model
from sayso.model.records import replace
from sayso.model.results import GoalResult, Progress, Report
from sayso.model.runs import Attack
from sayso.report import terminal
from sayso.report.console import Console
from sayso.report.progress import ProgressLine
from sayso.report.verdicts import Failure, Outcome, attacks

if TYPE_CHECKING:
    from sayso.cli.outputs import AttackFolder

_UNTOLD = Diagnostic(f"{OUT_OF_MEMORY} while the attack was being told", severity="warning")


class Reporter:
    """The engine's listener. It prints and saves each result as it comes, so that none is lost to a later failure."""

    _model: Model
    _logic: Logic

    def __init__(
        self, arguments: Namespace, bound: int | None, out: Console, err: Console, progress: ProgressLine
    ) -> None:
        self.outcomes: list[Outcome] = []
        self.has_failed_to_write = False
        self._err, self._progress = err, progress
        self._json = out if arguments.json else None
        self._text = Console(None) if arguments.json else out
        self._bound = bound
        self._html: str | None = arguments.html
        self._folder = _folder(arguments.save_attacks, arguments)
        self._charts = _folder(arguments.charts, arguments)
        self._chart_format: str | None = arguments.chart_format
        if self._html is not None:
            from sayso.cli.outputs import check_output

            check_output(self._html, arguments.files)

    def started(self, file: str, model: Model, logic: Logic) -> None:
        self._model, self._logic = model, logic
        if self._html is not None:
            from sayso.cli.outputs import check_output

            check_output(self._html, model.sources)  # Only now is it known which files the model includes.
        terminal.write_heading(self._text, file)

    def verdict(self, file: str, result: GoalResult) -> None:
        self._progress.clear()
        show = partial(terminal.write_verdict, self._text, self._model, result, self._bound, self._logic)
        if self._json is None and not fits(show):
            self._text.diagnostics([_UNTOLD])
        if self._folder is not None and result.attack is not None:
            self._write(f"the attack on {result.label}", file, partial(self._save, self._folder, file, result.attack))
        if self._charts is not None and result.attack is not None:
            self._write(f"the chart of {result.label}", file, partial(self._draw, self._charts, file, result.attack))

    def progress(self, progress: Progress) -> None:
        fits(partial(self._progress.show, progress))

    def finished(self, report: Report) -> None:
        self._progress.clear()
        self.outcomes.append(report)
        self._text.diagnostics(report.warnings)
        if self._json is not None:
            self._write_line(self._json, report)

    def _write_line(self, out: Console, report: Report) -> None:
        from sayso.report import json_lines

        if not fits(lambda: out.line(json_lines.report(report))):
            brief = replace(report, goals=tuple(map(_without_stories, report.goals)))
            self._write("the report", report.file, lambda: out.line(json_lines.report(brief)))

    def failed(self, file: str, error: ModelError) -> None:
        self._progress.clear()
        self.outcomes.append(Failure(file, error))
        self._err.diagnostics(error.diagnostics)
        if self._json is not None:
            from sayso.report import json_lines

            self._json.line(json_lines.failure(error, file=file))

    def conclude(self) -> None:
        terminal.write_summary(self._text, self.outcomes)
        if self._html is not None:
            self._write("the report", self._html, partial(self._write_page, self._html))

    def _write(self, what: str, file: str, action: Callable[[], None]) -> None:
        """An output that fails is reported, and costs nothing else."""
        try:
            if fits(action):
                return
            self._err.diagnostics([Diagnostic(f"cannot write {what}: {OUT_OF_MEMORY}", Span(file))])
        except ModelError as error:
            self._err.diagnostics(error.diagnostics)
        self.has_failed_to_write = True

    def _save(self, folder: AttackFolder, file: str, attack: Attack) -> None:
        terminal.write_saved(self._text, folder.save(file, self._model, attack))

    def _draw(self, folder: AttackFolder, file: str, attack: Attack) -> None:
        terminal.write_saved(self._text, folder.draw(file, self._model, attack, self._chart_format))

    def _write_page(self, path: str) -> None:
        from sayso.cli.outputs import writing
        from sayso.writing import is_stream, write_whole

        # A pipe may wait for ever for its reader, so that wait can be interrupted.
        with writing(path), nullcontext() if is_stream(path) else interrupt_deferred():
            from sayso.report.page import render_page

            write_whole(path, render_page(self.outcomes))
        self._text.line(f"Report written to {path}")


def _folder(path: str | None, arguments: Namespace) -> AttackFolder | None:
    if path is None:
        return None
    from sayso.cli.outputs import AttackFolder

    return AttackFolder(path, filter(None, [*arguments.files, arguments.html]))


def _without_stories(goal: GoalResult) -> GoalResult:
    if not attacks(goal):
        return goal
    return replace(goal, attack=None, extended_attack=None, attack_past_bound=None, notes=(*goal.notes, _UNTOLD))
