"""The messages that the intruder tries on a session. This is the one place where an attack can be lost."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import product

from sayso.model.formulas import Eq, Formula, Message, Pred, public_terms
from sayso.model.protocol import Assert, Deny, Recv, Step, Transaction
from sayso.model.terms import AGENT, PAIR, App, Name, Term, Var, distinct_subterms, fits, substitute, variables
from sayso.model.theory import Rule
from sayso.model.variables import step_parts
from sayso.reference.filling import filled
from sayso.reference.kernel import atoms_of_every_side
from sayso.reference.matching import Values
from sayso.reference.privacy.runs import Possibility
from sayso.reference.privacy.scripts import Script
from sayso.reference.sessions import undeclared


class Inputs:
    """A pattern is filled from held terms, and each variable that they leave open from a pool.

    The pool has a new name of the intruder's, and every subterm of the run's state and of the cast's steps that it
    can derive. Up to `depth` times it grows by the patterns that the variable is compared with, or that stand in its
    place below the same function, filled in the same way.
    """

    def __init__(self, steps: Sequence[Step], rules: Sequence[Rule], depth: int) -> None:
        self._depth = depth
        terms = [term for step in steps for part in step_parts(step) for term in public_terms(part)]
        written = list(distinct_subterms(terms, set()))
        self._ground = [term for term in written if not variables(term)]
        self._sorts = list(dict.fromkeys(term.sort for term in written if isinstance(term, Var) and term.sort))
        self._shapes: dict[Var, dict[Term, None]] = {}
        operations = [op for step in steps if isinstance(step, Transaction) for op in step.operations]
        tests = [op.formula for op in operations if isinstance(op, Assert | Deny)]
        expected = [part for step in steps if isinstance(step, Recv) for part in step.message]
        for formula in (part for part in (*tests, *expected) if isinstance(part, Formula)):
            for atom in atoms_of_every_side(formula, lambda bound: Var(f"hidden_{bound.name}")):
                if isinstance(atom, Eq):
                    self._link(atom.left, atom.right)
        rows = [App(part.name, part.args) for step in steps for part in step_parts(step) if isinstance(part, Pred)]
        opened = distinct_subterms((term for rule in rules for term in (rule.major, *rule.keys)), set())
        compound = [term for term in (*written, *rows, *opened) if isinstance(term, App) and term.fn != PAIR]
        for one, other in product(compound, repeat=2):
            self._link(one, other)

    def messages(self, run: Possibility, session: int, step: Recv, rest: Script, values: Values) -> Iterator[Message]:
        """Messages that fit the step. Their terms can be derived; their assertions may not be."""
        message = [filled(part, values) for part in step.message]
        patterns = [term for part in message for term in public_terms(part)]
        state = [
            *run.frame.held,
            *(value for place in run.places for _, value in place.values),
            *(arg for row in run.table for arg in row.args),
        ]
        pool = [term for term in distinct_subterms([*state, *self._ground], set()) if run.frame.recipe(term)]
        # A variable that admits anything, in plain terms, and is not used again, may as well hold a new name.
        unused = [var for var in variables(App("", tuple(patterns))) if var not in rest.uses]
        idle = [var for var in unused if var.sort is None and patterns == message]
        for way in self._fillings(run, patterns, pool, f"{session + 1}", self._depth, idle):
            yield tuple(filled(part, way) for part in message)

    def _fillings(
        self, run: Possibility, patterns: list[Term], pool: list[Term], tag: str, depth: int, idle: Iterable[Var] = ()
    ) -> Iterator[Values]:
        wanted = variables(App("", tuple(patterns)))
        for values in run.frame.fitted(patterns, {}):
            left = [var for var in wanted if var not in values]
            pools, terms = [], list(pool)
            for var in left:
                pools.append(self._new(var, tag) if var in idle else self._pool(run, var, terms, tag, depth))
                terms += [] if var in idle else self._new(var, tag)
            for chosen in product(*pools):
                way = values | dict(zip(left, chosen, strict=True))
                if all(run.frame.recipe(substitute(pattern, way)) for pattern in patterns):
                    yield way

    def _pool(self, run: Possibility, var: Var, pool: list[Term], tag: str, depth: int) -> list[Term]:
        found = [*self._new(var, tag), *pool]
        for shape in self._shapes.get(var, ()) if depth and var.sort is None else ():
            inner = self._fillings(run, [shape], pool, f"{tag}_{var.name}", depth - 1)
            found += [substitute(shape, way) for way in inner]
        return [term for term in dict.fromkeys(found) if fits(term, var.sort)]

    def _new(self, var: Var, tag: str) -> list[Term]:
        """One of each sort that the variable admits and that some role can tell."""
        text = f"own_{tag}_{var.name.rstrip('?')}"
        return [
            undeclared("dishonest", 1) if sort == AGENT else Name(f"{text}_{sort or 'any'}", sort, "intruder", 1)
            for sort in ([var.sort] if var.sort else [None, *self._sorts])
        ]

    def _link(self, one: Term, other: Term) -> None:
        if isinstance(one, App) and isinstance(other, App):
            if (one.fn, len(one.args)) == (other.fn, len(other.args)):
                for pair in zip(one.args, other.args, strict=True):
                    self._link(*pair)
            return
        for var, shape in ((one, other), (other, one)):
            if isinstance(var, Var) and isinstance(shape, App) and variables(shape) and not shape.hides:
                self._shapes.setdefault(var, {})[shape] = None
