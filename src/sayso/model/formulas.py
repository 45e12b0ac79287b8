"""Assertions, and the messages made of them."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from functools import cache
from typing import TYPE_CHECKING, Final, Literal, TypeAlias

from sayso.model.records import dataclass
from sayso.model.speakers import plain_speaker
from sayso.model.terms import App, Bound, Name, Term, Var, hides, reveal, substitute, subterms

Logic: TypeAlias = Literal["core", "extended"]


# A proof builds these by the hundred thousand, and a frozen dataclass is slow to build. So they are `Final` instead.
@dataclass(slots=True)
class Eq:
    left: Final[Term]
    right: Final[Term]

    def __hash__(self) -> int:
        return hash((self.left, self.right))


@dataclass(frozen=True, slots=True)
class Member:
    term: Term
    members: frozenset[Name]


@dataclass(frozen=True, slots=True)
class Pred:
    name: str
    args: tuple[Term, ...]


@dataclass(slots=True)
class And:
    left: Final[Formula]
    right: Final[Formula]

    def __hash__(self) -> int:
        return hash((self.left, self.right))


@dataclass(frozen=True, slots=True)
class Or:
    left: Formula
    right: Formula


class _Remembered:
    """What has been worked out about an `exists`. The logic, the checker and the report each ask the same of it."""

    if not TYPE_CHECKING:  # mypy overlooks the slots that a dataclass inherits.
        __slots__ = ("_canonical", "_hash", "_opened")
    _canonical: Formula | None
    _hash: int | None
    _opened: tuple[Term, Formula] | None


@dataclass(slots=True)
class Exists(_Remembered):
    var: Final[Bound]
    body: Final[Formula]

    def __post_init__(self) -> None:
        self._canonical = self._hash = self._opened = None

    def __hash__(self) -> int:
        if self._hash is None:
            self._hash = hash((self.var, self.body))
        return self._hash

    def __reduce__(self) -> tuple[type[Exists], tuple[Bound, Formula]]:
        # Hashes differ between processes, so what is remembered must not travel.
        return Exists, (self.var, self.body)


@dataclass(frozen=True, slots=True)
class Says:
    speaker: Term
    body: Formula


Formula: TypeAlias = Eq | Member | Pred | And | Or | Exists | Says
Part: TypeAlias = Term | Formula
"""One part of a message. A term `t` means `t = t`."""
Message: TypeAlias = tuple[Part, ...]


def in_order(members: frozenset[Name]) -> list[Name]:
    """A list's members in an order that is the same in every process, numerals by value."""
    return sorted(members, key=lambda name: (len(name.text) if name.text.isdigit() else 1 << 30, name.text))


def children(part: Part) -> tuple[Part, ...]:
    """The parts directly inside, list members and binders aside."""
    match part:
        case App(_, args) | Pred(_, args):
            return args
        case Eq(left, right) | And(left, right) | Or(left, right) | Says(left, right):
            return left, right
        case Member(inner, _) | Exists(_, inner):
            return (inner,)
    return ()


def terms_of(part: Part) -> Iterator[Term]:
    """The outermost terms of a part, left to right, speakers and list members included."""
    stack = [part]
    while stack:
        part = stack.pop()
        if isinstance(part, Eq):
            yield part.left
            yield part.right
        elif isinstance(part, Exists):
            stack.append(part.body)
        elif isinstance(part, (And, Or)):
            stack += (part.right, part.left)
        elif isinstance(part, Member):
            yield from (part.term, *in_order(part.members))
        elif isinstance(part, Pred):
            yield from part.args
        elif isinstance(part, Says):
            yield part.speaker
            stack.append(part.body)
        else:
            yield part


def speaker_places(formula: Formula) -> list[int]:
    """Which of its `terms_of` are speakers, by index."""
    places: list[int] = []

    def visit(part: Formula, index: int) -> int:
        match part:
            case And(left, right) | Or(left, right):
                return visit(right, visit(left, index))
            case Exists(_, body):
                return visit(body, index)
            case Says(_, body):
                places.append(index)
                return visit(body, index + 1)
        return index + len(list(terms_of(part)))

    visit(formula, 0)
    return places


