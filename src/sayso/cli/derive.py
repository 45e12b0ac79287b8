"""`sayso derive`."""

from __future__ import annotations

import gc
from argparse import Namespace

import sayso
from sayso.cli.status import Status
from sayso.model.diagnostics import Diagnostic, ModelError, Span
from sayso.report import json_lines
from sayso.report.console import Console
from sayso.report.terminal import write_answer
from sayso.report.wording import reason
from sayso.syntax.limits import MAX_QUESTION_CHARACTERS
from sayso.syntax.source import STANDARD_INPUT, decode


def run(arguments: Namespace, out: Console, err: Console) -> Status:
    """Nearly all that a question builds lives until the answer is written, so none of it is scanned for garbage."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        return _answer(arguments, out)
    finally:
        if was_enabled:
            # Together these move all objects to the oldest generation, which spares them the scan that is now due.
            gc.freeze()
            gc.unfreeze()
            gc.enable()


def _answer(arguments: Namespace, out: Console) -> Status:
    answer = sayso.derive(_text(arguments.given), _text(arguments.goal), arguments.logic, engine=arguments.engine)
    if arguments.json:
        out.line(json_lines.answer(answer, arguments.logic))
    else:
        write_answer(out, answer, arguments.logic)
    return Status.YES if answer.derivable else Status.NO


def _text(argument: str) -> str:
    """The argument itself, or what it points to. No message starts with `@` or is `-`."""
    if argument != "-" and not argument.startswith("@"):
        return argument
    path = argument.removeprefix("@")
    name = STANDARD_INPUT if path == "-" else path
    try:
        with open(0 if path == "-" else path, "rb", closefd=path != "-") as file:
            data = file.read(MAX_QUESTION_CHARACTERS + 1)
    except OSError as error:
        message = f"cannot read the file: {reason(error)}"
        raise ModelError(Diagnostic(message, Span(name), "check the path and its permissions")) from None
    if len(data) > MAX_QUESTION_CHARACTERS:
        message = f"the file is larger than {MAX_QUESTION_CHARACTERS:,} bytes, which is the limit"
        raise ModelError(Diagnostic(message, Span(name), "leave out the assumptions that the goal does not need"))
    return decode(name, data).text
