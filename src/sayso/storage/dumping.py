"""Attacks and proofs as JSON values, in the oldest format that can hold them."""

from __future__ import annotations

from collections.abc import Sequence

from sayso.model.formulas import And, Eq, Exists, Formula, Member, Or, Part, Pred, Says, in_order
from sayso.model.proofs import Proof
from sayso.model.protocol import Model
from sayso.model.runs import Attack, Lose, Move
from sayso.model.terms import (
    EXP,
    XOR,
    App,
    Bound,
    Eigen,
    Name,
    Term,
    Var,
    distinct_subterms,
)
from sayso.storage.traces import Json, TraceWriter


def dump_proof(proof: Proof) -> Json:
    """The tables `parts` and `proofs`, and in `proof` the row of the last step."""
    tables = _Tables()
    return {"proof": tables.proof(proof), "parts": tables.parts, "proofs": tables.proofs}


def dump_attack(model: Model, attack: Attack) -> Json:
    tables, run = _Tables(), attack.run
    sessions = [
        {
            "protocol": (role := model.world(run.world).roles[session.role]).protocol,
            "role": role.name,
            "branch": role.branch,
            "values": {var.name: tables.part(session.values[var]) for var in sorted(session.values, key=_name)},
        }
        for session in run.sessions
    ]
    moves = list(map(tables.move, run.moves))
    proof = None if attack.proof is None else tables.proof(attack.proof)
    world = {"world": run.world} if run.world or attack.trace else {}
    privacy = {} if attack.trace is None else TraceWriter(tables.part).fields(attack.trace, attack.tests)
    return {
        "format": 2 if world else tables.format,
        "model": model.name,
        "goal": attack.goal,
        "logic": attack.logic,
        "sessions": attack.sessions,
        "run": {"sessions": sessions, "moves": moves, "judged": run.judged, **world},
        "proof": proof,
        **privacy,
        "parts": tables.parts,
        "proofs": tables.proofs,
    }


def _name(var: Var) -> str:
    return var.name


class _Tables:
    """Gives each distinct term, assertion and proof step a row, after the rows that it refers to."""

    def __init__(self) -> None:
        self.format = 1
        """The oldest format that holds all that has been written."""
        self.parts: list[Json] = []
        self.proofs: list[Json] = []
        self._rows: dict[Part | Proof, int] = {}
        self._terms: set[Term] = set()

    def move(self, move: Move | Lose) -> Json:
        if isinstance(move, Lose):
            self.format = 2
            return {"session": move.session, "loses": self.part(move.term)}
        return {"session": move.session, "step": move.step, "proofs": list(map(self.proof, move.proofs))}

    def part(self, part: Part) -> int:
        if part not in self._rows:
            new: Sequence[Part] = [part] if isinstance(part, Formula) else list(distinct_subterms([part], self._terms))
            for inner in new:
                self.parts.append(self._describe(inner))
                self._rows[inner] = len(self.parts) - 1
        return self._rows[part]

    def proof(self, proof: Proof) -> int:
        for step in proof.steps():
            if step not in self._rows:
                if step.rule == "absurd":
                    self.format = 2
                premises = [self._rows[premise] for premise in step.premises]
                row = {"rule": step.rule, "conclusion": self.part(step.conclusion), "premises": premises}
                self.proofs.append(row if step.witness is None else row | {"witness": self.part(step.witness)})
                self._rows[step] = len(self.proofs) - 1
        return self._rows[proof]

    def _describe(self, part: Part) -> Json:
        def node(kind: str, *args: Part, **fields: str) -> Json:
            return {"kind": kind, **fields, "args": [self.part(arg) for arg in args]}

        match part:
            case Name(text, sort, origin, index):
                return {"kind": "name", "name": text, "sort": sort, "origin": origin, "index": index}
            case Var(name, sort):
                return {"kind": "variable", "name": name, "sort": sort}
            case Bound(name):
                return {"kind": "bound", "name": name}
            case Eigen(name, index):
                return {"kind": "eigenvariable", "name": name, "index": index}
            case App(fn, args) if fn in (EXP, XOR):
                self.format = 2
                return node("power" if fn == EXP else "sum", *args)
            case App(fn, args):
                return node("apply", *args, name=fn)
            case Pred(name, args):
                return node("predicate", *args, name=name)
            case Member(term, members):
                return node("in", term, *in_order(members))
            case Eq(left, right):
                return node("equal", left, right)
            case And(first, second):
                return node("and", first, second)
            case Or(first, second):
                self.format = 2
                return node("or", first, second)
            case Exists(var, body):
                return node("exists", var, body)
            case Says(speaker, body):
                return node("says", speaker, body)
