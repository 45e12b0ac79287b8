"""A pattern: session prefixes, a partial order, bindings, and what is still needed to make them a run.

A pattern stands for every run that contains an instance of it. The options of a need share out those runs, so a
need without options ends the branch, and a pattern without open needs is itself a run.
"""

from __future__ import annotations

from itertools import combinations
from typing import Final, final

from sayso.model.terms import Var
from sayso.search.rules import Branch
from sayso.search.state.cells import NAME, PAIR, REST, VAR, XOR, Cell, head, same, value
from sayso.search.state.order import Node, Order
from sayso.search.state.vocabulary import Vocabulary

# Values of `Known.way`, besides the source or position that the term is taken from.
BUILT: Final = "built"
GIVEN: Final = "given"
MERGED: Final = "merged"
SUMMED: Final = "summed"
"""The term is a sum. It may turn out equal to one of its factors, so its moment is not the first for that term."""


class Option:
    """One way to meet a need."""

    def apply(self, pattern: Pattern) -> bool:
        """Refine the pattern. False when that contradicts it."""
        raise NotImplementedError

    def rules(self, pattern: Pattern) -> list[Branch]:
        """The branching rules that this option uses, asked before it is applied."""
        return []

    def is_free(self) -> bool:
        """Whether it only takes note of what holds already, so that nothing is gained by weighing other needs."""
        return False


@final
class GiveUp(Option):
    """Leave a branch unsearched. Unless a run turns up elsewhere, the search then settles nothing."""

    def __init__(self, limit: str) -> None:
        self.limit = limit

    def apply(self, pattern: Pattern) -> bool:
        pattern.limit = self.limit
        return False


class Need:
    def __init__(self) -> None:
        self.done = False

    def options(self, pattern: Pattern) -> list[Option] | None:
        """Every way to go on, or None while there is nothing to decide. Leaves the pattern as it was."""
        raise NotImplementedError

    def is_met_by_waiting(self) -> bool:
        """Whether a pattern in which this need waits for good is still a run."""
        return True

    def held_over(self, pattern: Pattern) -> list[Option] | None:
        """The options that it kept back for a pattern that is a run in all else. None if it is met."""
        return None

    def compared(self, pattern: Pattern) -> list[Cell]:
        """The terms whose being different matters while this need waits."""
        return []


class Constraint:
    def holds(self, pattern: Pattern) -> bool:
        """False when no instance of the pattern can satisfy it. May narrow variables."""
        raise NotImplementedError

    def compared(self, pattern: Pattern) -> list[Cell]:
        """The terms whose being different matters."""
        return []


@final
class Differ(Constraint):
    """The term is no instance of the pattern. Free variables end as distinct names, which keeps that true."""

    def __init__(self, pattern: Cell, term: Cell) -> None:
        self.pattern = pattern
        self.term = term

    def holds(self, pattern: Pattern) -> bool:
        return pattern.bindings.avoid(self.pattern, self.term)

    def compared(self, pattern: Pattern) -> list[Cell]:
        return [self.pattern, self.term] if pattern.bindings.unifiable(self.pattern, self.term) else []


@final
class Known(Node):
    """The moment at which the intruder first knows a term."""

    def __init__(self, term: Cell) -> None:
        super().__init__()
        self.term = term
        self.digest = 0
        self.way: object = None
        """How it comes to know it; None while that is open."""
        self.is_mask = False
        """The term is what stands beside a factor in a sum that was found: in `send`, or at the start."""
        self.send: Step | None = None


@final
class Step(Node):
    """A step of one session. The paths of a role share their steps until they part."""

    def __init__(self, session: Session, parent: Step | None, path: int) -> None:
        super().__init__()
        self.session = session
        self.parent = parent
        self.path = path
        """The index in `Model.roles` of a path through this step."""
        self.index: int = -1 if parent is None else parent.index + 1
        self.taken = False
        self.variables: dict[Var, Cell] = {}
        """Those of this step and the ones before."""
        self.equations: list[tuple[Cell, Cell]] = []
        self.wanted: list[Cell] = []
        """What the intruder must know before this step."""
        self.needs: list[Need] = []
        self.constraints: list[Constraint] = []
        self.content: Cell | None = None
        """An event, the event that a claim requires, or a message with its route."""
        self.claimed: Cell | None = None
        """The event that a claim requires, with one constant for all its wildcards."""
        self.is_event = False
        self.agents: list[Cell] = []
        """Those whom a claim expects as partners."""

    def can_precede(self, stamp: int) -> bool:
        """Whether it has been or can be taken, and can come before the moment that `Order.mark_from` stamped."""
        return (self if self.taken else self.session.tip).stamp != stamp and self.session.can_reach(self)


@final
class Session:
    """A role's steps over variables of their own. It is part of the pattern once its start has been taken."""

    def __init__(self, role: int, slot: int, params: list[Cell], exclusive: str | None) -> None:
        self.role = role
        self.slot = slot
        self.params = params
        self.exclusive = exclusive
        self.start = Step(self, None, 0)
        self.tip = self.start
        self.places: dict[tuple[int, int], Step] = {}
        """Each step under (index of path in `Model.roles`, index of step)."""

    def can_reach(self, step: Step) -> bool:
        """Whether the step has been taken or still lies ahead."""
        if step.taken:
            return True
        while not step.taken and step.parent is not None:
            step = step.parent
        return step is self.tip


