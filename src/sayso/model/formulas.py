"""Assertions, and the messages made of them."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from typing import Literal, TypeAlias

from sayso.model.records import dataclass
from sayso.model.speakers import plain_speaker
from sayso.model.terms import App, Bound, Name, Term, Var, hides, reveal, substitute, subterms

Logic: TypeAlias = Literal["core", "extended"]


@dataclass(frozen=True, slots=True)
class Eq:
    left: Term
    right: Term


@dataclass(frozen=True, slots=True)
class Member:
    term: Term
    members: frozenset[Name]


@dataclass(frozen=True, slots=True)
class Pred:
    name: str
    args: tuple[Term, ...]


@dataclass(frozen=True, slots=True)
class And:
    left: Formula
    right: Formula


@dataclass(frozen=True, slots=True)
class Or:
    left: Formula
    right: Formula


@dataclass(frozen=True, slots=True)
class Exists:
    var: Bound
    body: Formula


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
        match stack.pop():
            case Eq(left, right):
                yield from (left, right)
            case Member(term, members):
                yield from (term, *in_order(members))
            case Pred(_, args):
                yield from args
            case And(left, right) | Or(left, right):
                stack += (right, left)
            case Exists(_, body):
                stack.append(body)
            case Says(speaker, body):
                yield speaker
                stack.append(body)
            case term:
                yield term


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
    values: dict[Term, Term] = {formula.var: witness}

    def fill(body: Formula) -> Formula:
        match body:
            case And(left, right) | Or(left, right):
                return type(body)(fill(left), fill(right))
            case Exists(var, inner):
                return body if var == formula.var else Exists(var, fill(inner))
            case Says(speaker, inner):
                return Says(reveal(speaker, values), fill(inner))
            case _:
                return map_terms(body, lambda term: reveal(term, values))

    return fill(formula.body)


def canonical(formula: Formula) -> Formula:
    """Rename bound variables by depth and make speakers plain, so that two spellings of one formula become equal."""

    def rename(body: Formula, names: dict[Term, Term], depth: int) -> Formula:
        match body:
            case And(left, right) | Or(left, right):
                return type(body)(rename(left, names, depth), rename(right, names, depth))
            case Exists(var, inner):
                new = Bound(f"#{depth}")
                return Exists(new, rename(inner, {**names, var: new}, depth + 1))
            case Says(speaker, inner):
                return Says(plain_speaker(reveal(speaker, names)), rename(inner, names, depth))
            case _:
                return map_terms(body, lambda term: reveal(term, names)) if names else body

    return rename(formula, {}, 0)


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
