"""`knows` can give a role a private function of anything, while the intruder never has it even of its own values."""

from __future__ import annotations

from collections.abc import Iterator

from sayso.logic.advice.atoms import Atom, demands, in_every_case, inserted
from sayso.model.diagnostics import Diagnostic
from sayso.model.formulas import Eq, Member, Pred, free_variables
from sayso.model.protocol import Assert, Knows, Model, Recv, Role, Transaction
from sayso.model.terms import AGENT, App, Name, Var, distinct_subterms, variables
from sayso.model.theory import BUILT_IN
from sayso.model.variables import step_variables


def private_calls(model: Model) -> Iterator[Diagnostic]:
    roles = [role for role in model.roles if any(isinstance(step, Knows) for step in role.steps)]
    tables = _tables_from_outside(model) if roles else set()
    for role in roles:
        foreign = {var for var in _from_outside(role, tables) if not var.name.startswith("_")}
        for step in role.steps:
            named: set[str] = set()
            for term in distinct_subterms(step.terms if isinstance(step, Knows) else (), set()):
                if not isinstance(term, App) or model.theory.is_public(term.fn) or term.fn[0] == "_":
                    continue
                if term.fn not in named and (var := next((v for v in variables(term) if v in foreign), None)):
                    named.add(term.fn)
                    message = (
                        f"role {role.name} applies the private function `{term.fn}` to `{var.name}`, which may be a "
                        "value of the intruder's; the intruder can never do the same, so attacks may be missed"
                    )
                    yield Diagnostic(message, step.span, _hint(term.fn, var), "warning")


def _hint(function: str, var: Var) -> str:
    if function in BUILT_IN.functions:
        return f"declare `{var.name}` with `: agent`; if any value is meant, call it `_{var.name}`"
    return (
        f"use a public function with a secret argument, as in `hash(k, {var.name})`; "
        f"if no dishonest party could compute `{function}`, start its name with `_`"
    )


def _tables_from_outside(model: Model) -> set[str]:
    """The tables that can come to hold a received value."""
    tables: set[str] = set()
    while True:
        found = set(tables)
        for role in model.roles:
            foreign = _from_outside(role, tables)
            found.update(row.name for row in inserted(role) if not foreign.isdisjoint(free_variables(row)))
        if found == tables:
            return tables
        tables = found


def _from_outside(role: Role, tables: set[str]) -> set[Var]:
    """The variables whose values come from a receive or one of the tables, but for agents and members of lists."""
    bound = {*role.params, *role.fresh}
    foreign: set[Var] = set()
    for step in role.steps:
        new = set(step_variables(step)) - bound
        bound |= new
        if isinstance(step, Recv):
            foreign |= new
        for operation in step.operations if isinstance(step, Transaction) else ():
            if isinstance(operation, Assert):
                test, used = operation.formula, set(free_variables(operation.formula))
                if (isinstance(test, Pred) and test.name in tables) or (isinstance(test, Eq) and used & foreign):
                    foreign |= new & used
    return {var for var in foreign if var.sort != AGENT and not _is_listed(role, var)}


def _is_listed(role: Role, var: Var) -> bool:
    """Whether the role demands that it be one of some names, by a list or by equalities."""

    def names_it(atom: Atom, _: object) -> bool:
        if isinstance(atom, Eq):
            return var in (atom.left, atom.right) and any(isinstance(side, Name) for side in (atom.left, atom.right))
        return isinstance(atom, Member) and atom.term == var

    return any(in_every_case(part, names_it) for part in demands(role))
