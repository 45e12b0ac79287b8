"""An open text, and what is known about its present version."""

from __future__ import annotations

import asyncio
import os
from collections.abc import Callable, Iterable
from typing import Final

from sayso.engine.settings import Settings
from sayso.lsp.findings import Check, Findings, Standing
from sayso.lsp.names import read_names
from sayso.lsp.names.index import Index
from sayso.lsp.positions import Text
from sayso.lsp.process import perform
from sayso.model.diagnostics import Diagnostic
from sayso.model.records import replace
from sayso.syntax.load import is_spdl

_PAUSE: Final = 0.15
"""Seconds without an edit after which the text is checked."""
_WATCH: Final = 0.5
"""Seconds between two looks at the included files."""
_FAILED: Final = Diagnostic(
    "the check ended before it was complete", hint="see the server's log, or run `sayso verify` on this file"
)


class Document:
    def __init__(self, uri: str, text: Text, version: int, show: Callable[[Document], None]) -> None:
        self.uri, self.text, self.version = uri, text, version
        self.is_edited = False
        """Since it was opened or last saved."""
        self.problems: tuple[Diagnostic, ...] = ()
        self.goals: dict[str, Standing] = {}
        self._show = show
        self._names: Index | None = None
        self._task: asyncio.Task[None] | None = None

    @property
    def names(self) -> Index:
        if self._names is None:
            self._names = read_names(self.text.source)
        return self._names

    def edit(self, raw: str, version: int) -> None:
        self.text, self.version, self.is_edited = Text(self.text.path, raw, self.text.encoding), version, True
        self.problems = ()

    def check(self, settings: Settings) -> None:
        """Start again: the verdicts go at once, and new ones come unless the text is edited."""
        self.stop()
        self._names = None
        if self.goals:
            self.goals = {}
            self._show(self)
        self._task = asyncio.create_task(self._check(settings))

    def stop(self) -> None:
        if self._task is not None:
            self._task.cancel()

    async def _check(self, settings: Settings) -> None:
        if self.is_edited:
            await asyncio.sleep(_PAUSE)
        included = list(self.names.includes) if is_spdl(self.text.source) else []
        async with asyncio.TaskGroup() as tasks:
            if included:
                tasks.create_task(self._watch(included, _stamps(included), settings))
            if not await perform(Check(self.text.path, self.text.raw, settings, not self.is_edited), self._hear):
                self._give_up()

    async def _watch(self, paths: list[str], stamps: object, settings: Settings) -> None:
        """A verdict is also about the included files, which any program may change."""
        while _stamps(paths) == stamps:
            await asyncio.sleep(_WATCH)
        self.check(settings)

    def _hear(self, findings: Findings) -> None:
        if findings.problems is not None:
            self.problems = findings.problems
            if any(problem.severity == "error" for problem in self.problems):
                self.goals = {label: goal for label, goal in self.goals.items() if goal.tone is not None}
        self.goals.update((goal.label, goal) for goal in findings.goals)
        self._show(self)

    def _give_up(self) -> None:
        unsettled = (goal for goal in self.goals.values() if goal.tone is None)
        unknown = (replace(goal, headline="unknown: the search was cut short", tone="doubtful") for goal in unsettled)
        self.goals.update([(goal.label, goal) for goal in unknown])
        self._hear(Findings((*self.problems, _FAILED)))


def _stamps(paths: Iterable[str]) -> list[tuple[int, int, int] | None]:
    return list(map(_stamp, paths))


def _stamp(path: str) -> tuple[int, int, int] | None:
    try:
        status = os.stat(path)
    except (OSError, ValueError):
        return None
    return status.st_ino, status.st_mtime_ns, status.st_size
