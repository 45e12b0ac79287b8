"""Scripted ground runs: sessions that take all their steps, in a given order."""

from sayso.model.runs import Move, Run, Session
from sayso.model.terms import AGENT, Name
from sayso.model.variables import role_variables
from sayso.syntax.native import parse_model
from sayso.syntax.source import Source

ALICE = Name("alice", AGENT, "public", 1)
OWN = Name("own", None, "intruder", 1)


def model_of(text):
    return parse_model(Source("p.sayso", f"protocol p\n{text}"))


def one_by_one(model, *sessions, judged=None):
    """Each session is (index of role, values by name) and runs to its end. Other variables hold `ALICE`."""
    made = []
    for number, (index, given) in enumerate(sessions, 1):
        role = model.roles[index]
        values = {var: given.get(var.name, ALICE) for var in role_variables(role)}
        made.append(Session(index, values | {var: Name(var.name, var.sort, "fresh", number) for var in role.fresh}))
    moves = [Move(n, step) for n, session in enumerate(made) for step in range(len(model.roles[session.role].steps))]
    return Run(tuple(made), tuple(moves), judged)
