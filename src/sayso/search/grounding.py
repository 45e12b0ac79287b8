"""Turns a finished pattern into a run: each free variable gets a name of its own, and the steps one order."""

from __future__ import annotations

from itertools import count
from typing import Final, final

from sayso.model.protocol import Model
from sayso.model.runs import Lose, Move, Run, Session
from sayso.model.terms import AGENT, Name, Term, Var, make
from sayso.search.interrupts import breathe
from sayso.search.sessions.losses import Lost
from sayso.search.state.cells import CORRUPT, HONEST, VAR, Cell, value
from sayso.search.state.pattern import Pattern, Step
from sayso.search.terms.positions import arguments

HONEST_NAMES: Final = ("Alice", "Bob", "Carol", "Dave", "Frank", "Grace", "Heidi", "Ivan")
DISHONEST_NAMES: Final = ("Eve", "Mallory", "Oscar", "Trudy")


def ground(model: Model, pattern: Pattern, judged: Step | None) -> Run:
    """The judged session is that of `judged` if it is given, and otherwise the one that moves last."""
    steps = _linear(pattern)
    losses = [each for each in pattern.constraints if isinstance(each, Lost)]
    starts = [loss.step for loss in losses if loss.step.parent is None]
    sessions = list(dict.fromkeys(step.session for step in steps + starts))
    numbers = {session.slot: index for index, session in enumerate(sessions)}
    namer = Namer(model, pattern, numbers)
    cast: list[Session] = []
    for session in sessions:
        role = model.roles[session.tip.path]
        values: dict[Var, Term] = {var: namer.term(cell) for var, cell in session.tip.variables.items()}
        for var in role.fresh:
            values[var] = Name(var.name, var.sort, "fresh", len(cast) + 1)
        cast.append(Session(session.tip.path, values))
    moves: list[Move | Lose] = []
    for step in starts + steps:
        number = numbers[step.session.slot]
        moves += [] if step.parent is None else [Move(number, step.index)]
        moves += [Lose(number, namer.term(loss.term)) for loss in losses if loss.step is step]
    last = judged or (steps[-1] if steps else None)
    return Run(tuple(cast), tuple(dict.fromkeys(moves)), None if last is None else numbers.get(last.session.slot))


def _linear(pattern: Pattern) -> list[Step]:
    """The steps in an order that reads well: a session goes on for as long as it can."""
    waiting = [step for step in pattern.steps if step.parent is not None]
    later: dict[Step, list[Step]] = {}
    blockers = dict.fromkeys(waiting, 0)
    for step in waiting:
        breathe()
        stamp = pattern.order.mark_from(step)
        later[step] = [other for other in waiting if other is not step and other.stamp == stamp]
        for other in later[step]:
            blockers[other] += 1
    done: list[Step] = []
    while waiting:
        ready = [step for step in waiting if blockers[step] == 0]
        step = next((step for step in ready if done and step.session is done[-1].session), ready[0])
        waiting.remove(step)
        done.append(step)
        for other in later[step]:
            blockers[other] -= 1
    return done


@final
class Namer:
    def __init__(self, model: Model, pattern: Pattern, numbers: dict[int, int]) -> None:
        self.vocabulary = pattern.vocabulary
        self.numbers = numbers
        self.used = {name.text for name in model.names}
        self.terms: dict[Cell, Term] = {}
        self.made = 0

    def term(self, cell: Cell) -> Term:
        cell = value(cell)
        if cell not in self.terms:
            self.terms[cell] = self._free(cell) if cell.op == VAR else self._fixed(cell)
        return self.terms[cell]

    def _fixed(self, cell: Cell) -> Term:
        name = cell.name
        if name is None:
            fn = self.vocabulary.functions[cell.op]
            args = arguments(cell, self.vocabulary.nil)[: self.vocabulary.theory.functions[fn].arity]
            return make(fn, [self.term(arg) for arg in args])
        if name.origin == "fresh":
            return Name(name.text, name.sort, "fresh", self.numbers[name.index] + 1)
        return name

    def _free(self, variable: Cell) -> Term:
        if self.vocabulary.is_finite(variable):
            return self.term(self.vocabulary.values_of(variable)[0])
        for sort, bit in self.vocabulary.sort_bits.items():
            if variable.mask & bit:
                self.made += 1
                return Name(f"own_{sort or 'value'}", sort, "intruder", self.made)
        honest = variable.mask & HONEST != 0
        assert honest or variable.mask & CORRUPT
        stock = HONEST_NAMES if honest else DISHONEST_NAMES
        for number in count(1):
            for stem in stock:
                text = stem if number == 1 else f"{stem}{number}"
                if text not in self.used:
                    self.used.add(text)
                    return Name(text, AGENT, "public" if honest else "dishonest", 1)
        raise AssertionError("the names do not run out")
