"""The plan that takes one goal to its verdict."""

from __future__ import annotations

import sys
from typing import Final

from sayso.engine.deciding import losses
from sayso.engine.deciding.climb import Climb
from sayso.engine.deciding.evidence import Evidence
from sayso.engine.deciding.plans import Ask, Finding, Plan, deepen, note
from sayso.engine.settings import Settings
from sayso.model.formulas import Logic
from sayso.model.protocol import Choose, Claim, Goal, Model, Reachable, Recv, Role, Transaction, Unreachable
from sayso.model.records import replace
from sayso.model.results import GoalResult
from sayso.model.runs import Run
from sayso.model.terms import substitute
from sayso.search.query import Break, Query, Reach

_PATTERNS_TO_PART: Final = 500
WORKERS_LOST: Final = "the workers that searched this goal kept being lost"
_UNEXPLAINED: Final = note("the search was stopped before it found the step that blocks")
_SMALL_VALUES: Final = note(
    "the reference engine tries only small values, so it may have missed a run that needs larger ones",
    hint="the default engine has no such limit",
)


class GoalPlan:
    """`result` is true at every moment, so the plan can be dropped at any point.

    It says `unknown` until the last query that a verdict rests on has been answered and its run checked.
    """

    def __init__(self, model: Model, goal: Goal, logic: Logic, settings: Settings, evidence: Evidence) -> None:
        self.result = GoalResult(
            goal.label, goal.role, "unknown", restrictions=_restrictions(model), losses=losses.names(goal)
        )
        self._model = model
        self._goal = goal
        self._logic = logic
        self._bound = settings.sessions
        self._climb = Climb(sys.maxsize - 1 if settings.unbounded else settings.sessions, logic, self._on_cleared)
        self._is_reference = settings.engine == "reference"
        self._evidence = evidence
        self._claims = model.claims(goal.label)

    def steps(self) -> Plan[None]:
        yield from self._decide()
        if self.result.verdict == "unknown" and self._climb.ended_at_limit:
            self.result = replace(self.result, notes=self._climb.limit_notes())
        elif self.result.verdict == "unknown":
            self.result = self.cut_short(WORKERS_LOST)
        elif self._is_reference and self.result.verdict in ("safe", "unreached"):
            self.result = replace(
                self.result,
                notes=(_SMALL_VALUES, *self.result.notes) if self.result.verdict == "safe" else (_SMALL_VALUES,),
            )

    def cut_short(self, reason: str) -> GoalResult:
        if self.result.verdict != "unknown" or self.result.notes:
            return self.result
        return replace(self.result, notes=(note(reason), *self._climb.limit_notes()))

    def _decide(self) -> Plan[None]:
        asks = self._claims[0][2].asks if self._claims else None
        if self._goal.role is None or isinstance(asks, Unreachable):
            yield from self._attack(self._fewest_sessions, None)
            return
        finding = yield from self._climb.to(self._point(with_losses=True), 1, rather=self._point())
        if finding.closed:
            yield from self._unreached(finding)
        elif finding.run is not None and isinstance(asks, Reachable):
            self.result = replace(self.result, verdict="reached", cleared=0, reached_by=self._reaching(finding.run))
        elif finding.run is not None:
            # An attack reaches the goal too, so none is smaller than the smallest run that does.
            yield from self._attack(self.result.cleared + 1, finding.run)

    def _attack(self, first: int, reaching: Run | None) -> Plan[None]:
        aim = Break(self._goal.label)
        finding = yield from self._climb.to(aim, first)
        if finding.run is not None:
            self._attacked(finding.run)
            if (plainer := (yield from self._with_agents_apart(aim, finding.run))) is not None:
                self._attacked(plainer)
        elif finding.closed:
            from sayso.logic.caveats import goal_caveats

            held = replace(
                self.result,
                verdict="proved" if finding.never else "safe",
                cleared=max(self._bound, finding.sessions),
                reached_by=None if reaching is None else self._reaching(reaching),
                notes=goal_caveats(self._model, self._goal.label),
            )
            if reaching is not None and losses.uses_losses(reaching):
                held = yield from self._reached_without_losses(held, len(reaching.sessions) + 1)
            yield from self._hold(held, finding)

    def _reached_without_losses(self, held: GoalResult, first: int) -> Plan[GoalResult]:
        """The smallest run that reaches the goal has a loss. A larger one may do without."""
        finding = yield from deepen(self._point(), range(first, held.cleared + 1), self._logic)
        if finding.run is None:
            return replace(held, notes=(*held.notes, losses.REACHED_BY_LOSS))
        return replace(held, reached_by=self._reaching(finding.run))

    def _attacked(self, run: Run) -> None:
        attack = self._evidence.attack(self._goal.label, run, self._logic)
        notes = (*self._climb.limit_notes(attack), *losses.talks_to_itself(self._model, self._goal, attack.run))
        self.result = replace(self.result, verdict="attack", attack=attack, notes=notes)

    def _with_agents_apart(self, aim: Break, run: Run) -> Plan[Run | None]:
        """If an agent talks to itself in the attack, one as small in which none does: it is the more telling."""
        casts = ([substitute(p, s.values) for p in self._model.roles[s.role].params] for s in run.sessions)
        if self._is_reference or all(len(set(agents)) == len(agents) for agents in casts):
            return None
        return (yield Ask(Query(aim, len(run.sessions), self._logic, apart=True), _PATTERNS_TO_PART)).run

    def _hold(self, held: GoalResult, finding: Finding) -> Plan[None]:
        """Settle on a verdict that holds, and look for what it leaves out."""

        def publish(result: GoalResult) -> None:
            self.result = result

        if self._is_reference:
            publish(held)
        else:
            from sayso.engine.deciding.holding import Scrutiny

            scrutiny = Scrutiny(self._model, self._goal, self._logic, self._evidence, publish)
            yield from scrutiny.steps(held, finding, range(self._fewest_sessions, held.cleared + 1))

    def _unreached(self, finding: Finding) -> Plan[None]:
        bound = max(self._bound, finding.sessions)
        self.result = replace(self.result, verdict="unreached", cleared=bound, notes=(_UNEXPLAINED,))
        if not self._is_reference:
            from sayso.engine.diagnosis.unreached import Diagnosis

            diagnosis = Diagnosis(self._model, bound, self._logic, finding)
            notes = yield from diagnosis.explain(self._point(with_losses=True))
            self.result = replace(self.result, notes=notes)

    def _on_cleared(self, sessions: int) -> None:
        self.result = replace(self.result, cleared=sessions)

    def _reaching(self, run: Run) -> Run:
        return self._evidence.reaching(self._goal.label, run, self._logic)

    def _point(self, *, with_losses: bool = False) -> Reach:
        """Where the goal stands. Without losses, goals with nothing between them that can block ask one question."""
        places = tuple((path, step) for path, step, _ in self._claims)
        if with_losses and losses.can_help_to_reach(self._model, self._goal):
            return Reach(places, despite=self._goal.label)
        if self._is_reference:
            return Reach(places)
        return Reach(tuple((path, _first_claim(self._model.roles[path], step)) for path, step in places))

    @property
    def _fewest_sessions(self) -> int:
        return 0 if self._goal.role is None else 1


def _restrictions(model: Model) -> tuple[str, ...]:
    groups = {role.exclusive for role in model.roles} - {None}
    return ("one-role-per-agent",) if len(groups) > 1 else ()


def _first_claim(role: Role, claim: int) -> int:
    """The earliest claim from which a session gets to this one without waiting for anything or binding anything."""
    first = claim
    for index in range(claim - 1, -1, -1):
        step = role.steps[index]
        if isinstance(step, Recv | Transaction | Choose):
            break
        if isinstance(step, Claim):
            first = index
    return first
