"""From a part as it is written to its normal form."""

from __future__ import annotations

from sayso.model.formulas import And, Eq, Exists, Formula, Member, Or, Part, Pred, Says
from sayso.model.terms import AGENT, XOR, App, Name, Term, Var, app, factors, hides, make, subterms
from sayso.model.wildcards import Wildcard
from sayso.syntax.native.problems import Problems
from sayso.syntax.native.tree import Node


def public_key(term: Term) -> Term:
    """What `pk` of the term means."""
    return app("pk", app("sk", term) if _is_agent(term) else term)


def speaker(term: Term) -> Term:
    """What the term means before `says`."""
    match term:
        case App("pk", (App("sk", (owner,)),)) if _is_agent(owner):
            return owner
    return term


def normal_form(part: Part, node: Node, problems: Problems) -> Part:
    """A sum that cancels down to an agent or its key counts as that, under `pk` and as a speaker."""

    def term(written: Term) -> Term:
        if not isinstance(written, App):
            return written
        args = [term(arg) for arg in written.args]
        if written.fn == XOR and written.hides:
            return _sum_with_wildcards(args, node, problems)
        return public_key(args[0]) if written.fn == "pk" else make(written.fn, args)

    def formula(written: Formula) -> Formula:
        match written:
            case Eq(left, right):
                return Eq(term(left), term(right))
            case Member(member, members):
                return Member(term(member), members)
            case Pred(name, args):
                return Pred(name, tuple(map(term, args)))
            case And(left, right) | Or(left, right):
                return type(written)(formula(left), formula(right))
            case Says(who, body):
                return Says(speaker(term(who)), formula(body))
            case Exists(var, body):
                return Exists(var, formula(body))

    return formula(part) if isinstance(part, Formula) else term(part)


def _sum_with_wildcards(args: list[Term], node: Node, problems: Problems) -> Term:
    """Wildcards are written alike but are each their own, so they must never meet where they could cancel."""
    open_ = [factor for arg in args for factor in factors(arg) if hides(factor)]
    found = [id(part) for factor in open_ for part in subterms(factor) if isinstance(part, Wildcard)]
    if len(set(found)) < len(found):
        from sayso.syntax.native.wildcards import repeated_wildcard

        raise repeated_wildcard(node, problems)
    if anything := next((factor for factor in open_ if isinstance(factor, Wildcard)), None):
        return anything  # Whatever is added to it, the sum can still be any term.
    if len(open_) > 1:
        hint = "write `_` for the whole sum, or a variable in place of all but one"
        raise problems.error(node, "only one argument of an `xor` can have a `_` inside it", hint)
    return make(XOR, args)


def _is_agent(term: Term) -> bool:
    return isinstance(term, Name | Var) and term.sort == AGENT
