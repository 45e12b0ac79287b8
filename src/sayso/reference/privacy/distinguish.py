"""Follow every trace in both worlds at once, until the runs that look alike are all of one world."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import replace
from typing import TypeAlias

from sayso.model.formulas import Formula, Logic, Message
from sayso.model.protocol import Model, Recv, Send
from sayso.model.skeletons import filled as with_terms
from sayso.model.skeletons import shape, shown, split
from sayso.model.terms import Name, Term, variables
from sayso.model.traces import Handed, Player, Sent, Trace
from sayso.reference.deduction import Deduction
from sayso.reference.derive import Knowledge
from sayso.reference.filling import filled
from sayso.reference.privacy.frames import Frame, extended
from sayso.reference.privacy.inputs import Inputs
from sayso.reference.privacy.runs import STOPPED, Place, Possibility, taken, with_unseen_steps
from sayso.reference.privacy.scripts import casts, script

DEPTH = 1

Group: TypeAlias = list[Possibility]
"""All the runs that look alike."""


def find_trace(
    model: Model, sessions: int, logic: Logic, *, depth: int = DEPTH, tick: Callable[[], None] = lambda: None
) -> Trace | None:
    """A trace of one world that the other lacks, without recipes, with as few sessions as the inputs tried allow.

    None does not mean that there is none. `tick` is called often; raise from it to give up.
    """
    traces = (trace_of_size(model, size, logic, depth=depth, tick=tick) for size in range(sessions + 1))
    return next(filter(None, traces), None)


def trace_of_size(
    model: Model, size: int, logic: Logic, *, depth: int = DEPTH, tick: Callable[[], None] = lambda: None
) -> Trace | None:
    """The same for casts of exactly that many sessions. The simpler inputs are tried on all casts first."""
    for level in range(depth + 1):
        for cast in casts(model, size):
            if run := _Traces(model, cast, logic, level, tick).find():
                return Trace(run.world, cast, run.moves)
    return None


class _Traces:
    def __init__(self, model: Model, cast: tuple[Player, ...], logic: Logic, depth: int, tick: Callable[[], None]):
        self._worlds = model.world(0), model.world(1)
        self._scripts = [[script(world, who, n) for n, who in enumerate(cast, 1)] for world in self._worlds]
        steps = [step for scripts in self._scripts for one in scripts for step in one.steps]
        self._inputs = Inputs(steps, model.theory.rules, depth)
        longest = max((len(step.message) for step in steps if isinstance(step, Recv)), default=0)
        self._junk: Message = (Name("junk", None, "intruder", 1),) * (longest + 1)
        patterns = [term for term in model.knowledge if variables(term)]
        self._start = Knowledge(Deduction(model.theory), logic, tick=tick).given(patterns)
        self._knowledge: dict[Hashable, Knowledge] = {}
        self._tick = tick

    def find(self) -> Possibility | None:
        left, right = (
            ([one.steps for one in scripts], world.facts, world.knowledge)
            for scripts, world in zip(self._scripts, self._worlds, strict=True)
        )
        if left == right:
            return None
        seen: set[Hashable] = set()
        pending = [_grouped(map(self._at_first, (0, 1)))]
        while pending:
            if (group := next(pending[-1], None)) is None:
                pending.pop()
            elif entitled := [run for run in group if run.entitled]:
                if len({run.world for run in group}) == 1:
                    return entitled[0]
                if (key := _key(group)) not in seen:
                    seen.add(key)
                    pending.append(self._next_groups(with_unseen_steps(group)))
        return None

    def _at_first(self, side: int) -> tuple[Hashable, Possibility]:
        world = self._worlds[side]
        frame, report = extended(Frame.empty(world.theory), tuple(t for t in world.knowledge if not variables(t)))
        return report, Possibility(side, tuple(map(Place, self._scripts[side])), world.facts, frame)

    def _next_groups(self, group: Group) -> Iterator[Group]:
        yield from _grouped(sent for run in group for sent in self._sends(run))
        offers: dict[tuple[int, Message], None] = {}
        for run in group:
            for session, step, rest, values in run.next_steps():
                if run.entitled and isinstance(step, Recv):
                    for message in (self._junk, *self._inputs.messages(run, session, step, rest, values)):
                        offer = session, _mapped(message, run.frame.recipe)
                        if offer not in offers:
                            offers[offer] = None
                            yield [after for other in group for after in self._receives(other, *offer)]

    def _sends(self, run: Possibility) -> Iterator[tuple[Hashable, Possibility]]:
        for session, step, rest, values in run.next_steps():
            if isinstance(step, Send):
                self._tick()
                move = Sent(None if step.anonymous else session, tuple(filled(part, values) for part in step.message))
                frame, report = extended(run.frame, tuple(term for part in move.message for term in shown(part)))
                assertions = run.assertions.union(part for part in move.message if isinstance(part, Formula))
                after = replace(run, frame=frame, assertions=assertions, moves=(*run.moves, move))
                yield (move.session, shape(move.message), report), after.moved(session, rest, values)

    def _receives(self, run: Possibility, session: int, recipes: Message) -> Iterator[Possibility]:
        place = run.places[session]
        for step, rest in place.script.branches:
            if isinstance(step, Recv):
                self._tick()
                message = _mapped(recipes, run.frame.value)
                values = taken(step, message, dict(place.values))
                claims = [part for part in message if isinstance(part, Formula)]
                entitled = run.entitled and all(values is not None and self._derives(run, part) for part in claims)
                after = replace(run, entitled=entitled, moves=(*run.moves, Handed(session, message, values is None)))
                yield after.moved(session, STOPPED.script if values is None else rest, values or {})

    def _derives(self, run: Possibility, claim: Formula) -> bool:
        key = run.frame.held, run.assertions
        if key not in self._knowledge:
            self._knowledge[key] = self._start.learn([*run.frame.held, *sorted(run.assertions, key=repr)])
        return self._knowledge[key].derives(claim)


def _grouped(runs: Iterable[tuple[Hashable, Possibility]]) -> Iterator[Group]:
    groups: dict[Hashable, Group] = {}
    for look, run in runs:
        groups.setdefault(look, []).append(run)
    return iter(groups.values())


def _mapped(message: Message, change: Callable[[Term], Term | None]) -> Message:
    """From terms to recipes, or back. The skeletons stay."""
    parts = map(split, message)
    return tuple(with_terms(skeleton, [change(term) or term for term in terms]) for skeleton, terms in parts)


def _key(group: Group) -> Hashable:
    """Equal for two groups that differ only in the order in which they came by their terms."""
    states = {run: (run.world, run.places, run.table, run.assertions, run.entitled) for run in group}
    runs = sorted(states, key=lambda run: hash((states[run], frozenset(run.frame.held))))
    return tuple(states[run] for run in runs), frozenset(zip(*(run.frame.held for run in runs), strict=True))
