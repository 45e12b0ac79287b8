"""Which rules a model may have. One whose result is a direct argument is a `Rule`, and any other is a `Peel`."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Final

from sayso.model.peeling import Peel
from sayso.model.terms import App, Name, Term, subterms, variables
from sayso.model.theory import Rule
from sayso.syntax.native.algebras import BY_FUNCTION
from sayso.syntax.native.problems import Problems
from sayso.syntax.native.tokens import is_numeral
from sayso.syntax.native.tree import Node

_KEYS: Final = ("pk", "sk", "psk")
_ALLOWED: Final = (
    "a rule may give a part of its first term, as in `rule commit(m, r), r -> m`, or that term with one subterm "
    "replaced by a part of that subterm, as in `rule sign(blind(m, b), k), b -> sign(m, k)`"
)


def make_rule(terms: list[Term], nodes: list[Node], problems: Problems) -> Rule | Peel:
    """The rule with these terms, as they are written: the one taken apart, the keys, and last the result."""
    major, *keys, result = terms
    for term, node in zip(terms, nodes, strict=True):
        for part in subterms(term):
            if isinstance(part, App) and (algebra := BY_FUNCTION.get(part.fn)):
                hint = f"`{algebra.word}` has its own equations, so write a variable in its place; {_ALLOWED}"
                raise problems.error(node, f"a rule cannot mention `{algebra.word}`", hint)
    if not isinstance(major, App):
        message = "the first term of a rule is the one taken apart, so it cannot be a bare name"
        raise problems.error(nodes[0], message, "apply a function, as in `rule commit(m, r), r -> m`")
    readings = [Peel(major, tuple(keys), kept, depth) for kept, depth in _peelings(major, result)]
    peel = min(readings, key=lambda each: (bool(_key_on_the_way(each)), len(each.kept), each.depth), default=None)
    if key := (major.fn if major.fn in _KEYS else peel and _key_on_the_way(peel)):
        hint = f"declare a function of your own for keys that can be taken apart; outside keys, {_ALLOWED}"
        raise problems.error(nodes[0], f"a rule cannot take `{key}` apart", hint)
    if peel is None:
        raise problems.error(nodes[-1], _why_not(major, result), _ALLOWED)
    _check_names(terms, nodes, problems)
    return Rule(major, peel.keys, peel.kept[0]) if len(peel.kept) == 1 else peel


def _peelings(term: Term, result: Term) -> Iterator[tuple[tuple[int, ...], int]]:
    """Each way to read the result as the term peeled once, as `Peel.kept` and `Peel.depth`."""
    above: tuple[int, ...] = ()
    while isinstance(term, App):
        yield from (((*above, *place), len(above)) for place in _places(term, result) if place)
        if not (isinstance(result, App) and result.fn == term.fn):
            return
        changed = [index for index, arg in enumerate(term.args) if arg != result.args[index]]
        if len(changed) != 1:
            return
        above, term, result = (*above, changed[0]), term.args[changed[0]], result.args[changed[0]]


def _places(term: Term, wanted: Term) -> Iterator[tuple[int, ...]]:
    if term == wanted:
        yield ()
    elif isinstance(term, App):
        for index, arg in enumerate(term.args):
            yield from ((index, *place) for place in _places(arg, wanted))


def _key_on_the_way(peel: Peel) -> str | None:
    term: Term = peel.major
    for index in peel.kept:
        assert isinstance(term, App)
        if term.fn in _KEYS:
            return term.fn
        term = term.args[index]
    return None


def _why_not(major: App, result: Term) -> str:
    if sum(1 for _ in subterms(result)) > sum(1 for _ in subterms(major)):
        return "a rule cannot make a term grow"
    return "the result of a rule must be a part of its first term, or that term peeled in one place"


def _check_names(terms: list[Term], nodes: list[Node], problems: Problems) -> None:
    known = set(variables(terms[0]))
    for term, node in zip(terms, nodes, strict=True):
        for variable in variables(term):
            if variable not in known:
                message = f"`{variable.name}` does not occur in the first term of the rule"
                raise problems.error(node, message, "every bare name in a rule is a variable of its first term")
        for name in subterms(term):
            if isinstance(name, Name) and not is_numeral(name.text):
                message = f"a rule cannot mention the constant `{name.text}`"
                raise problems.error(node, message, "write the rule without the `define` that brings it in")
