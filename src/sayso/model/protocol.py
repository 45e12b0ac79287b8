"""Roles, goals and models. Both input languages lower to these, with `let`, `define` and macros expanded."""

from __future__ import annotations

from typing import Final, Literal, TypeAlias

from sayso.model.diagnostics import NOWHERE, Diagnostic, Span
from sayso.model.formulas import Eq, Formula, Logic, Member, Message, Part, Pred
from sayso.model.records import dataclass, field
from sayso.model.terms import Name, Term, Var, leaves_of
from sayso.model.theory import Theory
from sayso.model.wildcards import has_wildcards, match_row


@dataclass(frozen=True, slots=True)
class Located:
    """Where a thing was written. Places never count in comparisons."""

    span: Span = field(default=NOWHERE, compare=False, repr=False, kw_only=True)


# What a goal asks.


@dataclass(frozen=True, slots=True)
class Secret:
    part: Part
    so_far: bool = False
    """Only what the intruder can derive before the session takes this step counts, as in SPDL."""


@dataclass(frozen=True, slots=True)
class Require:
    event: Pred
    """May hold `Wildcard`s, as may the row of an `Assert` or a `Deny`."""
    unique: bool = False
    loose: bool = False
    """Events are compared as SPDL's Commit compares them: see `accepts`. Never together with `unique`."""

    def accepts(self, wanted: Pred, event: Pred) -> bool:
        """Whether the event meets the claim, whose own event has the value `wanted`.

        When `loose`, the last argument of each is read as the list of the leaves of its pairs. The two lists must
        be equally long, and each item of the event's must occur somewhere in the claim's. All else must be equal,
        but for the wildcards of `wanted`.
        """
        if has_wildcards(wanted):
            return match_row(wanted, event, {})
        if not self.loose or (event.name, event.args[:-1]) != (wanted.name, wanted.args[:-1]):
            return event == wanted
        claimed, signalled = leaves_of(wanted.args[-1]), leaves_of(event.args[-1])
        return len(claimed) == len(signalled) and all(item in claimed for item in signalled)


@dataclass(frozen=True, slots=True)
class Unreachable:
    """Broken by any judged session that gets here."""


@dataclass(frozen=True, slots=True)
class Reachable:
    """Holds when some judged session gets here."""


@dataclass(frozen=True, slots=True)
class Partners:
    """Each of `agents` has taken a step as the actor of one of `roles`. The judged session counts too."""

    agents: tuple[Term, ...]
    roles: tuple[int, ...]
    """Indexes into `Model.roles`."""
    same_peers: bool
    """That session's parameters must be, as a set, those of the judged session."""


@dataclass(frozen=True, slots=True)
class Link:
    """A send and the receive that is meant for it, each as (index of role, index of step)."""

    send: tuple[int, int]
    recv: tuple[int, int]


@dataclass(frozen=True, slots=True)
class Agreement:
    """One session can be picked for each role of `links`, the judged one for its own role, so that both ends
    of every link have happened, with equal message and route."""

    links: tuple[Link, ...]
    ordered: bool
    """Each send must also have come before its receive."""
    present: tuple[int, ...] = ()
    """Each of these roles must also have some session that has taken a step, whatever its agents and values.

    They are indexes into `Model.roles`; none is the judged role or a role of `links`. In SPDL they are the senders
    of the `!` messages that lead up to the claim.
    """


Property: TypeAlias = Secret | Require | Unreachable | Reachable | Partners | Agreement


# The parts of a transaction.


@dataclass(frozen=True, slots=True)
class WrittenTest:
    """A test with `and` or `or`, and whether it holds on a path. Its operations share this object, and its span."""

    formula: Formula
    holds: bool


@dataclass(frozen=True, slots=True)
class Assert(Located):
    """`Eq` and `Member` compare values and `Pred` looks in its table; either may bind variables.

    `Exists` and `Says` are settled before the search and always pass. Never an `And`: each side is its own.
    """

    formula: Formula
    part_of: WrittenTest | None = field(default=None, compare=False, repr=False, kw_only=True)


@dataclass(frozen=True, slots=True)
class Deny(Located):
    formula: Eq | Member | Pred
    wildcards: tuple[Var, ...] = ()
    """Only on an `Eq`, and only on its left: it must fail whatever they hold. This step does not bind them."""
    part_of: WrittenTest | None = field(default=None, compare=False, repr=False, kw_only=True)


@dataclass(frozen=True, slots=True)
class Insert(Located):
    row: Pred


@dataclass(frozen=True, slots=True)
class Delete(Located):
    row: Pred


Operation: TypeAlias = Assert | Deny | Insert | Delete


# Steps.


@dataclass(frozen=True, slots=True)
class Send(Located):
    message: Message
    route: tuple[Term, ...] = ()
    """SPDL's sender and recipient. They are no part of the message; only `Agreement` looks at them."""
    anonymous: bool = False
    """To a privacy goal the intruder sees the message, but not whose it is. To other goals it is a plain send."""


@dataclass(frozen=True, slots=True)
class Recv(Located):
    message: Message
    route: tuple[Term, ...] = ()


@dataclass(frozen=True, slots=True)
class Transaction(Located):
    """The operations happen in order and at one moment, or not at all. A table is a set of rows."""

    operations: tuple[Operation, ...]


@dataclass(frozen=True, slots=True)
class Choose(Located):
    var: Var
    members: frozenset[Name]


@dataclass(frozen=True, slots=True)
class Knows(Located):
    """Adds to what the session may use in its sends. It does nothing in a run."""

    terms: tuple[Term, ...]


