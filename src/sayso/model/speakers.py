"""Who a speaker is. An agent `A` and its public key `pk(sk(A))` are different terms, but one speaker.

Both sign with `sk(A)`, and everyone knows both, so which of them stands before `says` shows nothing.
"""

from __future__ import annotations

from sayso.model.terms import AGENT, App, Term, app, fits


def agent_key(agent: Term) -> App:
    return app("pk", app("sk", agent))


def plain_speaker(speaker: Term) -> Term:
    """The agent in place of its public key; any other speaker as it is."""
    match speaker:
        case App("pk", (App("sk", (owner,)),)) if fits(owner, AGENT):
            return owner
    return speaker


def spellings(speaker: Term) -> tuple[Term, ...]:
    """Every term that is this speaker, the plain one first."""
    plain = plain_speaker(speaker)
    return (plain, agent_key(plain)) if fits(plain, AGENT) else (plain,)
