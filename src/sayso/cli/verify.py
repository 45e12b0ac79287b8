"""`sayso verify`."""

from __future__ import annotations

from argparse import Namespace

from sayso.cli.arguments import settings_of
from sayso.cli.reporter import Reporter
from sayso.cli.status import Status, status_of
from sayso.engine.running.coordinator import verify_files
from sayso.report.console import Console
from sayso.report.progress import ProgressLine


def run(arguments: Namespace, out: Console, err: Console) -> Status:
    settings = settings_of(arguments)
    with ProgressLine(err, settings.bound) as progress:
        reporter = Reporter(arguments, settings.bound, out, err, progress)
        verify_files(arguments.files, settings, reporter)
    reporter.conclude()
    return Status.BAD_INPUT if reporter.has_failed_to_write else status_of(reporter.outcomes, strict=arguments.strict)
