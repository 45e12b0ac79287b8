"""The usual reasons why an honest run stops, each with its fix."""

from __future__ import annotations

from typing import Final

from sayso.model.diagnostics import Diagnostic, Span
from sayso.model.formulas import Part
from sayso.model.lookalikes import suggests
from sayso.model.protocol import Recv, Step
from sayso.model.records import dataclass
from sayso.model.show import show
from sayso.model.terms import AGENT, ENC, App, Eigen, Name, Term, Var, leaves_of, subterms
from sayso.model.theory import Theory
from sayso.syntax.spdl.draft import Draft
from sayso.syntax.spdl.notes import Notes

_LONGEST_QUOTE: Final = 60


@dataclass(frozen=True, slots=True)
class Clash:
    """A receive or a `match` that fails in the honest run, because `found` stands where it needs `wanted`."""

    draft: Draft
    step: Step
    wanted: Term
    found: Term
    sides: list[Term]
    """The whole pattern and the whole term."""


def explain_clash(clash: Clash, theory: Theory, notes: Notes) -> None:
    wanted, found, is_match = clash.wanted, clash.found, not isinstance(clash.step, Recv)
    if is_match and all(isinstance(term, Name) and term.sort == AGENT for term in (wanted, found)):
        return  # It picks out the sessions in which two agents are the same.
    if is_match and wanted == clash.sides[0] and _is_fresh(wanted) and _quote(wanted) != _quote(found):
        reason = f"`match` cannot give a value to {_quote(wanted)}, which is fresh and so has one already"
        hint = f"declare {_quote(wanted)} with `var` and no type, or make it a `macro`"
    elif cause := false_equation(clash.sides, theory):
        reason, hint = cause.message, cause.hint
    elif _is_fresh(wanted) and _is_fresh(found) and _quote(wanted) == _quote(found):
        reason, hint = _shared_fresh(wanted)
    elif isinstance(wanted, Var):
        reason = f"the type of {_quote(wanted)} does not admit {_quote(found)}"
        hint = "give both the same type, or declare the variable as `Ticket`, which admits any term"
    else:
        reason = f"it needs {_quote(wanted)} where it gets {_quote(found)}"
        hint = "make the two terms alike" if is_match else "make the send and the recv with this label alike"
    _stuck(clash.draft, clash.step.span, reason, hint, notes)


def report_unsent(value: Name, draft: Draft, others: list[Draft], span: Span, notes: Notes) -> None:
    """A role expects a fresh value of its own before it has sent it."""
    if any(var.name == value.text for other in others if other is not draft for var in other.fresh):
        reason, hint = _shared_fresh(value)
    else:
        reason = f"it expects its own fresh {_quote(value)}, which it has not sent"
        hint = f"declare {_quote(value)} with `var` if the role receives it"
    _stuck(draft, span, reason, hint, notes)


def report_deadlock(circle: list[tuple[Draft, int]], notes: Notes) -> None:
    """Each role stands at a receive whose send comes later in the next one."""
    draft, index = circle[0]
    waits = ", and ".join(f"`{role.name}` waits for message `{role.labels[step]}`" for role, step in circle)
    reason = f"the roles wait for each other: {waits}" if len(circle) > 1 else f"{waits}, which it sends only later"
    _stuck(draft, draft.steps[index].span, reason, "put each send before the receives that answer it", notes)


def false_equation(terms: list[Term], theory: Theory) -> Diagnostic | None:
    """A law that the author seems to rely on, and that terms do not obey."""
    for term in (part for whole in terms for part in subterms(whole)):
        if not isinstance(term, App) or term.fn != ENC:
            continue
        key, body = term.args
        if isinstance(key, Name) and _is_xor(key):
            if _repeats_operand(key, body):
                hint = f"add `--xor {key.text}` to read it as exclusive or"
                return Diagnostic(f"{_quote(key)} does not cancel: terms are equal only if written alike", hint=hint)
        elif isinstance(body, App) and body.fn == ENC and ((key,), body.args[1]) in theory.openings(body):
            hint = "to decrypt, receive the pattern `{x}key`, or write `match({x}key, c);` with a `var x`"
            return Diagnostic(f"encrypting again with {_quote(key)} does not decrypt", hint=hint)
    return None


def _is_xor(function: Name) -> bool:
    return "xor" in function.text.lower() or suggests(function.text) == "xor"


def _repeats_operand(function: Term, body: Term) -> bool:
    operands, pending = [], leaves_of(body)
    while pending:
        item = pending.pop()
        if isinstance(item, App) and item.args[0] == function:
            pending += leaves_of(item.args[1])
        elif not isinstance(item, Eigen):
            operands.append(item)
    return len(set(operands)) < len(operands)


def _shared_fresh(value: Term) -> tuple[str, str]:
    reason = f"{_quote(value)} is fresh in two roles, and each session makes a value of its own"
    return reason, "declare it with `var` in the role that receives it, or once at the top of the file with `secret`"


def _stuck(draft: Draft, span: Span, reason: str, hint: str, notes: Notes) -> None:
    notes.warn(span, f"in an honest run, role `{draft.name}` stops at line {span.line}: {reason}", hint)


def _is_fresh(term: Term) -> bool:
    return isinstance(term, Name) and term.origin == "fresh"


def _quote(term: Term) -> str:
    def as_written(part: Part) -> str | None:
        return part.text if isinstance(part, Name) else "..." if isinstance(part, Eigen) else None

    text = show(term, as_written)
    return f"`{text}`" if len(text) <= _LONGEST_QUOTE else f"`{text[:_LONGEST_QUOTE]}...`"
