"""One file, from its path to its report, against its own clock."""

from __future__ import annotations

from collections.abc import Callable
from time import monotonic
from typing import Final

from sayso.engine.deciding import losses
from sayso.engine.deciding.agenda import Agenda, Pursuit
from sayso.engine.deciding.explorers import explorer_for
from sayso.engine.deciding.goal_plans import Decision, decisions
from sayso.engine.deciding.inquiry import Inquiry
from sayso.engine.deciding.plans import note
from sayso.engine.deciding.selection import select
from sayso.engine.deciding.tasks import Explorer
from sayso.engine.diagnosis.dead_roles import RoleCheck
from sayso.engine.running.time_limit import TimeUp, within
from sayso.engine.settings import Settings
from sayso.logic.justify import justify
from sayso.logic.lint import role_warnings
from sayso.logic.slips import slips
from sayso.model.diagnostics import Diagnostic, ModelError, Span
from sayso.model.formulas import Logic
from sayso.model.protocol import Goal, Model
from sayso.model.records import replace
from sayso.model.results import GoalResult, Progress, Report
from sayso.model.theory import BUILT_IN

_GRACE: Final = 0.4
"""Seconds past the time-out in which to finish reading the model, or checking a run, before being stopped by force."""
_TIMED_OUT: Final = "time ran out"
_ROLES: Final = "(whether each role can finish)"
_UNREAD: Final = Goal("(all goals)", None)
"""Stands for the goals of a file that was never read to its end, whose report must not look like a success."""


class Job:
    def __init__(self, file: str, settings: Settings) -> None:
        self.file = file
        self.model = Model(file, BUILT_IN, (), (), (), (_UNREAD,))
        self.agenda = Agenda(extras_last=settings.timeout is not None)
        self.is_open = False
        """The model has been read and found in order, and the search has begun."""
        self.was_stopped = False
        self.settled: dict[str, GoalResult] = {}
        self.progress: Progress | None = None
        self.result: Report | ModelError | None = None
        self._settings = settings
        self.seconds = 0.0
        self.goals = self.model.goals
        self._warnings: tuple[Diagnostic, ...] = ()
        self._plans: dict[Pursuit, Decision] = {}
        self._role_check: RoleCheck | None = None
        """Begins when every goal is settled, as their runs show for most roles that they can finish."""
        self._explorer: Explorer | None = None

    @property
    def logic(self) -> Logic:
        return self._settings.logic or self.model.logic

    @property
    def time_left(self) -> float:
        return (self._settings.timeout or float("inf")) - self.seconds

    def open(self) -> None:
        self.attend(self._open)

    def adopt(self, report: Report) -> None:
        """Take the report that a worker made in place of opening the file here."""
        self.model = report.model
        self.goals = tuple(report.model.goal(result.label) for result in report.goals)
        self.settled = {result.label: result for result in report.goals}
        self.result = report

    def next_inquiry(self) -> Inquiry | None:
        inquiry = self.agenda.next_inquiry() if self.result is None else None
        if inquiry is not None:
            plan = self._plans.get(self.agenda.asker(inquiry))
            label = _ROLES if plan is None else plan.result.label
            patterns = sum(pursuit.patterns for pursuit in self._plans)
            self.progress = Progress(self.file, label, inquiry.ask.query.sessions, patterns, self.seconds)
        return inquiry

    def search_here(self, inquiry: Inquiry) -> None:
        explorer = self._explorer
        assert explorer is not None
        self.attend(lambda: self.agenda.work(inquiry, explorer, self.time_left))

    def attend(self, action: Callable[[], None]) -> None:
        """Do something for this file on the present thread, within the time that the file has left."""
        if self.result is not None:
            return

        def act() -> None:
            action()
            self._check_roles()

        started = monotonic()
        try:
            within(self.time_left + _GRACE, act)
        except TimeUp:
            self.stop(_TIMED_OUT)
        except ModelError as error:
            self.result = error
        else:
            self._settle()
            self.charge(monotonic() - started)

    def charge(self, seconds: float) -> None:
        self.seconds += seconds
        if self.time_left <= 0:
            self.stop(_TIMED_OUT)

    def stop(self, reason: str) -> None:
        """End now. The verdicts reached so far stand, and the other goals are `unknown` for this reason."""
        if self.result is not None:
            return
        self.was_stopped = True
        for pursuit, plan in self._plans.items():
            self._keep(pursuit, plan.cut_short(reason))
        for goal in self.goals:
            too_early = note(f"{reason} before the {'file was read' if goal is _UNREAD else 'search began'}")
            unknown = GoalResult(goal.label, goal.role, "unknown", notes=(too_early,), losses=losses.names(goal))
            self.settled.setdefault(goal.label, unknown)
        if self._settings.engine == "search" and all(goal.verdict != "unknown" for goal in self.settled.values()):
            message = f"{reason} before it was checked that each role can finish"
            self._warnings += (note(message, Span(self.file), "allow more time, or run `sayso lint`"),)
        self._finish()

    def _open(self) -> None:
        settings = self._settings
        model = settings.load(self.file)
        self.model, self.goals, self._warnings = model, select(model, settings.goals, self.file), model.warnings
        justify(model, self.logic)
        self._warnings = cheap_warnings(model, self.file)
        self._explorer = explorer_for(model, settings.engine)
        for plan in decisions(model, self.goals, self.logic, settings):
            self._plans[self.agenda.pursue(plan.steps())] = plan
        self.is_open = True

    def _check_roles(self) -> None:
        if self.agenda.done and self._role_check is None and self._settings.engine == "search":
            results = [plan.result for plan in self._plans.values()]
            self._role_check = RoleCheck(self.model, self.logic, self._settings.sessions, results)
            self.agenda.pursue(self._role_check.steps())

    def _settle(self) -> None:
        for pursuit, plan in self._plans.items():
            if pursuit.done:
                self._keep(pursuit, plan.result)
        if self.agenda.done:
            self._finish()

    def _keep(self, pursuit: Pursuit, result: GoalResult) -> None:
        if result.label not in self.settled:
            self.settled[result.label] = replace(result, patterns=pursuit.patterns, seconds=pursuit.seconds)

    def _finish(self) -> None:
        goals = tuple(self.settled[goal.label] for goal in self.goals)
        warnings = self._warnings + (() if self._role_check is None else self._role_check.warnings)
        sessions, unbounded = self._settings.sessions, self._settings.unbounded
        if unbounded:
            sessions = max([sessions, *(goal.attack.sessions if goal.attack else goal.cleared for goal in goals)])
        self.result = Report(self.file, self.logic, sessions, goals, warnings, self.model, unbounded)
        # In a run over many files only the reports need to stay in memory.
        self.agenda, self._plans, self._explorer = Agenda(), {}, None


def cheap_warnings(model: Model, file: str) -> tuple[Diagnostic, ...]:
    """The warnings that take no search."""
    warnings = [*model.warnings, *role_warnings(model), *slips(model)]
    if not model.goals:
        is_spdl = model.language == "spdl"
        hint = "add a claim, or use --auto-claims" if is_spdl else "add a `secret`, `require` or `unreachable`"
        warnings.append(note("the model has no goals, so there is nothing to verify", Span(file), hint))
    return tuple(warnings)
