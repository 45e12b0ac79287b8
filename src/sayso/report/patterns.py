"""The shape of terms and assertions, and how to recognise the body of a `define` in them."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Final, TypeAlias

from sayso.model.formulas import And, Eq, Exists, Member, Or, Part, Pred, Says, children, in_order
from sayso.model.matching import Pair, matches
from sayso.model.protocol import AS_LIST, AS_MEMBER, Abbreviation
from sayso.model.terms import AGENT, EXP, PAIR, XOR, App, Bound, Name, Term, Var, distinct_subterms, hides, total

_MOST_FACTORS: Final = 6
"""A longer sum has too many orders to try, and is written out."""

Argument: TypeAlias = Term | frozenset[Name]


def is_tuple(part: Part) -> bool:
    return isinstance(part, App) and part.fn == PAIR


def is_sum(part: Part) -> bool:
    return isinstance(part, App) and part.fn == XOR


def is_ground(term: Term) -> bool:
    return all(isinstance(part, App | Name) for part in distinct_subterms([term], set()))


def arguments_of(define: Abbreviation, part: Part) -> list[Argument] | None:
    """The arguments with which the `define` expands to the part, up to the equations and bound variables' names."""
    if not isinstance(define.body, type(part)):
        return None
    return _arguments(define, part, by_owner=True) or _arguments(define, part, by_owner=False)


def _owner(key: Part) -> Term | None:
    match key:
        case App("pk", (App("sk", (Name(sort=sort) | Var(sort=sort) as owner,)),)) if sort == AGENT:
            return owner
    return None


def _arguments(define: Abbreviation, part: Part, *, by_owner: bool) -> list[Argument] | None:
    """`pk(p)` gives an agent's public key both for the agent and for its private key. `by_owner` takes the former."""
    values: dict[Var, Term] = {}
    unordered: list[Pair] = []
    lists: list[tuple[frozenset[Name], frozenset[Name]]] = []
    pending: list[tuple[Part, Part, tuple[tuple[Bound, Bound], ...]]] = [(define.body, part, ())]
    while pending:
        pattern, actual, binders = pending.pop()
        if isinstance(pattern, Var) and pattern in define.params:
            if not isinstance(actual, Term) or values.setdefault(pattern, actual) != actual:
                return None
            if hides(actual) and not {theirs for _, theirs in binders}.isdisjoint(distinct_subterms([actual], set())):
                return None
        elif isinstance(pattern, Bound):
            if next((pair for pair in binders if pair[0] == pattern or pair[1] == actual), None) != (pattern, actual):
                return None
        elif isinstance(pattern, App) and pattern.fn in (EXP, XOR) and isinstance(actual, App):
            unordered.append((pattern, actual))
        elif by_owner and _is_key_of(pattern, define.params) and (owner := _owner(actual)):
            pending.append((children(pattern)[0], owner, binders))
        elif isinstance(pattern, Member) and isinstance(actual, Member):
            lists.append((pattern.members, actual.members))
            pending.append((pattern.term, actual.term, binders))
        elif _head(pattern) != _head(actual):
            return None
        else:
            if isinstance(pattern, Exists) and isinstance(actual, Exists):
                binders = ((pattern.var, actual.var), *binders)
            pending += [(*pair, binders) for pair in zip(children(pattern), children(actual), strict=True)]
    terms = next(_as_written(unordered, values), None)
    if terms is None:
        return None
    found: dict[Var, Argument] = dict(terms.items())
    if not all(_fits_list(written, members, found) for written, members in lists):
        return None
    return [found[param] for param in define.params] if found.keys() == set(define.params) else None


def _is_key_of(pattern: Part, params: tuple[Var, ...]) -> bool:
    return isinstance(pattern, App) and pattern.fn == "pk" and pattern.args[0] in params


def _fits_list(written: frozenset[Name], members: frozenset[Name], found: dict[Var, Argument]) -> bool:
    """Whether a list of a `define` comes to these members. Its parameters that have no argument yet get one."""
    params = [Var(name.text) for name in in_order(written) if name.sort in (AS_LIST, AS_MEMBER)]
    if any(name.sort == AS_LIST for name in written):
        return found.setdefault(params[0], members) == members
    fixed = {name for name in written if name.sort != AS_MEMBER}
    given = {*fixed, *(found[param] for param in params if param in found)}
    spare = [member for member in in_order(members) if member not in given]
    found.update(zip([param for param in params if param not in found], spare, strict=False))
    return {*fixed, *map(found.get, params)} == members


def _as_written(pairs: list[Pair], values: dict[Var, Term]) -> Iterator[dict[Var, Term]]:
    """The matches in which nothing cancels. With cancelling, `xor(x, k)` would match every term there is."""
    if not pairs:
        yield values
        return
    (pattern, actual), *rest = pairs
    if not isinstance(pattern, App) or pattern.fn == EXP:
        for found in matches([(pattern, actual)], values):
            yield from _as_written(rest, found)
    elif isinstance(actual, App) and _head(pattern) == _head(actual):
        if pattern.fn != XOR:
            yield from _as_written([*zip(pattern.args, actual.args, strict=True), *rest], values)
        elif len(pattern.args) <= _MOST_FACTORS:
            *others, last = pattern.args
            for factor in reversed(actual.args):
                yield from _as_written([(last, factor), (total(others), total([actual, factor])), *rest], values)


def _head(part: Part) -> object:
    """Everything about a part but its children."""
    match part:
        case App(name, args) | Pred(name, args):
            return type(part), name, len(args)
        case Eq() | And() | Or() | Says() | Exists():
            return type(part)
        case _:
            return part
