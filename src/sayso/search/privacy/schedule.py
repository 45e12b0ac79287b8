"""The casts to start from, and the moves that the leads of a state can make."""

from __future__ import annotations

from itertools import combinations_with_replacement

from sayso.model.terms import AGENT, Name
from sayso.search.privacy.intruder.frames import Frame
from sayso.search.privacy.roles.positions import ANONYMOUS, END, RECV, SEND, Position, Shape
from sayso.search.privacy.space import Space
from sayso.search.privacy.states import ANYONE, COVER, NOBODY, Move, Possibility, State
from sayso.search.privacy.steps import Step
from sayso.search.privacy.terms.nodes import HONEST, Node, admits


def casts(space: Space, size: int) -> list[tuple[int, ...]]:
    """The roles alone. Parameters are variables, and become agents where a comparison asks for one."""
    return list(combinations_with_replacement(range(len(space.programs.roles)), size))


def start(space: Space, cast: tuple[int, ...], honest: bool) -> Step:
    store, programs = space.store, space.programs
    agents: list[Node] = []
    sessions: list[list[Node]] = [[], []]
    for number, role in enumerate(cast, 1):
        program, first = programs.roles[role], len(agents)
        for param in program.params:
            sort = HONEST if honest or len(agents) == first else AGENT
            agents.append(store.node(param, {}) if isinstance(param, Name) else store.choice(len(agents), sort))
        values = program.first_values(store, agents[first:], number)
        for world in (0, 1):
            sessions[world].append(program.starts[world].session(values))
    frame = Frame([], {}, [], 0, False)
    both = [Possibility(world, frame, tuple(sessions[world]), programs.tables[world].start, ANYONE) for world in (0, 1)]
    move = Move(NOBODY, programs.end, programs.end.shape, store.group.apply(tuple(agents)), 0)
    return Step(State(cast, [], both, []), move, len(agents), None, 0)


def next_steps(space: Space, state: State, unused: int) -> list[Step]:
    sends: dict[int, Position] = {}
    receives: dict[int, dict[Shape, Position]] = {}
    for each in state.possibilities:
        if each.turn == COVER:
            continue
        for index in range(len(each.sessions)):
            position = space.position(each.sessions[index])
            if position.kind < SEND or not each.leads(index):
                continue
            if position.kind == ANONYMOUS:
                sends[NOBODY] = position
            elif space.reduce and _is_ahead(state, index, position):
                continue
            elif position.kind == SEND:
                sends[index] = position
            elif position.shape not in receives.setdefault(index, {}) or position.edges[0].target.kind != END:
                receives[index][position.shape] = position
    known, nothing = len(state.possibilities[0].frame.values), space.programs.end.terms
    steps = [Step(state, Move(index, at, at.shape, nothing, known), unused, None, 0) for index, at in sends.items()]
    for index, expected in receives.items():
        steps += _handings(space, state, unused, index, list(expected.values()))
    return steps


def _is_ahead(state: State, index: int, position: Position) -> bool:
    """Sessions of one role can be renumbered, so they begin in order. Their opening sends do not count."""
    if index == 0 or state.cast[index - 1] != state.cast[index] or state.begun >> (index - 1) & 3:
        return False
    return not (position.kind == SEND and position.early and position.late)


def _handings(space: Space, state: State, unused: int, index: int, expected: list[Position]) -> list[Step]:
    store, known = space.store, len(state.possibilities[0].frame.values)
    positions = [space.position(each.sessions[index]) for each in state.possibilities]
    steps: list[Step] = []
    for at in expected:
        if at.edges[0].target.kind == END:
            continue
        holes = [store.input(unused + hole, known) for hole in range(len(at.terms.args))]
        for hole in at.shape.speakers:
            # Where every possibility expects an agent, its public key would be taken in just the same way.
            if all(admits(AGENT, p.terms.args[hole]) for p in positions if p.kind == RECV and p.shape is at.shape):
                holes[hole] = store.choice(unused + hole, AGENT)
        move = Move(index, at, at.shape, store.group.apply(tuple(holes)), known)
        steps.append(Step(state, move, unused + len(holes), None, 0))
    # A refused message shows only that the session is waiting, which may be known already.
    at = expected[0]
    if not (space.reduce and at.early and all(position.kind == RECV for position in positions)):
        shape = space.programs.misfit(space.programs.roles[state.cast[index]], at.moves)
        junk = store.group.apply((store.own(unused),) * len(shape.skeletons))
        steps.append(Step(state, Move(index, at, shape, junk, known), unused + 1, None, 0))
    return steps
