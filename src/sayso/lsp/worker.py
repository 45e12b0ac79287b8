"""One check of one text, as a process that the server can kill at any moment."""

from __future__ import annotations

import io
import os
import pickle
import threading
from collections.abc import Callable
from functools import partial
from typing import Final

from sayso.engine.diagnosis.dead_roles import unfinishable_roles
from sayso.engine.recursion import deep_recursion
from sayso.engine.running.coordinator import verify_files
from sayso.engine.running.job import cheap_warnings
from sayso.engine.running.listener import Silent
from sayso.engine.running.memory import OUT_OF_MEMORY, fits
from sayso.engine.running.time_limit import TimeUp, within
from sayso.engine.running.worker import READY, read_frame, write_frame
from sayso.engine.settings import Settings
from sayso.logic.justify import justify
from sayso.lsp.findings import Check, Findings, Reply, Standing
from sayso.model.diagnostics import Diagnostic, ModelError
from sayso.model.formulas import Logic
from sayso.model.protocol import Model
from sayso.model.records import dataclass
from sayso.model.results import GoalResult, Report
from sayso.report.console import Console
from sayso.report.verdicts import TONES, despite, meaning
from sayso.report.wording import count
from sayso.syntax.load import load
from sayso.syntax.source import unsaved_source

_HOVER_WIDTH: Final = 100


def main() -> None:
    """Standard input closes when the server ends, however that happens; so does this process."""
    incoming, outgoing = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    check: Check = pickle.loads(read_frame(incoming))

    def leave_with_server() -> None:
        incoming.read()
        os._exit(0)

    def tell(reply: Reply) -> None:
        write_frame(outgoing, pickle.dumps(reply))

    threading.Thread(target=leave_with_server, daemon=True).start()
    outgoing.write(READY)
    with deep_recursion():
        (_verify if check.verify else _lint)(check, tell)
    tell(None)
    os._exit(0)


def _lint(check: Check, tell: Callable[[Findings], None]) -> None:
    warnings: list[Diagnostic] = []

    def look() -> None:
        model = load(unsaved_source(check.path, check.text))
        justify(model, model.logic)
        warnings.extend(cheap_warnings(model, check.path))
        tell(Findings(tuple(warnings)))
        if further := tuple(unfinishable_roles(model)):
            tell(Findings((*warnings, *further)))

    try:
        within(check.settings.timeout or float("inf"), look)
    except ModelError as error:
        tell(Findings(error.diagnostics))
    except TimeUp:
        tell(Findings((*warnings, Diagnostic("time ran out before the text was checked in full", severity="warning"))))


@dataclass(frozen=True)
class _OnText(Settings):
    """Reads the editor's text in place of the file."""

    text: str = ""

    def load(self, file: str) -> Model:
        return load(unsaved_source(file, self.text))


def _verify(check: Check, tell: Callable[[Findings], None]) -> None:
    settings = _OnText(sessions=check.settings.sessions, timeout=check.settings.timeout, text=check.text)
    verify_files([check.path], settings, _Teller(settings.bound, tell))


class _Page(Console):
    def columns(self) -> int:
        return _HOVER_WIDTH


class _Teller(Silent):
    _model: Model
    _logic: Logic

    def __init__(self, bound: int | None, tell: Callable[[Findings], None]) -> None:
        self._bound, self._tell = bound, tell

    def started(self, file: str, model: Model, logic: Logic) -> None:
        self._model, self._logic = model, logic
        goals = tuple(Standing(goal.label, goal.span, "searching") for goal in model.goals)
        self._tell(Findings(cheap_warnings(model, file), goals))

    def verdict(self, file: str, result: GoalResult) -> None:
        from sayso.report.terminal import write_verdict

        page = io.StringIO()
        if not fits(partial(write_verdict, _Page(page), self._model, result, self._bound, self._logic)):
            page.write(f"{OUT_OF_MEMORY} while the attack was being told")
        has_caveats = TONES[result.verdict] == "good" and bool(result.notes)
        # Editors cut long texts short, so what qualifies a verdict comes right after it.
        words = [result.verdict, f"with {count(len(result.notes), 'caveat')}" if has_caveats else "", despite(result)]
        headline = f"{', '.join(filter(None, words))}: {meaning(self._model, result, self._bound, self._logic)}"
        tone = "doubtful" if has_caveats else TONES[result.verdict]
        span = self._model.goal(result.label).span
        self._tell(Findings(goals=(Standing(result.label, span, headline, tone, result.notes, page.getvalue()),)))

    def finished(self, report: Report) -> None:
        self._tell(Findings(report.warnings))

    def failed(self, file: str, error: ModelError) -> None:
        self._tell(Findings(error.diagnostics))
