"""Terms. They are kept in normal form, so two terms are equal only when they are written alike."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cmp_to_key
from typing import Final, Literal, TypeAlias

from sayso.model.records import dataclass

AGENT: Final = "agent"
NONCE: Final = "nonce"
KEY: Final = "key"
DISHONEST: Final = "dishonest agent"
"""A sort for variables only: it admits just the agents whose keys the intruder holds."""

PAIR: Final = ","
ENC: Final = "{}"
"""SPDL's one constructor, with arguments (key, body). Both `{m}k` and `k(m)` are `App(ENC, (k, m))`."""
EXP: Final = "^"
"""The `exp` of `use dh`. Its arguments are a base that is no power, then one or more exponents in a fixed order."""
XOR: Final = "+"
"""The `xor` of `use xor`. Its arguments are two or more different terms in a fixed order, none a sum or `ZERO`."""

Origin: TypeAlias = Literal["public", "private", "dishonest", "fresh", "intruder"]


@dataclass(frozen=True, slots=True)
class Name:
    """An atomic value. The intruder starts with every name that is neither `private` nor `fresh`."""

    text: str
    sort: str | None = None
    origin: Origin = "public"
    """An agent has the sort `agent`, and is `public` when honest and `dishonest` when not."""
    index: int = 0
    """0 for a declared name. A `fresh` name carries its session's number, counted from 1.

    The intruder's own names, and agents that the model does not declare, carry any positive number.
    """

    @property
    def is_public(self) -> bool:
        return self.origin not in ("private", "fresh")


@dataclass(frozen=True, slots=True)
class Var:
    """A variable of a role or of a pattern. With a sort it stands for a name of that sort, without for any term."""

    name: str
    sort: str | None = None


@dataclass(frozen=True, slots=True, eq=False)
class Bound:
    """A variable bound by the nearest enclosing `exists` of the same name."""

    name: str

    def __new__(cls, name: str = "", *_: object, **__: object) -> Bound:
        if cls is not Bound:  # A subclass must be a dataclass that compares by value.
            return object.__new__(cls)
        return _BOUND.get(name) or _BOUND.setdefault(name, object.__new__(cls))

    def __reduce__(self) -> tuple[type[Bound], tuple[object, ...]]:
        return type(self), tuple([getattr(self, name) for name in self.__match_args__])


@dataclass(frozen=True, slots=True, eq=False)
class Eigen:
    """An eigenvariable: the hidden witness of an opened `exists`. It occurs in proofs, never in runs."""

    name: str
    index: int

    def __new__(cls, name: str, index: int) -> Eigen:
        return _EIGEN.setdefault((name, index), object.__new__(cls))

    def __reduce__(self) -> tuple[type[Eigen], tuple[str, int]]:
        return Eigen, (self.name, self.index)


_BOUND: Final[dict[str, Bound]] = {}
_EIGEN: Final[dict[tuple[str, int], Eigen]] = {}
"""There is one object for each, so these are hashed and compared by identity, which runs no Python code."""


class App:
    """A function applied to arguments. Immutable, with its hash computed once. Use `make` unless `fn` is free."""

    __slots__ = ("_hash", "args", "fn", "hides", "supposes")
    __match_args__ = ("fn", "args")

    def __init__(self, fn: str, args: tuple[Term, ...]) -> None:
        self.fn: Final = fn
        self.args: Final = args
        self._hash: Final = hash((fn, args))
        bound = eigen = False
        for arg in args:
            if type(arg) is App:
                bound, eigen = bound or arg.hides, eigen or arg.supposes
            elif isinstance(arg, Bound):
                bound = True
            elif type(arg) is Eigen:
                eigen = True
        self.hides: Final[bool] = bound
        self.supposes: Final[bool] = eigen
        """Whether an eigenvariable occurs in it."""

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: object) -> bool:
        return self is other or (
            isinstance(other, App) and self._hash == other._hash and self.fn == other.fn and self.args == other.args
        )

    def __reduce__(self) -> tuple[type[App], tuple[str, tuple[Term, ...]]]:
        # String hashes differ between processes, so the cached hash must not travel.
        return App, (self.fn, self.args)

    def __repr__(self) -> str:
        return f"App({self.fn!r}, {self.args!r})"


Term: TypeAlias = Name | Var | Bound | Eigen | App

GENERATOR: Final = Name("g")
ZERO: Final = Name("zero")


def hides(term: Term) -> bool:
    """Whether a bound variable occurs in the term. Takes constant time, however large the term."""
    return term.hides if isinstance(term, App) else isinstance(term, Bound)


def app(fn: str, *args: Term) -> App:
    return App(fn, args)


def make(fn: str, args: Sequence[Term]) -> Term:
    """The normal form of a function applied to normal forms."""
    if fn == EXP:
        return power(args[0], args[1:])
    return total(args) if fn == XOR else App(fn, tuple(args))


def total(terms: Iterable[Term]) -> Term:
    """The sum of any number of terms."""
    odd: set[Term] = set()
    for term in terms:
        odd.symmetric_difference_update(factors(term))
    ordered = sorted(odd, key=_ORDER)
    return App(XOR, tuple(ordered)) if len(ordered) > 1 else ordered[0] if ordered else ZERO


