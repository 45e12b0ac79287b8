"""Attacks from JSON values. Only the form is checked; whether an attack is valid is for the checker to say."""

from __future__ import annotations

from typing import Final, TypeVar, cast, get_args

from sayso.model.formulas import And, Eq, Exists, Formula, Logic, Member, Or, Part, Pred, Says
from sayso.model.proofs import Proof
from sayso.model.protocol import Model
from sayso.model.records import replace
from sayso.model.runs import Attack, Lose, Move, Run, Session
from sayso.model.terms import (
    EXP,
    XOR,
    App,
    Bound,
    Eigen,
    Name,
    Origin,
    Term,
    Var,
    factors,
    hides,
    power,
    split_power,
    total,
)
from sayso.model.variables import role_variables
from sayso.storage.fields import Field, MalformedError
from sayso.storage.traces import TraceReader

FORMAT: Final = 2
"""The newest format. Every earlier one is read too."""
MAX_TERM_DEPTH: Final = 5_000
MAX_FORMULA_DEPTH: Final = 250
MAX_FORMULA_SIZE: Final = 1_000_000
"""The last two count a term without bound variables as one symbol."""

T = TypeVar("T")


class Reader:
    def __init__(self, model: Model) -> None:
        self._model = model
        self._format = FORMAT
        self._parts: list[Part] = []
        self._proofs: list[Proof] = []
        self._extents: list[tuple[int, int]] = []
        """The depth and size of each row of `parts`."""
        self._terms: dict[Term, Term] = {}
        """Equal terms are made one object, so that comparing them never walks through them."""

    def attack(self, document: object) -> Attack:
        top = Field(document, "")
        self._format = version = top["format"].number()
        if not 1 <= version <= FORMAT:
            hint = "upgrade Sayso" if version > FORMAT else ""
            raise MalformedError(f"the attack is saved in format {version}; this version reads 1 to {FORMAT}", hint)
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
        attack = Attack(top["goal"].text(), cast(Logic, top["logic"].among(get_args(Logic))), run, proof)
        if version == 1 or top["trace"].value is None:
            return attack
        trace, tests = TraceReader(lambda reference: reference.row(self._parts), self._term).read(top, run.world)
        return replace(attack, trace=trace, tests=tests)

    def _run(self, run: Field) -> Run:
        world = 0 if self._format == 1 or run["world"].value is None else run["world"].number()
        if world > 1:
            raise run["world"].wrong("must be 0 or 1")
        if world and self._model.privacy is None:
            raise MalformedError("the attack is in the right world, but the model has no `privacy` goal")
        sessions = tuple(self._session(each, self._model.world(world)) for each in run["sessions"].items())
        moves = tuple(map(self._move, run["moves"].items()))
        return Run(sessions, moves, None if run["judged"].value is None else run["judged"].number(), world)

    def _move(self, move: Field) -> Move | Lose:
        session = move["session"].number()
        if self._format == 1 or move["loses"].value is None:
            return Move(session, move["step"].number(), tuple(p.row(self._proofs) for p in move["proofs"].items()))
        if move["step"].value is not None:
            raise move.wrong("must have `step` or `loses`, not both")
        return Lose(session, self._term(move["loses"]))

    def _session(self, session: Field, world: Model) -> Session:
        paths = [(role.protocol, role.name, role.branch) for role in world.roles]
        protocol, name, branch = path = session["protocol"].text(), session["role"].text(), session["branch"].number()
        if path not in paths:
            described = f"{protocol},{name}".removeprefix(",") + (f" (branch {branch})" if branch else "")
            raise MalformedError(f"the attack uses the role {described}, which the model does not have")
        variables = {var.name: var for var in role_variables(world.roles[paths.index(path)])}
        values = session["values"]
        names = [Field(name, values.path).text() for name in values.of(dict, "an object")]
        return Session(paths.index(path), {variables.get(n, Var(n)): self._term(values[n]) for n in names})

    def _add_part(self, row: Field) -> None:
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

    def _extent(self, arg: Field, in_whole_term: bool) -> tuple[int, int]:
        part = arg.row(self._parts)
        return arg.row(self._extents) if in_whole_term or isinstance(part, Formula) or hides(part) else (1, 1)

    def _part(self, row: Field, args: list[Field]) -> Part:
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
            case "power", [base, *exponents] if exponents and self._format > 1:
                if split_power(self._term(base))[1]:
                    raise base.wrong("must not be a power: list all the exponents in one row")
                return power(self._term(base), map(self._term, exponents))
            case "sum", [_, _, *_] if self._format > 1:
                return self._sum(args)
            case "apply", _:
                if row["name"].text() in (EXP, XOR):
                    raise row["name"].wrong("is not the name of a function")
                return App(row["name"].text(), tuple(map(self._term, args)))
            case "predicate", _:
                return Pred(row["name"].text(), tuple(map(self._term, args)))
            case "in", [term, *members] if members or self._format > 1:
                return Member(self._term(term), frozenset(self._atom(member, Name, "a name") for member in members))
            case "equal", [left, right]:
                return Eq(self._term(left), self._term(right))
            case "and", [left, right]:
                return And(self._formula(left), self._formula(right))
            case "or", [left, right] if self._format > 1:
                return Or(self._formula(left), self._formula(right))
            case "exists", [var, body]:
                return Exists(self._atom(var, Bound, "a bound variable"), self._formula(body))
            case "says", [speaker, body]:
                return Says(self._term(speaker), self._formula(body))
        raise row.wrong("is of an unknown kind, or has the wrong number of `args` for its kind")

    def _sum(self, args: list[Field]) -> Term:
        terms: set[Term] = set()
        for arg in args:
            term = self._term(arg)
            if len(factors(term)) != 1 or term in terms:
                raise arg.wrong("must not be a sum, `zero` or a repeat: list each factor once, all in one row")
            terms.add(term)
        return total(terms)

    def _term(self, reference: Field) -> Term:
        if isinstance(part := reference.row(self._parts), Formula):
            raise reference.wrong("must refer to a term")
        return part

    def _formula(self, reference: Field) -> Formula:
        if not isinstance(part := reference.row(self._parts), Formula):
            raise reference.wrong("must refer to an assertion")
        return part

    def _atom(self, reference: Field, kind: type[T], described: str) -> T:
        if not isinstance(part := reference.row(self._parts), kind):
            raise reference.wrong(f"must refer to {described}")
        return part
