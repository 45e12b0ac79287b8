"""A ground run, taken move by move against the model."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import partial
from typing import TypeVar, cast

from sayso.checker.proofs import Context, check_proof
from sayso.checker.rejection import Rejection, place, quote, require
from sayso.checker.rules import shaped
from sayso.model.formulas import Eq, Formula, Logic, Member, Part, Pred, is_settled, map_terms
from sayso.model.matching import is_instance
from sayso.model.protocol import (
    Assert,
    Choose,
    Claim,
    Delete,
    Deny,
    Event,
    Insert,
    Knows,
    Loss,
    Model,
    Operation,
    Recv,
    Role,
    Send,
    Step,
    Transaction,
)
from sayso.model.runs import Lose, Move, Run
from sayso.model.terms import AGENT, DISHONEST, EXP, XOR, App, Name, Term, Var, distinct_subterms, fits, make, match
from sayso.model.wildcards import has_wildcards, match_row

SamePart = TypeVar("SamePart", bound=Part)


class Replay:
    """Making one checks that the run can happen. It then holds the state at the end of the run."""

    def __init__(self, model: Model, run: Run, logic: Logic, losses: tuple[Loss, ...] = ()) -> None:
        self.model = model
        self.run = run
        self.intruder = Context(model.theory, logic, self._known_at_first)
        self.times: dict[tuple[int, int], int] = {}
        """When each (session, step) was taken, as an index into the moves."""
        self._losses = losses
        self._table = set(model.facts)
        self._declared = set(model.names)
        for number, session in enumerate(run.sessions, 1):
            require(0 <= session.role < len(model.roles), f"session {number}: the model has no such role")
        self._fresh = [self._fresh_names(index) for index in range(len(run.sessions))]
        self._values: set[Term] = {name for names in self._fresh for name in names}
        """The terms found to be well-formed. The sessions' own are the only fresh names."""
        for index in range(len(run.sessions)):
            with place(self.describe(index)):
                self._check_session(index)
        self._check_exclusive()
        for time, move in enumerate(run.moves):
            if not 0 <= move.session < len(run.sessions):
                raise Rejection(f"move {time + 1}: there is no such session")
            try:
                if isinstance(move, Lose):
                    self._check_loss(move)
                else:
                    self._check_move(move)
                    self.times[move.session, move.step] = time
            except Rejection as rejection:
                what = "a loss" if isinstance(move, Lose) else f"step {move.step + 1}"
                raise Rejection(f"move {time + 1}, {what} of {self.describe(move.session)}: {rejection}") from None

    def role(self, session: int) -> Role:
        return self.model.roles[self.run.sessions[session].role]

    def describe(self, session: int) -> str:
        return f"session {session + 1} ({self.role(session).name})"

    def value(self, session: int, part: SamePart, wildcards: tuple[Var, ...] = ()) -> SamePart:
        """The part with that session's values in place of its variables."""
        values = self.run.sessions[session].values

        def fill(term: Term) -> Term:
            if isinstance(term, App):
                return make(term.fn, [fill(arg) for arg in term.args])
            if not isinstance(term, Var) or term in wildcards:
                return term
            if (value := values.get(term)) is None:
                raise Rejection(f"{quote(term)} has no value")
            return value

        return cast(SamePart, map_terms(part, fill) if isinstance(part, Formula) else fill(part))

    def agents(self, session: int) -> list[Term]:
        """The session's parameters, its actor first."""
        params: Iterable[Term] = self.role(session).params
        return [self.value(session, param) for param in params]

    def steps(self) -> Iterator[tuple[int, Step]]:
        """The steps taken, in order, each with its session."""
        return ((session, self.role(session).steps[step]) for session, step in self.times)

    def _check_session(self, session: int) -> None:
        for var, value in self.run.sessions[session].values.items():
            self.check_value(value)
            require(fits(value, var.sort), "{} is not of the sort of {}", value, var)
        for agent in self.agents(session):
            require(fits(agent, AGENT), "the parameter {} is not an agent", agent)
        for actor in self.agents(session)[:1]:
            require(is_honest(actor), "the actor {} is not honest", actor)
        values = self.run.sessions[session].values
        for var, name in zip(self.role(session).fresh, self._fresh[session], strict=True):
            require(var in values, "{} has no value", var)
            require(values[var] == name, "{} must be the fresh name {}", var, name)

    def _fresh_names(self, session: int) -> list[Name]:
        return [Name(var.name, var.sort, "fresh", session + 1) for var in self.role(session).fresh]

    def check_value(self, value: Term) -> None:
        if value in self._values:
            return
        for term in distinct_subterms([value], self._values):
            if isinstance(term, App) and term.fn == EXP:
                require(self.model.theory.has_powers, "the model has no powers")
                require(term.args and make(EXP, term.args) == term, "the power {} is not in normal form", term)
            elif isinstance(term, App) and term.fn == XOR:
                require(self.model.theory.has_sums, "the model has no sums")
                require(make(XOR, term.args) == term, "the sum {} is not in normal form", term)
            elif isinstance(term, App):
                function = self.model.theory.functions.get(term.fn)
                declared = function is not None and function.arity == len(term.args)
                require(declared, f"the model has no function {term.fn}/{len(term.args)}")
            else:
                require(isinstance(term, Name), "{} is a variable, not a value", term)
                require(isinstance(term, Name) and self._exists(term), "there is no name {} of that kind", term)

    def _exists(self, name: Name) -> bool:
        if name.index <= 0:
            return name in self._declared
        if name.sort == AGENT:
            return name.origin in ("public", "dishonest")
        return name.origin == "intruder" and name.sort != DISHONEST

    def _known_at_first(self, term: Term) -> bool:
        self.check_value(term)
        matches = is_instance if self.model.theory.has_sums else match
        return (isinstance(term, Name) and term.is_public) or any(matches(t, term, {}) for t in self.model.knowledge)

    def _check_exclusive(self) -> None:
        groups: dict[Term, str] = {}
        for session in range(len(self.run.sessions)):
            if (group := self.role(session).exclusive) is not None:
                actor = self.agents(session)[0]
                require(groups.setdefault(actor, group) == group, "{} acts in roles that exclude each other", actor)

    def _check_loss(self, move: Lose) -> None:
        self.check_value(move.term)
        steps_taken = sum(session == move.session for session, _ in self.times)
        from sayso.checker.losses import check_loss

        check_loss(self._losses, self.run, move, steps_taken, partial(self.value, move.session))
        self.intruder.learn([move.term])

    def _check_move(self, move: Move) -> None:
        session, steps = move.session, self.role(move.session).steps
        require(0 <= move.step < len(steps), "the role has no such step")
        require((session, move.step) not in self.times, "the step has been taken before")
        require(move.step == 0 or (session, move.step - 1) in self.times, "the step before it has not been taken")
        step = steps[move.step]
        proofs = len(step.message) if isinstance(step, Recv) else 0
        if len(move.proofs) != proofs:
            raise Rejection(f"it comes with {len(move.proofs)} proofs, not {proofs}")
        match step:
            case Knows() | Claim():
                pass
            case Send(message):
                self.intruder.learn([self.value(session, part) for part in message])
            case Recv(message):
                for part, proof in zip(message, move.proofs, strict=True):
                    check_proof(self.intruder, proof, self.value(session, part))
            case Transaction(operations):
                for operation in operations:
                    self._perform(session, operation)
            case Choose(var, members):
                chosen: Term = var
                require(self.value(session, chosen) in members, "the value of {} is not among the choices", var)
            case Event(event):
                self.value(session, event)
            case _:
                raise Rejection("the checker does not know this kind of step")

    def _perform(self, session: int, operation: Operation) -> None:
        match operation:
            case Assert(formula) if is_settled(formula):
                pass
            case Assert(formula):
                test = self.value(session, formula)
                require(self._holds(test), "it asserts {}, which does not hold", test)
            case Deny(formula, wildcards):
                test = self.value(session, formula, wildcards)
                holds = self._matches(session, formula, wildcards) if wildcards else self._holds(test)
                require(not holds, "it denies {}, which holds", test)
            case Insert(row):
                self._table.add(self.value(session, row))
            case Delete(row):
                self._table.discard(self.value(session, row))
            case _:
                raise Rejection("the checker does not know this kind of operation")

    def _matches(self, session: int, test: Formula, wildcards: tuple[Var, ...]) -> bool:
        """Whether some values of the wildcards make the two sides equal."""
        equality = shaped(test, Eq)
        values = {var: value for var, value in self.run.sessions[session].values.items() if var not in wildcards}
        return is_instance(equality.left, self.value(session, equality.right), values)

    def _holds(self, test: Formula) -> bool:
        match test:
            case Eq(left, right):
                return left == right
            case Member(term, members):
                return term in members
            case Pred() if has_wildcards(test):
                return any(match_row(test, row, {}) for row in self._table)
            case Pred():
                return test in self._table
        raise Rejection(f"{quote(test)} cannot be tested")


def is_honest(agent: Term) -> bool:
    return isinstance(agent, Name) and agent.origin != "dishonest"
