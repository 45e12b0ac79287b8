"""Helper protocols that play out the laws of exclusive or, and have nothing left to do once those laws hold."""

from __future__ import annotations

from sayso.model.formulas import terms_of
from sayso.model.protocol import Recv, Send
from sayso.model.theory import PAIRING
from sayso.syntax.spdl.draft import Draft
from sayso.syntax.spdl.transcript import Eavesdropper


def without_idle_helpers(drafts: list[Draft]) -> list[Draft]:
    """No attack needs one: it is nobody's partner, and whoever feeds it can work out its answers alone."""
    busy = {draft.protocol.name for draft in drafts if not _is_idle(draft)}
    return [draft for draft in drafts if draft.protocol.name in busy] or drafts


def _is_idle(draft: Draft) -> bool:
    if not draft.is_helper:
        return False
    feeder = Eavesdropper(PAIRING, ())
    for step in draft.steps:
        if isinstance(step, Recv):
            feeder.hear(terms_of(step.message[0]))
        elif not (isinstance(step, Send) and all(map(feeder.derives, terms_of(step.message[0])))):
            return False
    return True
