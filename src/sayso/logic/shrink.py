"""Zapping: the paper's way from any attack to one with small terms.

A compound term that is no instance of something the roles wrote was put together by the intruder, and nothing in the
run depends on its inside. Such terms become spare names, a different one each, so that values are equal afterwards
exactly when they were before. Checks, tables and events then come out the same.

Some terms are instances only by way of a hidden witness or of a destructor's pattern. Those are found by trial.
So are the exponents, factors and layers that an attack can do without.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator
from itertools import count

from sayso.checker import Rejection, check_attack
from sayso.logic.contrast import without_needless_moves
from sayso.logic.prove import UnprovableError, prove_attack
from sayso.logic.trimming import Trim, changed_run, run_values, trims
from sayso.model.formulas import Part, terms_of
from sayso.model.protocol import Model
from sayso.model.question import SPARE
from sayso.model.records import replace
from sayso.model.runs import Attack, Lose, Run
from sayso.model.terms import App, Name, Term, distinct_subterms, make, substitute
from sayso.model.variables import step_parts


def shrink(model: Model, attack: Attack) -> Attack:
    """A checked attack with the same sessions and steps, and no value larger than the model's text calls for.

    An attack on privacy keeps its values, and loses the moves that it can do without.
    """
    if attack.trace is not None:
        return without_needless_moves(model, attack)
    model = model.world(attack.run.world)
    small = _zapped(model, attack)
    failed: set[Trim] = set()
    while trim := next((trim for trim in trims(model.theory, small.run) if trim not in failed), None):
        try:
            small = _checked(model, small, trim.apply(small.run))
        except (UnprovableError, Rejection):
            failed.add(trim)
    return small


def _checked(model: Model, attack: Attack, run: Run) -> Attack:
    """The attack with another run. Raises if that is no longer an attack."""
    changed = prove_attack(model, attack.goal, run, attack.logic)
    check_attack(model, changed)
    return changed


def _zapped(model: Model, attack: Attack) -> Attack:
    zapper = _Zapper(model, attack)
    kept: dict[Term, None] = {}
    while True:
        try:
            small = zapper.attempt(kept)
            break
        except (UnprovableError, Rejection):
            if not zapper.spares:
                raise
            kept.update(dict.fromkeys(zapper.spares))
    # That kept whole layers, outermost first. Now zap each of their terms that the attack can do without.
    shown = zapper.shown
    for term in list(kept):
        del kept[term]
        if term in shown:
            try:
                small, shown = zapper.attempt(kept), zapper.shown
            except (UnprovableError, Rejection):
                kept[term] = None
    return small


class _Zapper:
    def __init__(self, model: Model, attack: Attack) -> None:
        self.spares: dict[Term, Name] = {}
        """What the last attempt zapped."""
        self.shown: dict[Term, Term] = {}
        """Each term that the last attempt came across, with what it became."""
        self._model = model
        self._attack = attack
        self._run, terms = _shared(attack.run)
        self._written = set(_instances(model, attack.goal, self._run))
        self._taken = {term.index for term in terms if isinstance(term, Name) and term.text == SPARE.text}

    def attempt(self, kept: Collection[Term]) -> Attack:
        """Zap all but the instances of the model's terms and those in `kept`. Raises if that is no longer an attack."""
        self.spares, self.shown = {}, {}
        numbers = (number for number in count(SPARE.index + 1) if number not in self._taken)

        def zap(term: Term) -> Term:
            if not isinstance(term, App):
                return term
            if term not in self.shown:
                if term in self._written or term in kept:
                    self.shown[term] = make(term.fn, [zap(arg) for arg in term.args])
                else:
                    self.shown[term] = self.spares[term] = replace(SPARE, index=next(numbers))
            return self.shown[term]

        return _checked(self._model, self._attack, changed_run(self._run, zap))


def _instances(model: Model, label: str, run: Run) -> Iterator[Term]:
    """What each compound term that is written in the model stands for in the run."""
    secret = model.goal(label).secret
    outside: list[Part] = [*model.knowledge, *model.facts, *([] if secret is None else [secret])]
    yield from distinct_subterms((term for part in outside for term in terms_of(part)), set())
    for move in run.moves:
        session = run.sessions[move.session]
        if isinstance(move, Lose):
            losses = [loss for loss in model.goal(label).losses if loss.path == session.role]
            parts: list[Part] = [loss.term for loss in losses]
        else:
            parts = step_parts(model.roles[session.role].steps[move.step])
        for term in distinct_subterms((term for part in parts for term in terms_of(part)), set()):
            if isinstance(term, App):
                yield substitute(term, session.values)


def _shared(run: Run) -> tuple[Run, Collection[Term]]:
    """The run with one object for each distinct subterm of its values, and those subterms.

    Comparing two values then takes no time, however deep they are and however many paths lead through them.
    """
    pool: dict[Term, Term] = {}
    twins: dict[int, Term] = {}
    stack = run_values(run)
    while stack:
        term = stack.pop()
        if id(term) in twins:
            continue
        args = term.args if isinstance(term, App) else ()
        if waiting := [arg for arg in args if id(arg) not in twins]:
            stack += (term, *waiting)
        else:
            twin = App(term.fn, tuple([twins[id(arg)] for arg in args])) if isinstance(term, App) else term
            twins[id(term)] = pool.setdefault(twin, twin)
    return changed_run(run, lambda value: twins[id(value)]), pool
