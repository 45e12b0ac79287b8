"""Terms and assertions as text, in the notation of the language that they came from."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Final

from sayso.model.formulas import And, Eq, Exists, Formula, Member, Or, Part, Pred, Says, in_order
from sayso.model.terms import AGENT, ENC, EXP, PAIR, XOR, App, Bound, Eigen, Name, Term, Var, items_of, power

Shorten = Callable[[Part], str | None]
"""Gives a short text for a part, or None to have it written out."""

_OWN_NOTATION: Final = frozenset(["pk", "hash", EXP, XOR, ENC, PAIR])


def show(part: Part, shorten: Shorten | None = None) -> str:
    if shorten is not None and (short := shorten(part)) is not None:
        return short
    if isinstance(part, App):
        if part.fn in _OWN_NOTATION:
            return _in_own_notation(part, shorten)
        return f"{part.fn}({', '.join([show(arg, shorten) for arg in part.args])})"
    if isinstance(part, Name):
        return f"{part.text}#{part.index}" if part.origin in ("fresh", "intruder") else part.text
    if isinstance(part, Eigen):
        return f"{part.name}?{part.index}"
    return part.name if isinstance(part, (Bound, Var)) else _formula(part, shorten)


def show_all(parts: Iterable[Part], shorten: Shorten | None = None) -> str:
    return ", ".join([show(part, shorten) for part in parts])


def _in_own_notation(term: App, shorten: Shorten | None) -> str:
    match term:
        case App("pk", (App("sk", (Name(sort=sort) | Var(sort=sort) as owner,)),)) if sort == AGENT:
            return f"pk({show(owner, shorten)})"
        case App("hash", (body,)):
            return f"hash({_items(body, shorten)})"
        case App(fn, (base, *exponents)) if fn == EXP and exponents:
            return f"exp({show(power(base, exponents[:-1]), shorten)}, {show(exponents[-1], shorten)})"
        case App(fn, args) if fn == XOR:
            return f"xor({show_all(args, shorten)})"
        case App(fn, (key, body)) if fn == ENC:
            if isinstance(key, Name | Var) and key.sort == "Function":
                return f"{show(key, shorten)}({_items(body, shorten)})"
            return f"{{{_items(body, shorten)}}}{show(key, shorten)}"
    return f"({show_all(items_of(term), shorten)})" if term.fn == PAIR else f"{term.fn}({show_all(term.args, shorten)})"


def _items(term: Term, shorten: Shorten | None) -> str:
    return (shorten and shorten(term)) or show_all(items_of(term), shorten)


def _tight(inner: Formula, shorten: Shorten | None, loose: tuple[type, ...] = (And, Or, Exists)) -> str:
    short = shorten and shorten(inner)
    text = short or _formula(inner, shorten)
    return f"({text})" if not short and isinstance(inner, loose) else text


def _formula(formula: Formula, shorten: Shorten | None) -> str:
    if isinstance(formula, Eq):
        return f"{show(formula.left, shorten)} = {show(formula.right, shorten)}"
    if isinstance(formula, And):
        return f"{_tight(formula.left, shorten)} and {_tight(formula.right, shorten, (Or,))}"
    if isinstance(formula, Exists):
        names, body = [formula.var], formula.body
        while isinstance(body, Exists) and not (shorten and shorten(body)):
            names.append(body.var)
            body = body.body
        return f"exists {', '.join([var.name for var in names])}. {show(body, shorten)}"
    match formula:
        case Member(term, members):
            return f"{show(term, shorten)} in [{show_all(in_order(members))}]"
        case Pred(name, args):
            return f"{name}({show_all(args, shorten)})"
        case Or(left, right):
            return f"{_tight(left, shorten)} or {_tight(right, shorten, (And,))}"
        case Says(speaker, Eq(left, right) as body) if left == right and shorten and not shorten(body):
            return f"{show(speaker, shorten)} says {show(left, shorten)}"
        case Says(speaker, body):
            return f"{show(speaker, shorten)} says {_tight(body, shorten)}"
