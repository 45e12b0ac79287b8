"""Warnings where Scyther, and so Sayso, reads a model otherwise than its author is likely to expect."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from sayso.model.diagnostics import Span
from sayso.model.formulas import terms_of
from sayso.model.lookalikes import suggests
from sayso.model.protocol import Send
from sayso.model.terms import ENC, App, Name, Term, leaves_of, subterms
from sayso.model.variables import step_parts
from sayso.syntax.spdl.algebra import no_algebra
from sayso.syntax.spdl.draft import Draft
from sayso.syntax.spdl.keys import Keys
from sayso.syntax.spdl.notes import Notes
from sayso.syntax.spdl.scope import FUNCTION
from sayso.syntax.spdl.transcript import UNKNOWN, Eavesdropper, Transcript, is_plain


def warn_of_pitfalls(drafts: list[Draft], transcripts: list[Transcript], keys: Keys, notes: Notes) -> None:
    sends = [step for draft in drafts for step in draft.steps if isinstance(step, Send)]
    for step in sends:
        for key, body in _encryptions(terms_of(step.message[0])):
            _open_function(key, body, step.span, keys, notes)
    if keys.paired_at:
        _symmetric_pairs(drafts, transcripts, keys, notes)


def _encryptions(terms: Iterable[Term]) -> Iterator[tuple[Term, ...]]:
    """The key and the body of each, however deep. `f(x)` is `{x}f`."""
    return (part.args for term in terms for part in subterms(term) if isinstance(part, App) and part.fn == ENC)


def _open_function(key: Term, body: Term, span: Span, keys: Keys, notes: Notes) -> None:
    if not isinstance(key, Name) or key.sort != FUNCTION or not key.is_public:
        return
    if key in keys.inverses or key in keys.function_inverses or all(map(is_plain, leaves_of(body))):
        return
    message = f"`{key.text}` is not a hash: the intruder recovers `x` from `{key.text}(x)`"
    hint = f"if it is meant to be one-way, declare it with `hashfunction {key.text};`"
    if (algebra := suggests(key.text)) is not None:
        hint = no_algebra(key.text, algebra)
    notes.warn(span, message, hint)


def _symmetric_pairs(drafts: list[Draft], transcripts: list[Transcript], keys: Keys, notes: Notes) -> None:
    """`inversekeys(h, unh)` also makes a hash, and `h(x)` is a sound symmetric key.

    So `f(x)` counts as half of a pair only when it is public, or when the other function is applied too.
    """
    steps = [step for draft in drafts for step in draft.steps]
    written = [term for step in steps for part in step_parts(step) for term in terms_of(part)]
    sent = [message for transcript in transcripts for message in transcript.sent.values()]
    seen = Eavesdropper(keys.theory(), sent)
    used = dict.fromkeys(key for key, _ in _encryptions([*written, *sent]))
    if UNKNOWN in used:
        used |= dict.fromkeys(seen.known)
    for key in used:
        if not isinstance(key, App) or key.fn != ENC:
            continue
        function, owner = key.args
        if not isinstance(function, Name) or function in keys.function_inverses:
            continue
        inverse = keys.inverses.get(function)
        if inverse is None or inverse == function or not (is_plain(owner) or inverse in used or seen.derives(key)):
            continue
        first, second = sorted((function, inverse), key=lambda name: (not name.is_public, name.text))
        message = f"`inversekeys` does not make `{first.text}(X)` and `{second.text}(X)` a key pair: each is symmetric"
        notes.warn(keys.paired_at[function].span, message, f"write `inversekeyfunctions({first.text}, {second.text});`")
