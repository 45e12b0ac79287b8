"""Runs a command, and turns each way of failing into a message and an exit code."""

from __future__ import annotations

import sys
from argparse import Namespace
from collections.abc import Sequence
from contextlib import suppress
from importlib import import_module

from sayso.cli.arguments import Finished, parse
from sayso.cli.status import Status
from sayso.engine.recursion import deep_recursion
from sayso.engine.running.memory import OUT_OF_MEMORY, fits
from sayso.model.diagnostics import Diagnostic, InternalError, ModelError
from sayso.report.console import Console, OutputLost


def run(argv: Sequence[str] | None) -> Status:
    out, err = Console(sys.stdout), Console(sys.stderr)
    try:
        return _run(argv, out, err)
    except OutputLost as lost:
        if isinstance(lost.__cause__, BrokenPipeError):
            return Status.BROKEN_PIPE
        with suppress(OutputLost):
            err.diagnostics([Diagnostic(f"cannot write the output: {lost}")])
        return Status.BAD_INPUT


def _run(argv: Sequence[str] | None, out: Console, err: Console) -> Status:
    try:
        return _command(parse(argv, out, err), out, err)
    except Finished as finished:
        return finished.status
    except OutputLost:
        raise
    except Exception as error:
        _report_defect(error, err)
        return Status.INTERNAL_ERROR


def _command(arguments: Namespace, out: Console, err: Console) -> Status:
    """Each command has a module of its name, loaded only when it is the one to run."""
    statuses: list[Status] = []
    try:
        with deep_recursion():
            if fits(lambda: statuses.append(import_module(f"sayso.cli.{arguments.command}").run(arguments, out, err))):
                return statuses[0]
    except ModelError as error:
        _report_error(error, arguments, out, err)
        return Status.BAD_INPUT
    _report_error(ModelError(Diagnostic(OUT_OF_MEMORY, hint="allow the process more memory")), arguments, out, err)
    return Status.UNDECIDED


def _report_error(error: ModelError, arguments: Namespace, out: Console, err: Console) -> None:
    err.diagnostics(error.diagnostics)
    if getattr(arguments, "json", False):
        from sayso.report.json_lines import failure

        out.line(failure(error))


def _report_defect(error: Exception, err: Console) -> None:
    detail = str(error) if isinstance(error, InternalError) else f"{type(error).__name__}: {error}"
    from textwrap import shorten

    err.line(f"internal error: {shorten(detail, 500)}")
    err.line("  This is a defect in Sayso, not a verdict. Please report it with the model and the command.")
