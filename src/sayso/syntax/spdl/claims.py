"""What each kind of claim asks."""

from __future__ import annotations

from dataclasses import replace
from typing import Final

from sayso.model.diagnostics import Diagnostic, ModelError, Span
from sayso.model.formulas import Pred
from sayso.model.protocol import Agreement, Claim, Partners, Property, Reachable, Require, Secret, Unreachable
from sayso.model.terms import Term, Var, leaves_of, tuple_of
from sayso.syntax.spdl.draft import Draft
from sayso.syntax.spdl.links import Links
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
                asks = replace(step.asks, links=tuple(links.preceding((role, index))))
                draft.steps[index] = replace(step, asks=_without_loops(asks, drafts, notes))


def _without_loops(asks: Agreement, drafts: list[Draft], notes: Notes) -> Property:
    """Scyther compares a message from a role to itself with itself: it always agrees, and is never in order."""
    loops = [link for link in asks.links if link.send[0] == link.recv[0]]
    for role, step in (link.recv for link in loops):
        draft = drafts[role]
        label = draft.labels[step]
        message = f"role `{draft.name}` sends message `{label}` to itself, which `Niagree` skips and `Nisynch` fails on"
        notes.warn(draft.steps[step].span, message, f"label it `!{label}` to leave it out of both")
    if loops and asks.ordered:
        return Unreachable()
    return replace(asks, links=tuple(link for link in asks.links if link.send[0] != link.recv[0]))
