"""`pk(U)` for an agent `U` that an `exists` hides. It looks like the agent's public key, and is not."""

from __future__ import annotations

from sayso.model.formulas import Eq, Formula, Member, Part, Says, children
from sayso.model.terms import AGENT, App, Bound, Term, fits, hides


def false_public_key(part: Part) -> Bound | None:
    """A bound variable that the part treats as an agent and also puts directly under `pk`."""
    agents: set[Term] = set()
    keys: list[Bound] = []
    stack: list[Part] = [part] if isinstance(part, Formula) else []
    while stack:
        match current := stack.pop():
            case App("pk", (Bound() as owner,)):
                keys.append(owner)
            case Member(term, members) if all(member.sort == AGENT for member in members):
                agents.add(term)
            case Eq(left, right):
                agents.update(one for one, other in ((left, right), (right, left)) if fits(other, AGENT))
            case Says(speaker):
                agents.add(speaker)
        stack += [child for child in children(current) if isinstance(child, Formula) or hides(child)]
    return next((key for key in keys if key in agents), None)


def no_abbreviation(agent: Bound) -> tuple[str, str]:
    """What is wrong with `pk` of this variable, and what to write instead."""
    name = agent.name
    return (
        f"`pk({name})` is no abbreviation for `pk(sk({name}))`, because an `exists` binds `{name}`",
        f"to show that a hidden agent holds its key, write `{name} says ...`; "
        "to speak of the key, bind the private key itself, as in `exists k. pk(k) = pk(A)`",
    )