def factors(term: Term) -> tuple[Term, ...]:
    """The inverse of `total`. A term that is no sum is its own factor, and `ZERO` has none."""
    if isinstance(term, App) and term.fn == XOR:
        return term.args
    return () if term == ZERO else (term,)


def power(base: Term, exponents: Iterable[Term]) -> Term:
    """The base, which may be a power itself, raised to each exponent. With none it is the base."""
    root, earlier = split_power(base)
    together = sorted([*earlier, *exponents], key=_ORDER)
    return App(EXP, (root, *together)) if together else root


def split_power(term: Term) -> tuple[Term, tuple[Term, ...]]:
    """The base and the exponents. A term that is no power is its own base."""
    return (term.args[0], term.args[1:]) if isinstance(term, App) and term.fn == EXP else (term, ())


def _compare(one: Term, other: Term) -> int:
    """A total order that is the same in every process."""
    while isinstance(one, App) and isinstance(other, App) and _rank(one) == _rank(other) and one != other:
        one, other = next((a, b) for a, b in zip(one.args, other.args, strict=True) if a != b)
    return (_rank(one) > _rank(other)) - (_rank(one) < _rank(other))


def _rank(term: Term) -> tuple[int, int, str]:
    if isinstance(term, App):
        return 2, len(term.args), term.fn
    return (0, term.index, repr(term)) if isinstance(term, Name) else (1, 0, repr(term))


_ORDER: Final = cmp_to_key(_compare)


def tuple_of(items: Sequence[Term]) -> Term:
    """The items as pairs nested to the right; one item is itself."""
    result = items[-1]
    for item in reversed(items[:-1]):
        result = App(PAIR, (item, result))
    return result


def items_of(term: Term) -> list[Term]:
    """The inverse of `tuple_of`."""
    items = []
    while isinstance(term, App) and term.fn == PAIR:
        items.append(term.args[0])
        term = term.args[1]
    return [*items, term]


def leaves_of(term: Term) -> list[Term]:
    """What is left when every pair is taken apart, however they nest, left to right."""
    leaves, stack = [], [term]
    while stack:
        current = stack.pop()
        if isinstance(current, App) and current.fn == PAIR:
            stack.extend(reversed(current.args))
        else:
            leaves.append(current)
    return leaves


def subterms(term: Term) -> Iterator[Term]:
    """Every occurrence of a subterm, parents first and left to right."""
    stack = [term]
    while stack:
        current = stack.pop()
        yield current
        if isinstance(current, App):
            stack.extend(reversed(current.args))


def distinct_subterms(terms: Iterable[Term], seen: set[Term]) -> Iterator[Term]:
    """Each subterm not yet in `seen`, once, arguments first; it is added to `seen`. Fast on shared terms."""
    stack = [(term, False) for term in terms][::-1]
    while stack:
        term, expanded = stack.pop()
        if expanded:
            yield term
        elif term not in seen:
            seen.add(term)
            stack.append((term, True))
            if isinstance(term, App):
                stack.extend((arg, False) for arg in reversed(term.args))


def variables(term: Term) -> list[Var]:
    """The role or pattern variables of a term, each once, in order of appearance."""
    return list(dict.fromkeys(part for part in subterms(term) if isinstance(part, Var)))


def substitute(term: Term, values: Mapping[Term, Term] | Mapping[Var, Term]) -> Term:
    """Replace, all at once, each atom that is a key of `values`."""
    if isinstance(term, App):
        return make(term.fn, [substitute(arg, values) for arg in term.args])
    return values.get(term, term)  # type: ignore[arg-type]


def reveal(term: Term, values: Mapping[Term, Term]) -> Term:
    """As `substitute` for bound variables alone: subterms without one are shared, not visited."""
    if not isinstance(term, App):
        return values.get(term, term)
    if not term.hides:
        return term
    args = [reveal(arg, values) if type(arg) is App else values.get(arg, arg) for arg in term.args]
    return make(term.fn, args) if term.fn in (EXP, XOR) else App(term.fn, tuple(args))


def fits(value: Term, sort: str | None) -> bool:
    """Whether a variable of this sort may hold the value. A variable is as good as a name of its sort."""
    if sort is None:
        return True
    if sort == DISHONEST:
        return isinstance(value, Name) and value.origin == "dishonest"
    return isinstance(value, Name | Var) and value.sort == sort


def match(pattern: Term, term: Term, values: dict[Var, Term]) -> bool:
    """Extend `values` so that the pattern becomes the term. On failure `values` may hold a partial match.

    It uses no equation, so it can miss a match for a pattern that holds a power or a sum.
    """
    if isinstance(pattern, Var):
        return fits(term, pattern.sort) and values.setdefault(pattern, term) == term
    if isinstance(pattern, App):
        return (
            isinstance(term, App)
            and pattern.fn == term.fn
            and len(pattern.args) == len(term.args)
            and all(match(p, t, values) for p, t in zip(pattern.args, term.args, strict=True))
        )
    return pattern == term
