"""A role while its steps are being added, with the message labels that the finished model does not keep."""

from __future__ import annotations

from functools import cached_property

from sayso.model.protocol import Step
from sayso.model.records import dataclass, field
from sayso.model.terms import AGENT, Var
from sayso.syntax.spdl.tree import Block


@dataclass(eq=False)
class Draft:
    protocol: Block
    block: Block
    fresh: dict[Var, None] = field(default_factory=dict)
    steps: list[Step] = field(default_factory=list)
    labels: dict[int, str] = field(default_factory=dict)
    """The label of each send and receive, by the index of its step."""

    @property
    def name(self) -> str:
        return self.block.name.text

    @property
    def full_name(self) -> str:
        return f"{self.protocol.name.text},{self.name}"

    @property
    def actor(self) -> Var:
        return Var(self.name, AGENT)

    @cached_property
    def params(self) -> tuple[Var, ...]:
        """The agent of each role of the protocol, the actor first."""
        return tuple(dict.fromkeys([self.actor, *(Var(word.text, AGENT) for word in self.protocol.params)]))

    @property
    def is_helper(self) -> bool:
        return self.protocol.name.text.startswith("@")