@final
class Mark:
    def __init__(self, pattern: Pattern) -> None:
        self.bound = pattern.bindings.top
        self.edges = len(pattern.order.edges)
        self.sessions = len(pattern.sessions)
        self.steps = len(pattern.steps)
        self.known = len(pattern.known)
        self.explained = len(pattern.explained)
        self.needs = len(pattern.needs)
        self.finished = len(pattern.finished)
        self.constraints = len(pattern.constraints)


@final
class Pattern:
    def __init__(self, vocabulary: Vocabulary) -> None:
        self.vocabulary = vocabulary
        self.bindings = vocabulary.bindings()
        self.order = Order()
        self.sessions: list[Session] = []
        self.steps: list[Step] = []
        self.known: list[Known] = []
        self.explained: list[Known] = []
        self.needs: list[Need] = []
        self.finished: list[Need] = []
        self.constraints: list[Constraint] = []
        self.epoch = 0
        """When the digests of the known terms were last brought up to date."""
        self.clock = 0
        self.apart = False
        self.filled = Cell(VAR, 0)
        """A flag that is up once the last variables have their values, so that nothing is left to check."""
        self.limit: str | None = None
        """What has made the search give up some branch. Backtracking does not undo it."""
        self.slots = 0
        """Options may use the sessions in the pattern, and new ones while there are fewer than this."""

    def undo(self, mark: Mark) -> None:
        self.bindings.undo(mark.bound)
        self.order.undo(mark.edges)
        while len(self.sessions) > mark.sessions:
            self.sessions.pop()
        while len(self.steps) > mark.steps:
            step = self.steps.pop()
            step.taken = False
            step.session.tip = step.parent or step
        while len(self.explained) > mark.explained:
            self.explained.pop().way = None
        while len(self.known) > mark.known:
            self.known.pop()
        while len(self.finished) > mark.finished:
            self.finished.pop().done = False
        while len(self.needs) > mark.needs:
            self.needs.pop()
        while len(self.constraints) > mark.constraints:
            self.constraints.pop()

    def tick(self) -> int:
        """A number never given before."""
        self.clock += 1
        return self.clock

    def finish(self, need: Need) -> None:
        need.done = True
        self.finished.append(need)

    def explain(self, known: Known, way: object) -> None:
        known.way = way
        self.explained.append(known)

    def learn(self, term: Cell, before: Node) -> bool:
        """Require that the intruder knows the term before a moment."""
        term = head(term)
        while term.op == PAIR or term.op == REST:
            if not self.learn(term.left, before):
                return False
            term = head(term.right)
        if self._is_public(term, self.tick()):
            return True
        for known in self.known:
            if same(known.term, term) and (term.op == XOR or value(known.term).op != XOR) and not known.is_mask:
                return self.order.add(known, before)
        known = Known(term)
        self.known.append(known)
        self.order.link(known, before)
        return True

    def unmask(self, mask: Cell, before: Node, send: Step | None) -> bool:
        """Require that the intruder can take the rest of a sum off one of its factors. It first can at one moment."""
        for known in self.known:
            if known.is_mask and known.send is send and same(known.term, mask):
                return self.order.add(known, before)
        known = Known(mask)
        known.is_mask, known.send = True, send
        self.known.append(known)
        self.order.link(known, before)
        return True

    def _is_public(self, term: Cell, walk: int) -> bool:
        """Whether the term can be built from public names alone."""
        term = value(term)
        if term.op <= NAME:
            return self.vocabulary.is_public(term)
        if (
            term.passed != walk
            and term.public
            and self._is_public(term.left, walk)
            and self._is_public(term.right, walk)
        ):
            term.passed = walk
        return term.passed == walk

    def take(self, step: Step) -> bool:
        """Extend a session, old or new, up to a step that it `can_reach`."""
        missing: list[Step] = []
        current: Step | None = step
        while current is not None and not current.taken:
            missing.append(current)
            current = current.parent
        while missing:
            if not self._take_next(missing.pop()):
                return False
        return True

    def _take_next(self, step: Step) -> bool:
        if step.parent is None:
            self._join(step.session)
        else:
            self.order.link(step.parent, step)
        step.taken = True
        step.session.tip = step
        self.steps.append(step)
        return self.impose(step)

    def impose(self, step: Step) -> bool:
        """Add all that a step asks for."""
        if not self.bindings.unify_all(step.equations):
            return False
        self.needs += step.needs
        self.constraints += step.constraints
        return all(self.learn(term, step) for term in step.wanted)

    def _join(self, session: Session) -> None:
        if session.exclusive is not None:
            for other in self.sessions:
                if other.exclusive is not None and other.exclusive != session.exclusive:
                    self.constraints.append(Differ(session.params[0], other.params[0]))
        if self.apart:
            self.constraints += [Differ(one, other) for one, other in combinations(session.params, 2)]
        self.sessions.append(session)
