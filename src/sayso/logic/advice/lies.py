"""No rule of the logic makes a predicate, so a dishonest speaker can only repeat one that it was given."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from typing import Final

from sayso.logic.advice.atoms import Atom, Speakers, atoms, demands, in_every_case, may_match, possible_rows
from sayso.model.diagnostics import Diagnostic
from sayso.model.formulas import Eq, Member, Pred, free_variables, signing_key
from sayso.model.protocol import Model, Recv, Role, Send
from sayso.model.show import show
from sayso.model.terms import App, Bound, Name, Term, Var, leaves_of, subterms

_HINT: Final = (
    "vouch for the values themselves: `s says m` has no such limit; "
    "if even a dishonest speaker must tell the truth, start the predicate's name with `_`"
)


def unsayable_predicates(model: Model) -> Iterator[Diagnostic]:
    said = [
        (role, step, atom, speakers[-1])
        for role in model.roles
        for step in role.steps
        if isinstance(step, Recv)
        for part in step.message
        for atom, speakers in atoms(part)
        if isinstance(atom, Pred) and speakers and not atom.name.startswith("_")
    ]
    settled = {name for role in model.roles for name in _handed_out(role)} if said else set()
    for role, step, atom, speaker in said:
        if atom.name not in settled and _may_be_dishonest(model, role, speaker):
            settled.add(atom.name)
            message = (
                f"a dishonest speaker can never say `{show(atom)}` of its own accord, since the intruder cannot "
                f"make up a predicate; attacks in which `{show(speaker)}` lies are missed"
            )
            yield Diagnostic(message, step.span, _HINT, "warning")


def _handed_out(role: Role) -> set[str]:
    """The predicates that the role states unsigned, of values that are not its own, without having been told them."""
    stated = {
        atom.name
        for step in role.steps
        if isinstance(step, Send)
        for part in step.message
        for atom, speakers in atoms(part)
        if isinstance(atom, Pred) and not speakers and set(role.fresh).isdisjoint(free_variables(atom))
        if in_every_case(part, partial(_is_unsigned, atom.name))
    }
    received = (part for step in role.steps if isinstance(step, Recv) for part in step.message)
    return stated - {atom.name for part in received for atom, _ in atoms(part) if isinstance(atom, Pred)}


def _is_unsigned(predicate: str, atom: Atom, speakers: Speakers) -> bool:
    return isinstance(atom, Pred) and atom.name == predicate and not speakers


def _may_be_dishonest(model: Model, role: Role, speaker: Term) -> bool:
    if _is_safe(model, role, signing_key(speaker)):
        return False

    def shows_honest(atom: Atom, speakers: Speakers) -> bool:
        values = None if speaker in speakers else _values_allowed(model, atom, speaker)
        return values is not None and all(_is_safe(model, role, signing_key(value)) for value in values)

    return not any(in_every_case(part, shows_honest) for part in demands(role))


def _values_allowed(model: Model, atom: Atom, speaker: Term) -> list[Term] | None:
    """What the speaker can be if the atom holds; None if it can be anything."""
    match atom:
        case Member(term, members) if term == speaker:
            return list(members)
        case Eq(left, right) if speaker in (left, right):
            return [right if left == speaker else left]
        case Pred(name, args) if speaker in args:
            values = [row.args[args.index(speaker)] for row in possible_rows(model, name)]
            return values if all(isinstance(value, Name) for value in values) else None
    return None


def _may_be_lost(model: Model, key: Term) -> bool:
    lost = (term for goal in model.goals for loss in goal.losses for term in leaves_of(loss.term))
    if isinstance(key, App):
        return any(isinstance(term, App) and term.fn == key.fn and may_match(term, key) for term in lost)
    return key in lost


def _is_safe(model: Model, role: Role, key: Term) -> bool:
    """Whether the intruder gets no such signing key, at the start or by a loss, whatever the variables hold."""
    if key in model.knowledge or _may_be_lost(model, key):
        return False
    match key:
        case App("sk", (Name() as owner,)):
            return owner.origin != "dishonest"
        case App("sk", (owner,)):
            return not isinstance(owner, Var | Bound) or owner == role.params[0] or owner in role.fresh
    return any(
        term in role.fresh
        or (isinstance(term, Name) and not term.is_public)
        or (isinstance(term, App) and not model.theory.is_public(term.fn))
        for term in subterms(key)
    )
