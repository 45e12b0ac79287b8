"""Builds the trees of all roles in both worlds."""

from __future__ import annotations

from typing import TypeAlias, final

from sayso.model.diagnostics import Span
from sayso.model.formulas import Formula, Message, Part, free_variables
from sayso.model.protocol import Choose, Knows, Model, Privacy, Recv, Role, Send, Step, Transaction
from sayso.model.skeletons import hole, shape, shown
from sayso.model.terms import Name, Term, Var
from sayso.model.variables import role_variables, step_parts
from sayso.search.privacy.roles.actions import Tables
from sayso.search.privacy.roles.positions import (
    ANONYMOUS,
    END,
    INSERT,
    LOCAL,
    RECV,
    SEND,
    SHARED,
    Edge,
    Position,
    Shape,
)
from sayso.search.privacy.terms.matching import Values, leaves
from sayso.search.privacy.terms.nodes import Node
from sayso.search.privacy.terms.store import Store


@final
class Route:
    """One path of a role, with only the steps that do something in a run."""

    def __init__(self, index: int, role: Role, slots: dict[Term, Node]) -> None:
        self.index = index
        self.slots = slots
        self.steps: list[tuple[int, Step]] = [
            (n, step) for n, step in enumerate(role.steps) if isinstance(step, (Send, Recv, Transaction, Choose))
        ]


Routes: TypeAlias = list[Route]


@final
class Program:
    """One role."""

    def __init__(self, role: Role) -> None:
        self.name = role.name
        self.params = role.params
        self.slots: dict[tuple[Var, bool], Node] = {}
        """For each variable, and whether it is fresh: it may be so on some paths only."""
        self.starts: list[Position] = []
        """For each world."""
        self.positions: list[Position] = []

    def first_values(self, store: Store, agents: list[Node], number: int) -> Values:
        values: Values = {}
        for (var, is_fresh), slot in self.slots.items():
            if is_fresh:
                values[slot] = store.node(Name(var.name, var.sort, "fresh", number), {})
            elif var in self.params:
                values[slot] = agents[self.params.index(var)]
        return values


@final
class Programs:
    def __init__(self, store: Store, model: Model, privacy: Privacy) -> None:
        self.store = store
        self.written = privacy.written | _resting_on_either(model, privacy.right)
        self.shapes: dict[tuple[Part, ...], Shape] = {}
        self.positions: list[Position] = []
        self.end = self._position(END, 0, (), {})
        self.ended = self.end.session({})
        self.tables = [Tables(store, world, privacy) for world in model.worlds]
        self.roles = list({role.name: Program(role) for role in model.roles}.values())
        for program in self.roles:
            first = len(self.positions)
            for world, tables in zip(model.worlds, self.tables, strict=True):
                paths = [(n, role) for n, role in enumerate(world.roles) if role.name == program.name]
                routes = [Route(n, role, self._slots(program, role)) for n, role in paths]
                program.starts.append(self._grow(tables, routes, 0, 0))
            program.positions = self.positions[first:]
            gaps = {each.moves for each in program.positions if each.kind in (SHARED, ANONYMOUS)}
            for position in program.positions:
                position.early, position.late = position.moves not in gaps, position.moves + 1 not in gaps

    def shape(self, message: Message) -> Shape:
        key = shape(message)
        if key not in self.shapes:
            self.shapes[key] = Shape(len(self.shapes), message)
        return self.shapes[key]

    def misfit(self, program: Program, moves: int) -> Shape:
        """A shape that the role refuses at this move, on every path."""
        expected = [each.shape for each in program.positions if each.kind == RECV and each.moves == moves]
        message: Message = (hole(0),)
        while self.shape(message) in expected:
            message = (*message, hole(0))
        return self.shape(message)

    def _slots(self, program: Program, role: Role) -> dict[Term, Node]:
        written = [var for step in role.steps for part in step_parts(step) for var in free_variables(part)]
        slots: dict[Term, Node] = {}
        for var in role_variables(role) + written:
            key = var, var in role.fresh
            if key not in program.slots:
                program.slots[key] = self.store.new_slot(var.sort or "")
            slots[var] = program.slots[key]
        return slots

    def _position(self, kind: int, moves: int, message: Message, slots: dict[Term, Node]) -> Position:
        terms = tuple([self.store.node(term, slots) for part in message for term in shown(part)])
        position = Position(kind, len(self.positions), moves, self.store.group.apply(terms), self.shape(message))
        self.positions.append(position)
        return position

    def _grow(self, tables: Tables, routes: Routes, depth: int, moves: int) -> Position:
        """The tree of paths that share their first `depth` steps."""
        forks: dict[Step, Routes] = {}
        for route in routes:
            if depth < len(route.steps):
                forks.setdefault(route.steps[depth][1], []).append(route)
        edges: list[Edge] = []
        for step, fork in forks.items():
            if isinstance(step, (Send, Recv)):
                edges.append(Edge([], self._move(tables, step, fork, depth, moves)))
            elif isinstance(step, (Transaction, Choose)):
                edge = Edge(tables.actions(step, fork[0].slots), self._grow(tables, fork, depth + 1, moves))
                if edge.target is not self.end or _has_effect(edge):
                    edges.append(edge)
        if not edges:
            return self.end
        if len(edges) == 1 and not edges[0].actions:
            return edges[0].target
        shared = [action for edge in edges for action in edge.actions if action.shared]
        position = self._position(SHARED if shared else LOCAL, moves, (), {})
        reads = [action for action in shared if action.kind < INSERT]
        position.fades = not any(read.denied or read.term.symbol in tables.growing for read in reads)
        return _link(position, edges)

    def _move(self, tables: Tables, step: Send | Recv, routes: Routes, depth: int, moves: int) -> Position:
        kind = RECV if isinstance(step, Recv) else ANONYMOUS if step.anonymous else SEND
        position = self._position(kind, moves, step.message, routes[0].slots)
        position.places = [(route.index, route.steps[depth][0]) for route in routes]
        position.has_either = any(route.steps[depth][1].span in self.written for route in routes)
        target = self._grow(tables, routes, depth + 1, moves if kind == ANONYMOUS else moves + 1)
        return _link(position, [Edge([], target)])


def _resting_on_either(left: Model, right: Model) -> frozenset[Span]:
    """The sends of assertions after a `knows` that differs between the worlds, as that of a ring signature's signer."""
    spans: set[Span] = set()
    for one, other in zip(left.roles, right.roles, strict=True):
        differs = False
        for step, twin in zip(one.steps, other.steps, strict=False):
            differs = differs or (isinstance(step, Knows) and step != twin)
            if differs and isinstance(step, Send) and any(isinstance(part, Formula) for part in step.message):
                spans.add(step.span)
    return frozenset(spans)


def _has_effect(edge: Edge) -> bool:
    """On other sessions, or on whether the goal is reached."""
    return any(action.kind >= INSERT or action.has_either or bool(action.either_rows) for action in edge.actions)


def _link(position: Position, edges: list[Edge]) -> Position:
    live = leaves(position.terms, {})
    for edge in edges:
        for action in edge.actions:
            for term in (action.term, *action.others):
                leaves(term, live)
        live.update(dict.fromkeys(edge.target.live))
    position.edges, position.live = edges, list(live)
    return position
