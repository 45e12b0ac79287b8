"""A file's statements, with its includes read and its macros expanded."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TypeAlias

from sayso.model.diagnostics import Span
from sayso.model.records import dataclass, field


@dataclass(frozen=True, slots=True)
class Word:
    text: str
    span: Span
    depth = size = 1


@dataclass(frozen=True, slots=True, eq=False)
class Compound:
    """A pair, or an encryption with the key on the left. The uses of one macro share their nodes."""

    fn: str
    left: Expression
    right: Expression
    span: Span
    depth: int
    size: int
    macro: str | None = None
    """The macro whose whole body this is."""
    arguments: int = 1
    """How many terms were written between the brackets of an encryption."""


Expression: TypeAlias = Word | Compound


@dataclass(frozen=True, slots=True)
class Declaration:
    keyword: Word
    names: tuple[Word, ...]
    types: tuple[Word, ...]


@dataclass(frozen=True, slots=True)
class Directive:
    """`inversekeys`, `inversekeyfunctions`, `compromised`, `untrusted` or `knows`."""

    keyword: Word
    terms: tuple[Expression, ...]


@dataclass(frozen=True, slots=True)
class Action:
    """`send`, `recv` (also written `read`), `claim`, `match` or `not match`."""

    keyword: Word
    label: Word | None
    terms: tuple[Expression, ...]


@dataclass(frozen=True, slots=True)
class Block:
    """A `protocol`, a `role` or a `singular role`."""

    keyword: Word
    name: Word
    params: tuple[Word, ...] = ()
    body: list[Statement] = field(default_factory=list)
    joined: bool = False
    """Whether it is made of several blocks of one role."""


Statement: TypeAlias = Declaration | Directive | Action | Block


@dataclass(slots=True)
class Options:
    """What flags and `option` lines have turned on."""

    untyped: bool = False
    auto_claims: bool = False
    one_role_per_agent: bool = False
    xor: tuple[str, ...] = ()


@dataclass(slots=True)
class File:
    body: list[Statement] = field(default_factory=list)
    options: Options = field(default_factory=Options)
    identifiers: set[str] = field(default_factory=set)
    """Every name and label written."""
    hidden: set[Word] = field(default_factory=set)
    """The declared names that a macro hides."""
    sources: dict[str, str] = field(default_factory=dict)


def statements_of(body: list[Statement], *, in_roles: bool) -> Iterator[Statement]:
    for statement in body:
        yield statement
        if isinstance(statement, Block) and (in_roles or statement.keyword.text == "protocol"):
            yield from statements_of(statement.body, in_roles=in_roles)


def declarations(body: list[Statement], *, in_roles: bool) -> list[Declaration]:
    return [statement for statement in statements_of(body, in_roles=in_roles) if isinstance(statement, Declaration)]


def words_of(expression: Expression) -> Iterator[Word]:
    stack = [expression]
    while stack:
        current = stack.pop()
        if isinstance(current, Word):
            yield current
        else:
            stack += (current.right, current.left)
