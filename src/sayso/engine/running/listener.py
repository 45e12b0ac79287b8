"""How a verification tells its caller what is going on."""

from __future__ import annotations

from typing import Protocol

from sayso.model.diagnostics import ModelError
from sayso.model.formulas import Logic
from sayso.model.protocol import Model
from sayso.model.results import GoalResult, Progress, Report


class Listener(Protocol):
    """Called on the caller's thread, one file after the other in the order given, however many jobs there are.

    A file gets `started`, a `verdict` for each goal, and `finished`; or it gets `failed` alone.
    """

    def started(self, file: str, model: Model, logic: Logic) -> None: ...

    def verdict(self, file: str, result: GoalResult) -> None:
        """A goal is settled, notes included. A quick file has them come in order, a slow one as they are ready."""

    def progress(self, progress: Progress) -> None:
        """Called a few times a second while a file is searched."""

    def finished(self, report: Report) -> None: ...

    def failed(self, file: str, error: ModelError) -> None: ...


class Silent:
    """The listener of a caller who only wants the reports."""

    def started(self, file: str, model: Model, logic: Logic) -> None:
        pass

    def verdict(self, file: str, result: GoalResult) -> None:
        pass

    def progress(self, progress: Progress) -> None:
        pass

    def finished(self, report: Report) -> None:
        pass

    def failed(self, file: str, error: ModelError) -> None:
        pass
