"""Why a goal is `unreached`: the first step that never fires, and the likely cause."""

from __future__ import annotations

from typing import Final

from sayso.engine.deciding import extended
from sayso.engine.deciding.plans import Budget, Finding, Plan, count_sessions, deepen, note
from sayso.engine.deciding.privacy_notes import barrier_remedy
from sayso.engine.diagnosis import mismatch
from sayso.model.diagnostics import Diagnostic
from sayso.model.formulas import Logic
from sayso.model.protocol import Model, Recv, Transaction, dishonest_parameter
from sayso.search.query import Reach

_PATTERNS: Final = 20_000
"""The budget for finding the step, on top of what it took to show that the goal is unreached."""
_PATTERNS_TO_TRY: Final = 5_000
"""The budget for each way round it: more sessions, or the extended logic."""
_MORE_SESSIONS: Final = 4
_MOST_PATHS: Final = 3
_UNDECIDED: Final = -1


class Diagnosis:
    def __init__(self, model: Model, bound: int, logic: Logic, unreached: Finding) -> None:
        self._model = model
        self._bound = bound
        self._logic = logic
        self._unreached = unreached
        self._is_for_good = unreached.never
        """More sessions are known not to help. Until then, no blame is put on the values."""
        self._budget = Budget(_PATTERNS + unreached.patterns)
        self._proviso = ""

    def explain(self, point: Reach) -> Plan[tuple[Diagnostic, ...]]:
        """Notes on a point that no run within the bound gets to. They blame what blocks a run without losses."""
        self._proviso = "" if point.despite is None else " if nothing is lost"
        role = self._model.roles[point.places[0][0]]
        if (agent := dishonest_parameter(role)) is not None:
            message = f"role {role.name} always runs with the dishonest agent `{agent.text}`"
            return (note(message, role.span, "a goal is judged only for sessions whose parameters are all honest"),)
        remedy = yield from self._remedy(point)
        notes: list[Diagnostic] = []
        for path, last in point.places[:_MOST_PATHS]:
            blocked = yield from self._first_blocked(path, last, one_is=True)
            if blocked is None or blocked == _UNDECIDED:
                notes.append(note("a brief search could not tell which step blocks", hint="try fewer --sessions"))
                continue
            notes.append(self._blocks(path, blocked))
            if remedy is None:
                notes += yield from self._cause([(path, blocked)])
        return tuple(dict.fromkeys(notes if remedy is None else [*notes, remedy]))

    def _remedy(self, point: Reach) -> Plan[Diagnostic | None]:
        """An option that would make the point reachable."""
        if not self._unreached.never:
            bounds = range(self._bound + 1, self._bound + _MORE_SESSIONS + 1)
            finding = yield from deepen(point, bounds, self._logic, Budget(_PATTERNS_TO_TRY))
            self._is_for_good = finding.never
            if finding.run is not None:
                message = f"it takes {count_sessions(finding.sessions)} to get here, which is more than the bound"
                return note(message, hint=f"use --sessions {finding.sessions} or more")
        if self._logic == "core" and extended.can_matter(self._model):
            finding = yield from deepen(point, range(1, self._bound + 1), "extended", Budget(_PATTERNS_TO_TRY))
            if finding.run is not None:
                message = "what is expected follows from what is sent only in the extended logic"
                return note(message, hint="use --logic extended, or write the assertion alike on both sides")
        return None

    def _first_blocked(self, path: int, last: int, *, one_is: bool = False) -> Plan[int | None]:
        """The first step up to `last` that no run takes, None if there is none, or `_UNDECIDED`.

        With `one_is`, such a step is known to exist, so the last candidate needs no search.
        """
        steps = self._model.roles[path].steps
        candidates = [index for index in range(last + 1) if isinstance(steps[index], Recv | Transaction)]
        fewest = 1
        for index in candidates:
            if one_is and index == candidates[-1]:
                return index
            bounds = range(fewest, self._bound + 1)
            finding = yield from deepen(Reach(((path, index),)), bounds, self._logic, self._budget)
            if finding.run is None:
                return index if finding.closed else _UNDECIDED
            fewest = finding.sessions
        return None

    def _blocks(self, path: int, index: int) -> Diagnostic:
        role = self._model.roles[path]
        step = role.steps[index]
        fails = "receive never fires" if isinstance(step, Recv) else "check never passes"
        return note(f"in role {role.name}, this {fails} within {count_sessions(self._bound)}{self._proviso}", step.span)

    def _cause(self, chain: list[tuple[int, int]]) -> Plan[list[Diagnostic]]:
        """Why the last of these steps is blocked. Each of the others waits for a send that the next one holds up."""
        path, index = chain[-1]
        role = self._model.roles[path]
        step = role.steps[index]
        if isinstance(step, Transaction):
            if self._model.privacy is not None and (remedy := barrier_remedy(step)):
                return [note("the check asks for rows of a table that this step itself fills", step.span, remedy)]
            general = note("the check cannot pass with any values that reach it", hint="look at the steps before it")
            return [mismatch.impossible_check(self._model, role, step) or self._unless_bound(general)]
        assert isinstance(step, Recv)
        offers = mismatch.nearest_offers(self._model, role, step)
        if miss := mismatch.nearest_miss(self._model, offers):
            return [miss]
        if unshared := mismatch.unshared_fresh_name(role, index):
            return [unshared]
        for sender, send in dict.fromkeys((offer.role, offer.step) for offer in offers):
            blocked = yield from self._first_blocked(sender, send)
            if blocked is not None and blocked != _UNDECIDED:
                return (yield from self._held_up(chain, sender, send, blocked))
        return self._fed_by_intruder(offers) or [self._no_fault_in_form(offers)]

    def _fed_by_intruder(self, offers: list[mismatch.Offer]) -> list[Diagnostic]:
        """A sender can get to its send on forged messages alone, and so never holds the values expected."""
        for offer in offers:
            role = self._model.roles[offer.role]
            for step in role.steps[: offer.step]:
                if isinstance(step, Recv):
                    own_offers = mismatch.nearest_offers(self._model, role, step, forgeable=True)
                    if miss := mismatch.nearest_miss(self._model, own_offers):
                        message = f"role {role.name} has the matching send, but no honest message fits its receive here"
                        return [note(message, step.span), miss]
        return []

    def _held_up(self, chain: list[tuple[int, int]], path: int, send: int, blocked: int) -> Plan[list[Diagnostic]]:
        role = self._model.roles[path]
        message, span = f"the matching send, in role {role.name}, is never made", role.steps[send].span
        if (path, blocked) in chain:
            return [note(f"{message}: the roles wait for each other", span, "one of them has to send first")]
        cause = yield from self._cause([*chain, (path, blocked)])
        return [note(message, span), self._blocks(path, blocked), *cause]

    def _no_fault_in_form(self, offers: list[mismatch.Offer]) -> Diagnostic:
        if not offers:
            return note("no role sends anything like it, and the intruder cannot make it from what it learns")
        sender = self._model.roles[offers[0].role]
        message = f"the nearest send, in role {sender.name}, has the right form but never the values expected"
        hint = "compare the keys, the agents, and the variables that earlier steps have bound"
        return self._unless_bound(note(message, sender.steps[offers[0].step].span, hint))

    def _unless_bound(self, blame: Diagnostic) -> Diagnostic:
        if self._is_for_good:
            return blame
        message = f"the bound of {count_sessions(self._bound)} held the search back, so more sessions may get here"
        # Privacy is never proved, so without a bound such a model is searched for ever.
        return note(message, hint="raise --sessions" + (", or use --unbounded" if self._model.privacy is None else ""))
