"""Whether an attack's trace is one that its own world has and the other lacks."""

from __future__ import annotations

from collections import defaultdict

from sayso.checker.frames import Frame, is_public
from sayso.checker.rejection import Rejection, place, require
from sayso.checker.replay import Replay
from sayso.checker.rivals import list_rivals, look_the_same, own_run
from sayso.checker.steps import received
from sayso.model.formulas import Formula
from sayso.model.protocol import Model, Recv, Send
from sayso.model.recipes import Build, Initial, Open, Public, Recipe, Same, Seen, Shaped, Succeeds, Test, Verifies
from sayso.model.records import replace
from sayso.model.runs import Attack, Rival
from sayso.model.skeletons import split
from sayso.model.terms import variables
from sayso.model.traces import Handed, Sent, Trace


def check_privacy(model: Model, attack: Attack, replay: Replay) -> tuple[Rival, ...]:
    """Raise `Rejection` unless the attack, whose run has been replayed, tells the worlds apart. Gives its rivals."""
    trace = attack.trace
    if trace is None:
        raise Rejection("there is no trace")
    require(model.privacy is not None, "the model has only one world")
    require(trace.world == attack.run.world, "the run and the trace are of different worlds")
    require(attack.run.judged is None and attack.proof is None, "it is judged for no session, and takes no proof")
    _check_shows(replay, trace)
    recipes = _Recipes(replay, trace)
    for index, move in enumerate(trace.moves):
        if isinstance(move, Handed):
            with place(f"move {index + 1} of the trace"):
                recipes.check_handed(index, move)
    own_run(model, trace)
    due: defaultdict[int, list[tuple[Test, bool]]] = defaultdict(list)
    for number, test in enumerate(attack.tests, 1):
        with place(f"test {number}"):
            due[recipes.moves_for_test(test)].append((test, recipes.frame.passes(test, trace)))

    def tell(frame: Frame) -> Test | None:
        return next((test for test, own in due[len(frame.messages)] if frame.passes(test, trace) != own), None)

    return list_rivals(model, trace, tell)


def with_rivals(model: Model, attack: Attack) -> Attack:
    """A valid attack with its rivals, which are not saved."""
    if attack.trace is None:
        return attack
    replay = Replay(model.world(attack.run.world), attack.run, attack.logic)
    return replace(attack, rivals=check_privacy(model, attack, replay))


def _check_shows(replay: Replay, trace: Trace) -> None:
    """The trace is what the intruder sees of the run."""
    cast = [(replay.role(index).name, replay.agents(index)) for index in range(len(replay.run.sessions))]
    require(cast == [(player.role, list(player.agents)) for player in trace.cast], "the cast is not that of the run")
    visible = ((session, step) for session, step in replay.steps() if isinstance(step, Send | Recv))
    for number, move in enumerate(trace.moves, 1):
        with place(f"move {number} of the trace"):
            if isinstance(move, Handed) and move.refused:
                _check_refused(replay, move)
                continue
            if (taken := next(visible, None)) is None:
                raise Rejection("the run does not make it")
            session, step = taken
            who = None if isinstance(step, Send) and step.anonymous else session
            require((isinstance(move, Sent), move.session) == (isinstance(step, Send), who), "the run makes another")
            message = tuple(replay.value(session, part) for part in step.message)
            require(look_the_same(message, move.message), "the run has another message there")
    require(next(visible, None) is None, "the run has a send or a receive that the trace lacks")


def _check_refused(replay: Replay, move: Handed) -> None:
    require(0 <= move.session < len(replay.run.sessions), "there is no such session")
    require(not any(isinstance(part, Formula) for part in move.message), "a refused message may hold only terms")
    taken = sum(session == move.session for session, _ in replay.times)
    step = next(iter(replay.role(move.session).steps[taken:]), None)
    if not isinstance(step, Recv):
        raise Rejection(f"{replay.describe(move.session)} does not end at a receive")
    values = replay.run.sessions[move.session].values
    require(received(step.message, move.message, values) is None, "the message is marked as refused, but it matches")


class _Recipes:
    """Checks that recipes use only what the intruder has and can do."""

    def __init__(self, replay: Replay, trace: Trace) -> None:
        self.frame = Frame(replay.model, tuple(move.message for move in trace.moves))
        self._replay = replay
        self._trace = trace

    def check_handed(self, index: int, move: Handed) -> None:
        holes = [len(split(part)[1]) for part in move.message]
        require(holes == list(map(len, move.recipes)), "it needs one recipe for each public term")
        needed = self._moves_for(*(recipe for part in move.recipes for recipe in part))
        require(needed <= index, f"a recipe uses move {needed}, which comes later")
        require(self.frame.made(move) == move.message, "its recipes do not give its message")

    def moves_for_test(self, test: Test) -> int:
        match test:
            case Succeeds(recipe):
                return self._moves_for(recipe)
            case Same(one, other) | Verifies(one, other):
                return self._moves_for(one, other)
            case Shaped(move):
                return self._sent(move)

    def _moves_for(self, *recipes: Recipe) -> int:
        """How many moves must have been made before these recipes can be used."""
        model, needed, todo = self._replay.model, 0, list(recipes)
        while todo:
            match recipe := todo.pop():
                case Public(term):
                    self._replay.check_value(term)
                    require(is_public(term), "{} is not public", term)
                case Initial(index):
                    known = 0 <= index < len(model.knowledge) and not variables(model.knowledge[index])
                    require(known, "the intruder starts with no such term")
                case Seen(move):
                    needed = max(needed, self._sent(move))
                    require(recipe in self.frame.terms, f"move {move + 1} shows no such term")
                case Build(fn, args):
                    public = model.theory.is_public(fn) and model.theory.functions[fn].arity == len(args)
                    require(public, f"there is no public function {fn}/{len(args)}")
                    todo += args
                case Open(rule, major, keys):
                    require(0 <= rule < len(model.theory.rules), "there is no such rule")
                    todo += (major, *keys)
                case _:
                    raise Rejection("the checker does not know this kind of recipe")
        return needed

    def _sent(self, move: int) -> int:
        moves = self._trace.moves
        require(0 <= move < len(moves) and isinstance(moves[move], Sent), f"move {move + 1} is no send")
        return move + 1
