"""What each kind of claim asks."""

from __future__ import annotations

from typing import Final

from sayso.model.diagnostics import Diagnostic, ModelError, Span
from sayso.model.formulas import Pred
from sayso.model.protocol import Agreement, Claim, Link, Partners, Property, Reachable, Require, Secret, Unreachable
from sayso.model.records import replace
from sayso.model.terms import Term, Var, leaves_of, tuple_of
from sayso.syntax.spdl.draft import Draft
from sayso.syntax.spdl.links import Links, is_loose
from sayso.syntax.spdl.notes import Notes

SKIPPED: Final = ("Empty", "SID")
AUTHENTICATION: Final = ("Alive", "Weakagree", "Niagree", "Nisynch")
KINDS: Final = ("Secret", "SKR", *AUTHENTICATION, "Commit", "Running", "Reachable", "NotEqual", *SKIPPED)


def property_of(draft: Draft, kind: str, terms: list[Term], span: Span, notes: Notes) -> Property:
    """What a checked claim asks, but for what `complete` adds. Raises `ModelError` for wrong arguments."""
    items = [leaf for term in terms for leaf in leaves_of(term)]
    if kind in ("Secret", "SKR"):
        if len(items) != 1:
            hint = f"write one claim for each term, as in `claim({draft.name}, {kind}, n);`"
            raise ModelError(Diagnostic(f"`{kind}` takes one term, which is not a tuple", span, hint))
        return Secret(items[0], so_far=True)
    if kind in ("Alive", "Weakagree"):
        return _partners(draft, kind, items, span, notes)
    if kind in ("Niagree", "Nisynch"):
        if items:
            hint = f"write `claim({draft.name}, {kind});`, or use `Commit` and `Running` to agree on given terms"
            raise ModelError(Diagnostic(f"`{kind}` takes no terms", span, hint))
        return Agreement((), ordered=kind == "Nisynch")
    return Require(signal(draft, kind, terms, span), loose=True) if kind == "Commit" else Reachable()


def signal(draft: Draft, kind: str, terms: list[Term], span: Span) -> Pred:
    """The event that a `Running` claim makes, or that a `Commit` claim needs: (who runs, who commits, the data)."""
    items = [leaf for term in terms for leaf in leaves_of(term)]
    if len(items) < 2 or not isinstance(items[0], Var) or items[0] not in draft.params:
        hint = f"write it like `claim({draft.name}, {kind}, {draft.params[-1].name}, n, m);`"
        raise ModelError(Diagnostic(f"`{kind}` takes the name of a role, and then the terms to agree on", span, hint))
    runner, committer = (items[0], draft.actor) if kind == "Commit" else (draft.actor, items[0])
    return Pred(f"{draft.protocol.name.text}.{runner.name}.Running", (runner, committer, tuple_of(items[1:])))


def _partners(draft: Draft, kind: str, items: list[Term], span: Span, notes: Notes) -> Property:
    same_peers = kind == "Weakagree"
    hint = f"write `claim({draft.name}, {kind});` for all roles, or add the name of one role"
    if len(items) > 1:
        raise ModelError(Diagnostic(f"`{kind}` takes at most one role", span, hint))
    if items and items[0] not in draft.params:
        outcome = "always fails" if same_peers else "checks nothing"
        notes.warn(span, f"on a term that is not a role, `{kind}` {outcome} (line {span.line})", hint)
        return Unreachable() if same_peers else Partners((), (), same_peers)
    return Partners(tuple(items) or draft.params, (), same_peers)


def complete(drafts: list[Draft], links: Links, notes: Notes) -> None:
    """Fill in the parts of claims that speak of other roles."""
    witnesses = tuple(index for index, draft in enumerate(drafts) if not draft.is_helper)
    for role, draft in enumerate(drafts):
        for index, step in enumerate(draft.steps):
            if isinstance(step, Claim) and isinstance(step.asks, Partners):
                draft.steps[index] = replace(step, asks=replace(step.asks, roles=witnesses))
            elif isinstance(step, Claim) and isinstance(step.asks, Agreement):
                asks = _agreement(role, links.preceding((role, index)), step.asks.ordered, drafts, notes)
                draft.steps[index] = replace(step, asks=asks)


def _agreement(judged: int, preceding: list[Link], ordered: bool, drafts: list[Draft], notes: Notes) -> Property:
    """Of a message with `!` Scyther asks only that somebody plays the role that sends it.

    A message from a role to itself it compares with itself: that always agrees, and is never in order.
    """
    compared: list[Link] = []
    for link in preceding:
        draft, step = drafts[link.recv[0]], link.recv[1]
        if is_loose(label := draft.labels[step]):
            continue
        if link.send[0] != link.recv[0]:
            compared.append(link)
            continue
        message = f"role `{draft.name}` sends message `{label}` to itself, which `Niagree` skips and `Nisynch` fails on"
        notes.warn(draft.steps[step].span, message, f"label it `!{label}` to leave it out of both")
        if ordered:
            return Unreachable()
    cast = {judged, *(role for link in compared for role, _ in (link.send, link.recv))}
    return Agreement(tuple(compared), ordered, tuple(sorted({link.send[0] for link in preceding} - cast)))
