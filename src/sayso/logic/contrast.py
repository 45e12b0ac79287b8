"""From a trace that the other world lacks to an attack: its recipes, its run, and the tests that tell it apart."""

from __future__ import annotations

from contextlib import suppress
from functools import cache

from sayso.checker import Rejection
from sayso.checker.frames import Frame
from sayso.checker.rivals import list_rivals, own_run
from sayso.logic.frame_tests import Analysis
from sayso.logic.prove import UnprovableError, prove_run
from sayso.model.formulas import Logic
from sayso.model.protocol import Model
from sayso.model.recipes import Build, Open, Recipe, Same, Shaped, Succeeds, Test, Verifies
from sayso.model.records import replace
from sayso.model.runs import Attack
from sayso.model.skeletons import split
from sayso.model.traces import Handed, Sent, Trace


def prove_contrast(model: Model, trace: Trace, logic: Logic) -> Attack:
    """The trace is cut where its last rival drops out. Raises `UnprovableError` if it is no attack."""
    assert model.privacy is not None
    teller = _Teller(model, trace)
    trace = replace(trace, moves=tuple(map(teller.with_recipes, range(len(trace.moves)))))
    try:
        rivals = list_rivals(model, trace, teller.tell)
        trace = replace(trace, moves=trace.moves[: len(rivals[0].messages) + (rivals[0].test is None)])
        run = prove_run(model, own_run(model, trace), logic)
    except Rejection as rejection:
        raise UnprovableError(f"the trace is no attack on {model.privacy.label}: {rejection}") from None
    return Attack(model.privacy.label, logic, run, trace=trace, tests=tuple(teller.tests), rivals=rivals)


def without_needless_moves(model: Model, attack: Attack) -> Attack:
    """Try it without each move, the last first, and without the later moves of the same session."""
    assert attack.trace is not None
    trace = attack.trace
    for index in reversed(range(len(trace.moves))):
        if index < len(trace.moves):
            session, later = trace.moves[index].session, trace.moves[index + 1 :]
            kept = (*trace.moves[:index], *(move for move in later if session is None or move.session != session))
            with suppress(UnprovableError):
                attack = prove_contrast(model, replace(trace, moves=kept), attack.logic)
                trace = attack.trace or trace
    return attack


class _Teller:
    def __init__(self, model: Model, trace: Trace) -> None:
        self.tests: list[Test] = []
        self._trace = trace
        self._world = model.world(trace.world)
        self._own = cache(self._analyse)
        self._chosen: dict[int, list[Test]] = {}
        """By the number of moves made."""

    def with_recipes(self, index: int) -> Sent | Handed:
        """Any recipe will do, as those that agree here agree in each run that no test has told apart."""
        move = self._trace.moves[index]
        if isinstance(move, Sent):
            return move
        recipe = self._own(index)[1].recipe
        return replace(move, recipes=tuple(tuple(map(recipe, split(part)[1])) for part in move.message))

    def tell(self, frame: Frame) -> Test | None:
        """A test that has served before, or else the smallest. The frame looks alike but for its last move."""
        made, trace = len(frame.messages), self._trace
        if made and isinstance(trace.moves[made - 1], Handed):
            return None
        own, analysis = self._own(made)

        def differs(test: Test) -> bool:
            return own.passes(test, trace) != frame.passes(test, trace)

        chosen = self._chosen.setdefault(made, [])
        if (test := next(filter(differs, chosen), None)) is None:
            if made and differs(Shaped(made - 1)):
                test = Shaped(made - 1)
            else:
                test = min(
                    filter(differs, [*analysis.tests(), *Analysis(frame, trace).tests()]), key=_cost, default=None
                )
            if test is not None:
                chosen.append(test)
                self.tests.append(test)
        return test

    def _analyse(self, made: int) -> tuple[Frame, Analysis]:
        frame = Frame(self._world, tuple(move.message for move in self._trace.moves[:made]))
        return frame, Analysis(frame, self._trace)


def _cost(what: Test | Recipe) -> int:
    match what:
        case Succeeds(recipe):
            return 1 + _cost(recipe)
        case Same(one, other) | Verifies(one, other):
            return _cost(one) + _cost(other)
        case Build(_, args):
            return 1 + sum(map(_cost, args))
        case Open(_, major, keys):
            return 1 + sum(map(_cost, (major, *keys)))
    return 1