@dataclass(frozen=True, slots=True)
class Event(Located):
    event: Pred


@dataclass(frozen=True, slots=True)
class Claim(Located):
    """The place of a goal. A session is judged when it has taken this step and its parameters are all honest."""

    label: str
    asks: Property


Step: TypeAlias = Send | Recv | Transaction | Choose | Knows | Event | Claim


@dataclass(frozen=True, slots=True)
class Role(Located):
    """One straight path through a role. A role with `if` becomes several, which differ in `branch`.

    Within a path a variable's name is its own. Paths of one role have equal steps up to where they part.
    In SPDL `branch` counts the blocks of one name, which share no steps.
    """

    name: str
    params: tuple[Var | Name, ...]
    """Agents. The first is the actor, who is honest."""
    fresh: tuple[Var, ...]
    """In session number n each of these is `Name(var.name, var.sort, "fresh", n)`."""
    steps: tuple[Step, ...]
    branch: int = 0
    protocol: str = ""
    """SPDL's enclosing protocol. `(protocol, name, branch)` identifies the path."""
    exclusive: str | None = None
    """No agent acts in two sessions whose roles have different values here, None aside."""


@dataclass(frozen=True, slots=True)
class Loss(Located):
    """A value that the intruder may be given, for one goal alone, by a session on one path.

    Paths that share their first `after` steps, and both lead to the goal or both have `everyone`, have equal losses
    but for `path`, unless the term is written differently on each.
    """

    text: str = field(compare=False)
    """How it is named beside the verdict, such as `later sk(A)` or `Responder.y`."""
    path: int
    """An index into `Model.roles`."""
    after: int
    """How many steps the session must have taken. These give a value to each variable of the term that needs one."""
    term: Term
    everyone: bool = False
    """Every session on the path can lose it, and not just the judged one."""
    free: tuple[Var, ...] = ()
    """Variables of the term that are not the role's: every instance is lost. Nothing can be taken out of those."""
    unless: tuple[tuple[Term, Term], ...] = ()
    """It does not happen if the two agents of one of these pairs are the same."""


@dataclass(frozen=True, slots=True)
class Goal(Located):
    label: str
    """Unique in the model. The `Claim` steps with this label, one on each path through it, say what it asks."""
    role: str | None
    secret: Part | None = None
    """What a goal outside every role keeps secret."""
    losses: tuple[Loss, ...] = ()
    """From `despite` and from `--compromise`."""
    privacy: bool = False
    """It asks that the two worlds look alike."""


AS_LIST: Final = "whole list"
AS_MEMBER: Final = "list member"
"""Lists hold only names. So in a list of a `define`, a parameter is a name of one of these two sorts."""


@dataclass(frozen=True, slots=True)
class Abbreviation:
    """A `let`, `define` or macro, kept so that reports can speak in the model's own names."""

    name: str
    params: tuple[Var, ...]
    body: Part
    """Holds `params`, and the variables of `role` when there is one."""
    role: str | None = None


@dataclass(frozen=True)
class Privacy:
    """The second world of a model with a privacy goal. The model itself is the left one."""

    label: str
    right: Model
    """It has no `privacy` of its own. Its paths, steps, goals, facts and knowledge answer to the left's, by index."""
    written: frozenset[Span] = field(default=frozenset(), compare=False)
    """The span of each send, receive and operation that holds an `either`, with `let` and `define` written out."""
    facts: frozenset[int] = field(default=frozenset(), compare=False)
    """The indexes of the facts that hold one."""
    known: bool = field(default=False, compare=False)
    """`intruder knows` holds one."""


@dataclass(frozen=True)
class Model:
    name: str
    theory: Theory
    names: tuple[Name, ...]
    """Every declared constant and agent, and every numeral used."""
    knowledge: tuple[Term, ...]
    """What the intruder starts with besides public names.

    A term with variables stands for all its instances, and nothing new can be taken out of those.
    """
    roles: tuple[Role, ...]
    goals: tuple[Goal, ...]
    """In file order."""
    facts: tuple[Pred, ...] = ()
    logic: Logic = "core"
    language: Literal["sayso", "spdl"] = "sayso"
    abbreviations: tuple[Abbreviation, ...] = field(default=(), compare=False)
    warnings: tuple[Diagnostic, ...] = field(default=(), compare=False)
    sources: dict[str, str] = field(default_factory=dict, compare=False, repr=False)
    """The decoded text of each file read, under its name in spans; the main file comes first."""
    privacy: Privacy | None = None
    lists: dict[str, frozenset[Name]] = field(default_factory=dict, compare=False, repr=False)
    """The declared lists, kept so that reports can name them."""

    @property
    def worlds(self) -> tuple[Model, ...]:
        return (self,) if self.privacy is None else (self, self.privacy.right)

    def world(self, side: int) -> Model:
        """The left world for 0 and the right for 1. A model with one world is both."""
        return self.privacy.right if side and self.privacy is not None else self

    def goal(self, label: str) -> Goal:
        return next(goal for goal in self.goals if goal.label == label)

    def claims(self, label: str) -> list[tuple[int, int, Claim]]:
        """Each place of a goal, as (index of role, index of step, step)."""
        return [
            (r, s, step)
            for r, role in enumerate(self.roles)
            for s, step in enumerate(role.steps)
            if isinstance(step, Claim) and step.label == label
        ]


def dishonest_parameter(role: Role) -> Name | None:
    """Sessions of a role that has one are never judged."""
    return next((param for param in role.params if isinstance(param, Name) and param.origin == "dishonest"), None)
