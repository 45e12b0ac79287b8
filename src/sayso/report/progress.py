"""The line that says where long work stands. It shows on a terminal only, and leaves nothing behind."""

from __future__ import annotations

import time
from typing import TYPE_CHECKING, Final, Self

from sayso.model.results import Progress
from sayso.report.console import Console
from sayso.report.wording import printable

if TYPE_CHECKING:
    from rich.live import Live

_QUIET_SECONDS: Final = 0.5


class ProgressLine:
    def __init__(self, console: Console, bound: int | None) -> None:
        self._console = console
        self._bound = bound
        self._due = time.monotonic() + _QUIET_SECONDS
        self._live: Live | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.clear()

    def show(self, progress: Progress) -> None:
        if not self._console.is_terminal or time.monotonic() < self._due:
            return
        import rich.console
        from rich.live import Live
        from rich.text import Text

        if self._live is None:
            # No refresh thread and no redirection: worker processes are started while this line is up.
            screen = rich.console.Console(file=self._console.stream, force_terminal=True, color_system=None)
            self._live = Live(
                console=screen, transient=True, auto_refresh=False, redirect_stdout=False, redirect_stderr=False
            )
            self._live.start()
            screen.show_cursor()  # A hidden cursor would stay hidden if the process were killed.
        limit = "" if self._bound is None else f" of {self._bound}"
        text = (
            f"  {progress.seconds:.0f} s, bound {progress.sessions}{limit}, "
            f"{progress.patterns:,} patterns: {progress.goal} in {progress.file}"
        )
        self._live.update(Text(printable(text), no_wrap=True, overflow="crop"), refresh=True)

    def clear(self) -> None:
        if self._live is not None:
            self._live.stop()
            self._live = None
