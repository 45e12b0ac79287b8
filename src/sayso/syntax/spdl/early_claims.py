"""Warnings about a `Secret` claim that stands before a send which bears on it, and which it does not count."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice
from typing import Final

from sayso.model.formulas import terms_of
from sayso.model.protocol import Claim, Recv, Secret, Send
from sayso.model.terms import App, Name, Term, Var, subterms
from sayso.model.theory import Theory
from sayso.syntax.spdl.draft import Draft
from sayso.syntax.spdl.links import Place
from sayso.syntax.spdl.notes import Notes
from sayso.syntax.spdl.transcript import UNKNOWN, Eavesdropper, Transcript

HINT: Final = "only what precedes a claim counts; move it to the end of the role"
_MOST_CLAIMS: Final = 20
"""How many leaked secrets of one run are traced to their send."""


def warn_of_early_claims(drafts: list[Draft], transcripts: list[Transcript], theory: Theory, notes: Notes) -> None:
    alone = [_as_written(role, draft) for role, draft in enumerate(drafts)]
    found = {claim: (send, "holds") for transcript in alone for claim, send in _repeats(transcript, drafts)}
    for transcript in (*alone, *transcripts):
        for claim, send in _leaks(transcript, theory):
            if isinstance(drafts[send[0]].steps[send[1]], Send):
                found.setdefault(claim, (send, "gives away"))
    for (role, index), (send, does) in found.items():
        step, line = drafts[role].steps[index], drafts[send[0]].steps[send[1]].span.line
        assert isinstance(step, Claim)
        message = f"claim `{step.label}` does not see the send on line {line}, which {does} its secret"
        notes.warn(step.span, message, HINT)


def _as_written(role: int, draft: Draft) -> Transcript:
    """One role with its variables left open. What it receives has been on the network too."""
    transcript = Transcript()
    for index, step in enumerate(draft.steps):
        transcript.order.append(((role, index), None))
        match step:
            case Send((part,)) | Recv((part,)):
                transcript.sent[role, index] = next(terms_of(part))
            case Claim(_, Secret(Name() | Var() | App() as secret)):
                transcript.secrets[role, index] = secret
    return transcript


def _repeats(alone: Transcript, drafts: list[Draft]) -> Iterator[tuple[Place, Place]]:
    """Each claim of a role, with the next send that holds its secret in any form."""
    next_send: dict[Term, Place] = {}
    for place, _ in reversed(alone.order):
        if isinstance(drafts[place[0]].steps[place[1]], Send):
            next_send |= dict.fromkeys(subterms(alone.sent[place]), place)
        elif place in alone.secrets and alone.secrets[place] in next_send:
            yield place, next_send[alone.secrets[place]]


def _leaks(transcript: Transcript, theory: Theory) -> Iterator[tuple[Place, Place]]:
    """Each claim whose secret an eavesdropper gets only from a later message, with that message."""
    if not transcript.secrets:
        return
    at_end = Eavesdropper(theory, transcript.sent.values())
    secrets = transcript.secrets.items()
    leaked = (entry for entry in secrets if UNKNOWN not in subterms(entry[1]) and at_end.derives(entry[1]))
    for claim, secret in islice(leaked, _MOST_CLAIMS):
        later = transcript.after(claim)
        listener = Eavesdropper(theory, (message for send, message in transcript.sent.items() if send not in later))
        for send, message in transcript.sent.items():
            if send in later and not listener.derives(secret):
                listener.hear([message])
                if listener.derives(secret):
                    yield claim, send
