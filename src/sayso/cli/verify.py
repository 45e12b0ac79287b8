"""`sayso verify`."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Sequence

from sayso.cli.reporter import Reporter
from sayso.cli.status import Status
from sayso.engine.running.coordinator import verify_files
from sayso.engine.settings import Settings
from sayso.model.results import Report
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
        reporter = Reporter(arguments, settings.sessions, out, err, progress)
        verify_files(arguments.files, settings, reporter)
    reporter.conclude()
    return Status.BAD_INPUT if reporter.has_failed_to_write else _status(reporter.outcomes)


def _status(outcomes: Sequence[Outcome]) -> Status:
    verdicts = {goal.verdict for outcome in outcomes if isinstance(outcome, Report) for goal in outcome.goals}
    if any(isinstance(outcome, Failure) for outcome in outcomes):
        return Status.BAD_INPUT
    if "attack" in verdicts:
        return Status.NO
    return Status.UNDECIDED if verdicts & {"unreached", "unknown"} else Status.YES
