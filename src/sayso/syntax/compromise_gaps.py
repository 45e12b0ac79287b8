"""Warnings about what `--compromise` leaves alone, so that a goal that holds is not taken to cover it."""

from __future__ import annotations

from collections.abc import Collection, Iterator

from sayso.model.diagnostics import Diagnostic, Span
from sayso.model.protocol import Model, Secret
from sayso.model.show import show
from sayso.model.terms import AGENT, ENC, App, Name, Term, Var, items_of
from sayso.syntax.long_term_keys import keys_of, written_terms


def gaps(model: Model, kinds: Collection[str]) -> Iterator[Diagnostic]:
    file = Span(next(iter(model.sources), model.name))
    for goal in model.goals:
        if goal.role is None:
            message = f"--compromise does not apply to `{goal.label}`, which stands outside every role"
            hint = "put the key in `intruder knows`, or have a role send it" if goal.privacy else None
            yield Diagnostic(message, goal.span, hint or "move the goal into a role", "warning")
    claims = [claim for goal in model.goals for _, _, claim in model.claims(goal.label)]
    if "later" in kinds and claims and not any(isinstance(claim.asks, Secret) for claim in claims):
        message = "--compromise later has no effect, as no role has a secrecy goal"
        yield Diagnostic(message, file, "add one, or leave the option out", "warning")
    is_spdl = model.language == "spdl"
    lost = "`sk` and `k`" if is_spdl else "`sk` and `psk`"
    if kept := ", ".join(f"`{name}`" for name in _other_private_functions(model)):
        hint = "write long-term keys with those" + ("" if is_spdl else ", or name the others after `despite`")
        yield Diagnostic(f"--compromise loses only {lost}, and no key made with {kept}", file, hint, "warning")
    elif is_spdl and not keys_of(model, Var("A", AGENT), "A"):
        message = f"--compromise loses only {lost}, and the model uses neither"
        yield Diagnostic(message, file, "write long-term keys with those", "warning")
    if is_spdl and (odd := next(filter(_is_odd_shared_key, written_terms(model)), None)) is not None:
        message = f"--compromise does not lose `{show(odd)}`, which is not the key of two agents"
        yield Diagnostic(message, file, "write a long-term shared key as `k(A,B)`", "warning")


def _is_odd_shared_key(term: Term) -> bool:
    match term:
        case App(fn, (Name("k", "Function", "private"), owners)) if fn == ENC:
            return len(items_of(owners)) != 2
    return False


def _other_private_functions(model: Model) -> list[str]:
    applied = [term for term in written_terms(model) if isinstance(term, App)]
    if model.language != "spdl":
        return sorted({term.fn for term in applied if not model.theory.is_public(term.fn)} - {"sk", "psk"})
    heads = (term.args[0] for term in applied if term.fn == ENC)
    private = {head.text for head in heads if isinstance(head, Name) and head.sort == "Function" and not head.is_public}
    return sorted(private - {"sk", "k"})
