"""A whole file as one piece of work. Reading and checking are most of a quick file, and tasks share only search."""

from __future__ import annotations

import os
from typing import Final

from sayso.engine.running.job import Job
from sayso.engine.settings import Settings
from sayso.model.records import dataclass, replace
from sayso.model.results import Report

SECONDS: Final = 0.5
"""A file that takes longer is begun again by the coordinator, which can split it and report on its progress."""


@dataclass(frozen=True, slots=True)
class Attempt:
    file: str
    settings: Settings

    def perform(self) -> Report | None:
        """The report, if the file was good and nothing in it was cut short."""
        job = Job(self.file, replace(self.settings, timeout=min(SECONDS, self.settings.timeout or SECONDS)))
        job.open()
        while (inquiry := job.next_inquiry()) is not None:
            job.search_here(inquiry)
        return job.result if isinstance(job.result, Report) and not job.was_stopped else None


def can_be_attempted(file: str) -> bool:
    """Whether the path means the same to another process on this machine, and can be read twice."""
    return file != "-" and os.path.isfile(file) and not os.path.abspath(file).startswith(("/dev/", "/proc/"))