def public_terms(part: Part) -> list[Term]:
    """The maximal subterms without a bound variable, taken by occurrence. Whoever gets the part learns them."""
    if isinstance(part, (App, Name)) and not hides(part):
        return [part]
    public: dict[Term, None] = {}
    stack = list(terms_of(part))[::-1]
    while stack:
        term = stack.pop()
        if not hides(term):
            public[term] = None
        elif isinstance(term, App):
            stack.extend(reversed(term.args))
    return list(public)


def free_variables(part: Part) -> list[Var]:
    """The role variables of a part, each once, in order of appearance."""
    return list(dict.fromkeys(t for term in terms_of(part) for t in subterms(term) if isinstance(t, Var)))


def map_terms(formula: Formula, change: Callable[[Term], Term]) -> Formula:
    """Apply `change` to each outermost term but list members. Binders stay as they are."""
    match formula:
        case Eq(left, right):
            return Eq(change(left), change(right))
        case Member(term, members):
            return Member(change(term), members)
        case Pred(name, args):
            return Pred(name, tuple(map(change, args)))
        case And(left, right) | Or(left, right):
            return type(formula)(map_terms(left, change), map_terms(right, change))
        case Exists(var, body):
            return Exists(var, map_terms(body, change))
        case Says(speaker, body):
            return Says(change(speaker), map_terms(body, change))


def instantiate(part: Part, values: Mapping[Var, Term]) -> Part:
    """Give the role variables of a part their values, which hold no bound variable."""
    if isinstance(part, Formula):
        return map_terms(part, lambda term: substitute(term, values))
    return substitute(part, values)


def with_witness(formula: Exists, witness: Term) -> Formula:
    """The body, with the witness in place of the bound variable. The witness holds no bound variable."""
    opened = formula._opened
    if opened is None or opened[0] is not witness:
        opened = formula._opened = witness, _filled(formula.body, {formula.var: witness})
    return opened[1]


def _filled(body: Formula, values: dict[Term, Term]) -> Formula:
    """`values` has one entry."""
    if isinstance(body, Eq):
        return Eq(reveal(body.left, values), reveal(body.right, values))
    if isinstance(body, Exists):
        return body if body.var in values else Exists(body.var, _filled(body.body, values))
    if isinstance(body, (And, Or)):
        return type(body)(_filled(body.left, values), _filled(body.right, values))
    if isinstance(body, Says):
        return Says(reveal(body.speaker, values), _filled(body.body, values))
    return map_terms(body, lambda term: reveal(term, values))


def canonical(formula: Formula) -> Formula:
    """Rename bound variables by depth and make speakers plain, so that two spellings of one formula become equal."""
    if isinstance(formula, Exists):
        if formula._canonical is None:
            formula._canonical = _renamed(formula, {}, 0)
        return formula._canonical
    if isinstance(formula, (And, Or)):
        left, right = canonical(formula.left), canonical(formula.right)
        return formula if left is formula.left and right is formula.right else type(formula)(left, right)
    return Says(plain_speaker(formula.speaker), canonical(formula.body)) if isinstance(formula, Says) else formula


def _renamed(body: Formula, names: dict[Term, Term], depth: int) -> Formula:
    if isinstance(body, Eq):
        return Eq(reveal(body.left, names), reveal(body.right, names))
    if isinstance(body, Exists):
        new = _bound_at(depth)
        return Exists(new, _renamed(body.body, {**names, body.var: new}, depth + 1))
    if isinstance(body, (And, Or)):
        return type(body)(_renamed(body.left, names, depth), _renamed(body.right, names, depth))
    if isinstance(body, Says):
        return Says(plain_speaker(reveal(body.speaker, names)), _renamed(body.body, names, depth))
    return map_terms(body, lambda term: reveal(term, names))


@cache
def _bound_at(depth: int) -> Bound:
    return Bound(f"#{depth}")


def signing_key(speaker: Term) -> Term:
    """What one must know to make `speaker says ...`."""
    if isinstance(speaker, App) and speaker.fn == "pk":
        return speaker.args[0]
    return App("sk", (speaker,))


def is_settled(test: Formula) -> bool:
    """Whether the role is known to derive it when the model is read, so that it passes in every run."""
    if isinstance(test, And | Or):
        return is_settled(test.left) or is_settled(test.right)
    return isinstance(test, Exists | Says)
