"""Single steps as text."""

from __future__ import annotations

from sayso.model.formulas import in_order
from sayso.model.protocol import (
    Assert,
    Choose,
    Claim,
    Delete,
    Deny,
    Event,
    Insert,
    Knows,
    Operation,
    Recv,
    Require,
    Secret,
    Send,
    Step,
    Unreachable,
)
from sayso.model.show import show, show_all
from sayso.syntax.printer.losses import Despite


def step_text(step: Step | Operation) -> str:
    keyword = type(step).__name__.lower()
    match step:
        case Despite(label, asks, lost):
            return f"{step_text(Claim(label, asks))} despite {', '.join(word + show(term) for word, term in lost)}"
        case Send(parts, anonymous=True):
            return f"anonymous send {show_all(parts)}"
        case Send(parts) | Recv(parts) | Knows(parts):
            return f"{keyword} {show_all(parts)}"
        case Assert(part) | Deny(part) | Insert(part) | Delete(part) | Event(part):
            return f"{keyword} {show(part)}"
        case Choose(var, members):
            return f"choose {var.name} in [{show_all(in_order(members))}]"
        case Claim(label, Secret(part)):
            return f"secret {label}: {show(part)}"
        case Claim(label, Require(event, unique)):
            return f"require {'unique ' * unique}{label}: {show(event)}"
        case Claim(label, Unreachable()):
            return f"unreachable {label}"
    raise ValueError(f"the .sayso language has no step like {step}")


def with_sort(names: str, sort: str | None) -> str:
    return names if sort is None else f"{names}: {sort}"
