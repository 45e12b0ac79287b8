"""Saved attacks, as JSON. docs/attack-files.md describes the format, which later versions must go on reading.

Terms, assertions and proofs lie in flat tables whose rows refer to earlier rows. Reading a file checks only its
form; whether the attack is valid is for the checker to say.
"""

from __future__ import annotations

import json
import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any, Final, TypeVar, cast, get_args

from sayso.model.diagnostics import Diagnostic, ModelError, Span
from sayso.model.formulas import And, Eq, Exists, Formula, Logic, Member, Part, Pred, Says, in_order
from sayso.model.proofs import Proof
from sayso.model.protocol import Model
from sayso.model.runs import Attack, Move, Run, Session
from sayso.model.terms import App, Bound, Eigen, Name, Origin, Term, Var, distinct_subterms, hides
from sayso.model.variables import role_variables
from sayso.writing import write_whole

FORMAT: Final = 1
MAX_TERM_DEPTH: Final = 5_000
MAX_FORMULA_DEPTH: Final = 250
MAX_FORMULA_SIZE: Final = 1_000_000
"""The last two count a term without bound variables as one symbol."""

Json = dict[str, Any]
T = TypeVar("T")


def dump_proof(proof: Proof) -> Json:
    """The tables `parts` and `proofs`, and in `proof` the row of the last step."""
    tables = _Tables()
    return {"proof": tables.proof(proof), "parts": tables.parts, "proofs": tables.proofs}


def dump_attack(model: Model, attack: Attack) -> Json:
    tables, run = _Tables(), attack.run
    sessions = [
        {
            "protocol": (role := model.roles[session.role]).protocol,
            "role": role.name,
            "branch": role.branch,
            "values": {var.name: tables.part(session.values[var]) for var in sorted(session.values, key=_name)},
        }
        for session in run.sessions
    ]
    moves = [{"session": m.session, "step": m.step, "proofs": list(map(tables.proof, m.proofs))} for m in run.steps]
    return {
        "format": FORMAT,
        "model": model.name,
        "goal": attack.goal,
        "logic": attack.logic,
        "sessions": attack.sessions,
        "run": {"sessions": sessions, "moves": moves, "judged": run.judged},
        "proof": None if attack.proof is None else tables.proof(attack.proof),
        "parts": tables.parts,
        "proofs": tables.proofs,
    }


def save_attack(model: Model, attack: Attack, path: str | os.PathLike[str]) -> None:
    """Write the file whole or not at all. Raises `ModelError` when it cannot be written."""
    text = json.dumps(dump_attack(model, attack)) + "\n"
    try:
        write_whole(path, text)
    except OSError as error:
        hint = "name a file in a folder that exists and that you may write to"
        raise ModelError(Diagnostic(f"cannot save the attack: {error.strerror}", Span(str(path)), hint)) from None


def load_attack(model: Model, path: str | os.PathLike[str]) -> Attack:
    """Raises `ModelError` unless the file is a well-formed attack that uses only this model's roles."""
    span, hint = Span(str(path)), "give a file written by `sayso verify --save-attacks` for this model"
    try:
        return _Reader(model).attack(json.loads(Path(path).read_bytes()))
    except _Malformed as error:
        problem, hint = error.problem, error.hint or hint
    except OSError as error:
        problem = f"cannot read the file: {error.strerror}"
    except json.JSONDecodeError as error:
        problem, span = f"this is not JSON: {error.msg}", Span(str(path), error.lineno, error.colno)
    except (ValueError, RecursionError):
        problem = "this is not a saved attack: it is not JSON text, or is nested too deeply"
    raise ModelError(Diagnostic(problem, span, hint))


def _name(var: Var) -> str:
    return var.name


class _Tables:
    """Gives each distinct term, assertion and proof step a row, after the rows that it refers to."""

    def __init__(self) -> None:
        self.parts: list[Json] = []
        self.proofs: list[Json] = []
        self._rows: dict[Part | Proof, int] = {}
        self._terms: set[Term] = set()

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
            case Exists(var, body):
                return node("exists", var, body)
            case Says(speaker, body):
                return node("says", speaker, body)


class _Malformed(Exception):
    def __init__(self, problem: str, hint: str = "") -> None:
        self.problem = problem
        self.hint = hint


class _Field:
    """A JSON value and the path to it, which every complaint names."""

    def __init__(self, value: object, path: str) -> None:
        self.value = value
        self.path = path

    def wrong(self, complaint: str) -> _Malformed:
        return _Malformed(f"malformed attack: {f'`{self.path}`' if self.path else 'the file'} {complaint}")

    def of(self, kind: type[T], described: str) -> T:
        if type(self.value) is not kind:
            raise self.wrong("is missing" if self.value is None and self.path else f"must be {described}")
        return self.value

    def __getitem__(self, key: str) -> _Field:
        return _Field(self.of(dict, "an object").get(key), f"{self.path}.{key}".removeprefix("."))

    def items(self) -> list[_Field]:
        return [_Field(item, f"{self.path}[{i}]") for i, item in enumerate(self.of(list, "a list"))]

    def text(self) -> str:
        if not self.of(str, "a string").isprintable():
            raise self.wrong("must be printable text")
        return self.of(str, "a string")

    def optional_text(self) -> str | None:
        return None if self.value is None else self.text()

    def number(self) -> int:
        if self.of(int, "a whole number") < 0:
            raise self.wrong("must not be negative")
        return self.of(int, "a whole number")

    def among(self, choices: Sequence[str]) -> str:
        if self.value not in choices:
            raise self.wrong(f"must be one of {', '.join(choices)}")
        return self.text()

    def row(self, table: Sequence[T]) -> T:
        if self.number() >= len(table):
            raise self.wrong("must refer to an earlier row of its table")
        return table[self.number()]


