"""`sayso lint`."""

from __future__ import annotations

from argparse import Namespace

import sayso
from sayso.cli.status import Status
from sayso.model.diagnostics import ModelError
from sayso.report.console import Console
from sayso.report.wording import count


def run(arguments: Namespace, out: Console, err: Console) -> Status:
    status = Status.YES
    for path in arguments.files:
        try:
            warnings = sayso.lint(path, xor=arguments.xor)
        except ModelError as error:
            err.diagnostics(error.diagnostics)
            status = Status.BAD_INPUT
        else:
            out.diagnostics(warnings)
            out.line(f"{path}: {count(len(warnings), 'warning') if warnings else 'no problems found'}")
            if warnings and arguments.strict and status == Status.YES:
                status = Status.UNDECIDED
    return status
