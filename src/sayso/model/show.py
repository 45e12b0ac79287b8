"""Terms and assertions as text, in the notation of the language that they came from."""

from __future__ import annotations

from collections.abc import Callable, Iterable

from sayso.model.formulas import And, Eq, Exists, Formula, Member, Or, Part, Pred, Says, in_order
from sayso.model.terms import AGENT, ENC, EXP, PAIR, XOR, App, Bound, Eigen, Name, Term, Var, items_of, power

Shorten = Callable[[Part], str | None]
"""Gives a short text for a part, or None to have it written out."""


def show(part: Part, shorten: Shorten | None = None) -> str:
    if shorten is not None and (short := shorten(part)) is not None:
        return short
    return _formula(part, shorten) if isinstance(part, Formula) else _term(part, shorten)


def show_all(parts: Iterable[Part], shorten: Shorten | None = None) -> str:
    return ", ".join(show(part, shorten) for part in parts)


def _term(term: Term, shorten: Shorten | None) -> str:
    match term:
        case Name(text, _, origin, index):
            return f"{text}#{index}" if origin in ("fresh", "intruder") else text
        case Var(name) | Bound(name):
            return name
        case Eigen(name, index):
            return f"{name}?{index}"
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
        case App(fn, args):
            return f"({show_all(items_of(term), shorten)})" if fn == PAIR else f"{fn}({show_all(args, shorten)})"


def _items(term: Term, shorten: Shorten | None) -> str:
    return (shorten and shorten(term)) or show_all(items_of(term), shorten)


def _formula(formula: Formula, shorten: Shorten | None) -> str:
    def tight(inner: Formula, loose: tuple[type, ...] = (And, Or, Exists)) -> str:
        short = shorten and shorten(inner)
        text = short or _formula(inner, shorten)
        return f"({text})" if not short and isinstance(inner, loose) else text

    match formula:
        case Eq(left, right):
            return f"{show(left, shorten)} = {show(right, shorten)}"
        case Member(term, members):
            return f"{show(term, shorten)} in [{show_all(in_order(members))}]"
        case Pred(name, args):
            return f"{name}({show_all(args, shorten)})"
        case And(left, right):
            return f"{tight(left)} and {tight(right, (Or,))}"
        case Or(left, right):
            return f"{tight(left)} or {tight(right, (And,))}"
        case Says(speaker, Eq(left, right) as body) if left == right and shorten and not shorten(body):
            return f"{show(speaker, shorten)} says {show(left, shorten)}"
        case Says(speaker, body):
            return f"{show(speaker, shorten)} says {tight(body)}"
        case Exists(var, body):
            names = [var]
            while isinstance(body, Exists) and not (shorten and shorten(body)):
                names.append(body.var)
                body = body.body
            return f"exists {show_all(names)}. {show(body, shorten)}"
