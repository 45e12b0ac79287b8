"""Warnings where Scyther, and so Sayso, reads a model otherwise than its author is likely to expect."""

from __future__ import annotations

from collections.abc import Iterator

from sayso.model.diagnostics import Span
from sayso.model.formulas import terms_of
from sayso.model.protocol import Claim, Secret, Send
from sayso.model.terms import AGENT, ENC, App, Name, Term, Var, leaves_of, subterms
from sayso.syntax.spdl.draft import Draft
from sayso.syntax.spdl.keys import Keys
from sayso.syntax.spdl.notes import Notes
from sayso.syntax.spdl.scope import FUNCTION


def warn_of_pitfalls(drafts: list[Draft], keys: Keys, notes: Notes) -> None:
    for draft in drafts:
        _early_claims(draft, notes)
        for step in draft.steps:
            if isinstance(step, Send):
                for key, body in (part.args for part in _sent(step) if isinstance(part, App) and part.fn == ENC):
                    _open_function(key, body, step.span, keys, notes)
                    _symmetric_pair(key, keys, notes)


def _sent(step: Send) -> Iterator[Term]:
    return (inner for part in step.message for term in terms_of(part) for inner in subterms(term))


def _open_function(key: Term, body: Term, span: Span, keys: Keys, notes: Notes) -> None:
    if not isinstance(key, Name) or key.sort != FUNCTION or not key.is_public:
        return
    if key in keys.inverses or key in keys.function_inverses or all(map(_is_plain, leaves_of(body))):
        return
    message = f"`{key.text}` is not a hash: the intruder recovers `x` from `{key.text}(x)`"
    notes.warn(span, message, f"if it is meant to be one-way, declare it with `hashfunction {key.text};`")


def _is_plain(term: Term) -> bool:
    """Whether the intruder has the term in any case."""
    return (isinstance(term, Name) and term.is_public) or (isinstance(term, Var) and term.sort == AGENT)


def _symmetric_pair(key: Term, keys: Keys, notes: Notes) -> None:
    if not isinstance(key, App) or key.fn != ENC:
        return
    function, owner = key.args
    if not isinstance(function, Name) or function in keys.function_inverses or not _is_plain(owner):
        return
    if (inverse := keys.inverses.get(function)) is not None and inverse != function:
        first, second = sorted((function, inverse), key=lambda name: (not name.is_public, name.text))
        message = f"`inversekeys` does not make `{first.text}(X)` and `{second.text}(X)` a key pair: each is symmetric"
        notes.warn(keys.paired_at[function].span, message, f"write `inversekeyfunctions({first.text}, {second.text});`")


def _early_claims(draft: Draft, notes: Notes) -> None:
    sent_on_line: dict[Term, int] = {}
    for step in reversed(draft.steps):
        match step:
            case Send():
                sent_on_line |= dict.fromkeys(_sent(step), step.span.line)
            case Claim(label, Secret(Name() | Var() | App() as secret)) if secret in sent_on_line:
                message = (
                    f"claim `{label}` does not see the send on line {sent_on_line[secret]}, which holds its secret"
                )
                notes.warn(step.span, message, "only what precedes a claim counts; move it to the end of the role")
