"""What to say when the secret `s says a` holds, though the intruder can show that a hidden speaker of `a` is `s`."""

from __future__ import annotations

from typing import Final

from sayso.engine.deciding import extended
from sayso.engine.deciding.evidence import Evidence
from sayso.engine.deciding.plans import Budget, Plan, count_sessions, deepen, note
from sayso.model.diagnostics import Diagnostic
from sayso.model.formulas import Logic, Part, Says
from sayso.model.hidden_speakers import parts_within, restate, with_hidden_speakers
from sayso.model.protocol import Goal, Model, Secret, Send
from sayso.model.show import show
from sayso.model.terms import hides
from sayso.search.query import Break

PATTERNS: Final = 5_000
"""The budget for each goal."""


def restated(model: Model, goal: Goal) -> Part | None:
    """The goal's secret with its speakers hidden, if that can be easier to derive.

    It cannot unless a role sends a hidden speaker: the intruder hides only the speaker of a `says` that it has.
    """
    secrets = [claim.asks.part for _, _, claim in model.claims(goal.label) if isinstance(claim.asks, Secret)]
    weaker = [restate(s) for s in (secrets if goal.secret is None else [goal.secret]) if restate(s) != s]
    sent = (part for role in model.roles for step in role.steps if isinstance(step, Send) for part in step.message)
    speakers = (inner.speaker for part in sent for inner in parts_within(part) if isinstance(inner, Says))
    return weaker[0] if weaker and any(map(hides, speakers)) else None


def caveats(model: Model, goal: Goal, secret: Part, bounds: range, logic: Logic) -> Plan[tuple[Diagnostic, ...]]:
    logics: list[Logic] = [logic, "extended"] if logic == "core" and extended.can_matter(model) else [logic]
    budget = Budget(PATTERNS)
    for tried in logics:
        finding = yield from deepen(Break(goal.label), bounds, tried, budget, hidden_speakers=True)
        if finding.run is not None:
            attack = Evidence(with_hidden_speakers(model)).attack(goal.label, finding.run, tried)
            where = "" if tried == logic else " in the extended logic"
            message = (
                f"`{show(secret)}` is derivable{where} with {count_sessions(attack.sessions)}, "
                "which gives the speaker away"
            )
            return (note(message, goal.span, "make that assertion the secret to see the attack"),)
        if not finding.closed:
            return (unfinished(goal, secret),)
    return ()


def unfinished(goal: Goal, secret: Part) -> Diagnostic:
    message = f"a brief search did not settle whether `{show(secret)}` is derivable, which would give the speaker away"
    return note(message, goal.span, "make that assertion the secret to search it in full")
