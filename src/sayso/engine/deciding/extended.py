"""What to say when a goal holds in the core logic, which can hide a leak that the extended logic shows."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Final

from sayso.engine.deciding.plans import count_sessions, note
from sayso.model.diagnostics import Diagnostic
from sayso.model.formulas import And, Exists, Formula, Member, Or, Part, Pred, Says
from sayso.model.proofs import EXTENDED_RULES
from sayso.model.protocol import Claim, Model, Recv, Secret, Send
from sayso.model.runs import Attack

PATTERNS: Final = 2_000
"""The budget for each goal."""

_MEANING: Final = {
    "open": "`open` (from `s says a` to `a`)",
    "widen": "`widen` (from a list to a longer one)",
    "rewrite": "`rewrite` (equals for equals in a predicate)",
}


def can_matter(model: Model) -> bool:
    """False only if both logics give the same runs and the same secrets.

    The extra rules conclude assertions, never terms. Each starts from a form that an honest session has to send,
    as the intruder gains nothing from one of its own, and `widen` and `rewrite` end in the form they start from.
    """
    steps = [step for role in model.roles for step in role.steps]
    sent = _forms(part for step in steps if isinstance(step, Send) for part in step.message)
    wanted = _forms(
        [part for step in steps if isinstance(step, Recv) for part in step.message]
        + [step.asks.part for step in steps if isinstance(step, Claim) and isinstance(step.asks, Secret)]
        + [goal.secret for goal in model.goals if goal.secret is not None]
    )
    return bool(wanted) and (Says in sent or not (sent & wanted).isdisjoint((Member, Pred)))


def _forms(parts: Iterable[Part]) -> set[type]:
    forms: set[type] = set()
    stack = [part for part in parts if isinstance(part, Formula)]
    while stack:
        formula = stack.pop()
        forms.add(type(formula))
        if isinstance(formula, And | Or):
            stack += (formula.left, formula.right)
        elif isinstance(formula, Exists | Says):
            stack.append(formula.body)
    return forms


def warning(attack: Attack) -> Diagnostic:
    proofs = [proof for move in attack.run.steps for proof in move.proofs] + ([attack.proof] if attack.proof else [])
    used = {step.rule for proof in proofs for step in proof.steps()}
    rules = [_MEANING[rule] for rule in EXTENDED_RULES if rule in used]
    by_rules = f", by the rule{'s' * (len(rules) > 1)} {' and '.join(rules)}" if rules else ""
    return note(
        f"this goal falls in the extended logic with {count_sessions(attack.sessions)}{by_rules}",
        hint="to make that the verdict, use --logic extended",
    )


def unfinished(cleared: int) -> Diagnostic:
    extent = f"found no attack up to {count_sessions(cleared)} and went no further" if cleared else "did not finish"
    return note(f"a brief search in the extended logic {extent}", hint="search it in full with --logic extended")