class _Reader:
    def __init__(self, model: Model) -> None:
        self._model = model
        self._parts: list[Part] = []
        self._proofs: list[Proof] = []
        self._extents: list[tuple[int, int]] = []
        """The depth and size of each row of `parts`."""
        self._terms: dict[Term, Term] = {}
        """Equal terms are made one object, so that comparing them never walks through them."""

    def attack(self, document: object) -> Attack:
        top = _Field(document, "")
        if (version := top["format"].number()) != FORMAT:
            hint = "upgrade Sayso" if version > FORMAT else ""
            raise _Malformed(f"the attack is saved in format {version}; this version reads format {FORMAT}", hint)
        for row in top["parts"].items():
            self._add_part(row)
        for row in top["proofs"].items():
            premises = tuple(premise.row(self._proofs) for premise in row["premises"].items())
            witness = None if row["witness"].value is None else self._term(row["witness"])
            self._proofs.append(Proof(row["rule"].text(), row["conclusion"].row(self._parts), premises, witness))
        run = self._run(top["run"])
        if top["sessions"].number() != len(run.sessions):
            raise top["sessions"].wrong(f"must be {len(run.sessions)}, the number of sessions in the run")
        proof = None if top["proof"].value is None else top["proof"].row(self._proofs)
        return Attack(top["goal"].text(), cast(Logic, top["logic"].among(get_args(Logic))), run, proof)

    def _run(self, run: _Field) -> Run:
        sessions = tuple(map(self._session, run["sessions"].items()))
        moves = tuple(
            Move(m["session"].number(), m["step"].number(), tuple(p.row(self._proofs) for p in m["proofs"].items()))
            for m in run["moves"].items()
        )
        return Run(sessions, moves, None if run["judged"].value is None else run["judged"].number())

    def _session(self, session: _Field) -> Session:
        paths = [(role.protocol, role.name, role.branch) for role in self._model.roles]
        protocol, name, branch = path = session["protocol"].text(), session["role"].text(), session["branch"].number()
        if path not in paths:
            described = f"{protocol},{name}".removeprefix(",") + (f" (branch {branch})" if branch else "")
            raise _Malformed(f"the attack uses the role {described}, which the model does not have")
        variables = {var.name: var for var in role_variables(self._model.roles[paths.index(path)])}
        values = session["values"]
        names = [_Field(name, values.path).text() for name in values.of(dict, "an object")]
        return Session(paths.index(path), {variables.get(n, Var(n)): self._term(values[n]) for n in names})

    def _add_part(self, row: _Field) -> None:
        args = [] if row["args"].value is None else row["args"].items()
        part = self._part(row, args)
        whole = not isinstance(part, Formula) and not hides(part)
        inner = [self._extent(arg, whole) for arg in args]
        depth, size = 1 + max((d for d, _ in inner), default=0), 1 if whole else 1 + sum(s for _, s in inner)
        if depth > (limit := MAX_TERM_DEPTH if whole else MAX_FORMULA_DEPTH):
            raise row.wrong(f"is nested more than {limit:,} levels deep, which is the limit")
        if size > MAX_FORMULA_SIZE:
            raise row.wrong(f"expands to more than {MAX_FORMULA_SIZE:,} symbols, which is the limit")
        self._parts.append(part if isinstance(part, Formula) else self._terms.setdefault(part, part))
        self._extents.append((depth, size))

    def _extent(self, arg: _Field, in_whole_term: bool) -> tuple[int, int]:
        part = arg.row(self._parts)
        return arg.row(self._extents) if in_whole_term or isinstance(part, Formula) or hides(part) else (1, 1)

    def _part(self, row: _Field, args: list[_Field]) -> Part:
        match row["kind"].text(), args:
            case "name", []:
                origin = cast(Origin, row["origin"].among(get_args(Origin)))
                return Name(row["name"].text(), row["sort"].optional_text(), origin, row["index"].number())
            case "variable", []:
                return Var(row["name"].text(), row["sort"].optional_text())
            case "bound", []:
                return Bound(row["name"].text())
            case "eigenvariable", []:
                return Eigen(row["name"].text(), row["index"].number())
            case "apply", _:
                return App(row["name"].text(), tuple(map(self._term, args)))
            case "predicate", _:
                return Pred(row["name"].text(), tuple(map(self._term, args)))
            case "in", [term, *members] if members:
                return Member(self._term(term), frozenset(self._atom(member, Name, "a name") for member in members))
            case "equal", [left, right]:
                return Eq(self._term(left), self._term(right))
            case "and", [left, right]:
                return And(self._formula(left), self._formula(right))
            case "exists", [var, body]:
                return Exists(self._atom(var, Bound, "a bound variable"), self._formula(body))
            case "says", [speaker, body]:
                return Says(self._term(speaker), self._formula(body))
        raise row.wrong("is of an unknown kind, or has the wrong number of `args` for its kind")

    def _term(self, reference: _Field) -> Term:
        if isinstance(part := reference.row(self._parts), Formula):
            raise reference.wrong("must refer to a term")
        return part

    def _formula(self, reference: _Field) -> Formula:
        if not isinstance(part := reference.row(self._parts), Formula):
            raise reference.wrong("must refer to an assertion")
        return part

    def _atom(self, reference: _Field, kind: type[T], described: str) -> T:
        if not isinstance(part := reference.row(self._parts), kind):
            raise reference.wrong(f"must refer to {described}")
        return part
