"""`sayso verify`."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Sequence

from sayso.cli.outputs import AttackFolder, check_output, writing
from sayso.cli.status import Status
from sayso.engine.running.coordinator import verify_files
from sayso.engine.settings import Settings
from sayso.model.diagnostics import ModelError
from sayso.model.formulas import Logic
from sayso.model.protocol import Model
from sayso.model.results import GoalResult, Progress, Report
from sayso.report import json_lines, terminal
from sayso.report.console import Console
from sayso.report.progress import ProgressLine
from sayso.report.verdicts import Failure, Outcome


def run(arguments: Namespace, out: Console, err: Console) -> Status:
    settings = Settings(
        sessions=arguments.sessions,
        logic=arguments.logic,
        timeout=arguments.timeout,
        goals=tuple(arguments.goal),
        jobs=arguments.jobs,
        cluster=arguments.cluster,
        untyped=arguments.untyped,
        auto_claims=arguments.auto_claims,
        engine=arguments.engine,
    )
    with ProgressLine(err, settings.sessions) as progress:
        reporter = _Reporter(arguments, out, err, progress)
        verify_files(arguments.files, settings, reporter)
    reporter.conclude()
    return _status(reporter.outcomes)


class _Reporter:
    """The engine's listener. It prints and saves each result as it comes, so that none is lost to a later failure."""

    _model: Model
    _logic: Logic

    def __init__(self, arguments: Namespace, out: Console, err: Console, progress: ProgressLine) -> None:
        self.outcomes: list[Outcome] = []
        self._err, self._progress = err, progress
        self._json = out if arguments.json else None
        self._text = Console(None) if arguments.json else out
        self._bound: int = arguments.sessions
        self._html: str | None = arguments.html
        self._folder: AttackFolder | None = None
        if arguments.save_attacks is not None:
            self._folder = AttackFolder(arguments.save_attacks, filter(None, [*arguments.files, self._html]))
        if self._html is not None:
            check_output(self._html, arguments.files)

    def started(self, file: str, model: Model, logic: Logic) -> None:
        self._model, self._logic = model, logic
        if self._html is not None:
            check_output(self._html, model.sources)  # Only now is it known which files the model includes.
        terminal.write_heading(self._text, file)

    def verdict(self, file: str, result: GoalResult) -> None:
        self._progress.clear()
        if self._json is None:
            terminal.write_verdict(self._text, self._model, result, self._bound, self._logic)
        if self._folder is not None and result.attack is not None:
            path = self._folder.save(file, self._model, result.attack)
            terminal.write_saved(self._text, path)

    def progress(self, progress: Progress) -> None:
        self._progress.show(progress)

    def finished(self, report: Report) -> None:
        self._progress.clear()
        self.outcomes.append(report)
        self._text.diagnostics(report.warnings)
        if self._json is not None:
            self._json.line(json_lines.report(report))

    def failed(self, file: str, error: ModelError) -> None:
        self._progress.clear()
        self.outcomes.append(Failure(file, error))
        self._err.diagnostics(error.diagnostics)
        if self._json is not None:
            self._json.line(json_lines.failure(error, file=file))

    def conclude(self) -> None:
        terminal.write_summary(self._text, self.outcomes)
        if self._html is not None:
            from sayso.report.page import render_page

            page = render_page(self.outcomes)
            with writing(self._html), open(self._html, "w", encoding="utf-8") as file:
                file.write(page)
            self._text.line(f"Report written to {self._html}")


def _status(outcomes: Sequence[Outcome]) -> Status:
    verdicts = {goal.verdict for outcome in outcomes if isinstance(outcome, Report) for goal in outcome.goals}
    if any(isinstance(outcome, Failure) for outcome in outcomes):
        return Status.BAD_INPUT
    if "attack" in verdicts:
        return Status.NO
    return Status.UNDECIDED if verdicts & {"unreached", "unknown"} else Status.YES
