"""Turns a role into a session that can be put in a pattern, any number of times, without further work.

The equalities of each step are solved here, once. A step keeps them as equations, for it binds variables only when it
is taken, and what comes after it is written with their solution in place.
"""

from __future__ import annotations

from typing import final

from sayso.model import protocol
from sayso.model.formulas import Eq, Formula, Member, Part, Pred, in_order, public_terms
from sayso.model.protocol import Assert, Choose, Claim, Deny, Event, Insert, Loss, Model, Recv, Role, Send, Transaction
from sayso.model.records import replace
from sayso.model.terms import Term, Var, distinct_subterms, hides, split_power, variables
from sayso.model.variables import step_variables
from sayso.model.wildcards import Wildcard, fill_wildcards, has_wildcards
from sayso.search.algebra.shifting import shift
from sayso.search.assertions.certificates import certificate, certificates
from sayso.search.assertions.deriving import Derive
from sayso.search.assertions.pieces import pieces, sends_an_or
from sayso.search.assertions.reading import Reader
from sayso.search.cases.covering import first_case
from sayso.search.sessions.history import History
from sayso.search.sessions.losses import Exposure
from sayso.search.sessions.supply import Access, Instance, Source, Supply
from sayso.search.state.cells import EQUATION, Cell, leaves, resolved
from sayso.search.state.pattern import Constraint, Differ, Session, Step
from sayso.search.state.vocabulary import Scope, Vocabulary
from sayso.search.tables.lookups import Lookup
from sayso.search.tables.vacancies import Vacant
from sayso.search.terms.intruder import Intruder
from sayso.search.terms.positions import Position


def path_groups(model: Model) -> list[list[int]]:
    """The indexes of the paths of each role. SPDL has no `if`: its blocks of one name share no steps."""
    groups: dict[object, list[int]] = {}
    for index, role in enumerate(model.roles):
        block = role.branch if model.language == "spdl" else 0
        groups.setdefault((role.protocol, role.name, role.params, block), []).append(index)
    return list(groups.values())


@final
class Builder:
    def __init__(
        self, model: Model, vocabulary: Vocabulary, intruder: Intruder, supply: Supply, despite: str | None
    ) -> None:
        self.model = model
        self.vocabulary = vocabulary
        self.intruder = intruder
        self.supply = supply
        self.has_cases = sends_an_or(model)
        self.bindings = vocabulary.bindings()
        self.instance = Instance(Session(-1, -1, [], None))
        self.history = History()
        self.losses: dict[tuple[int, int], list[Loss]] = {}
        """Those of the goal `despite`, by path and by the number of steps that come first."""
        self.claims: dict[int, int] = {}
        """That goal's step on each path."""
        if despite is not None:
            self.claims = {path: index for path, index, _ in model.claims(despite)}
            for loss in model.goal(despite).losses:
                self.losses.setdefault((loss.path, loss.after), []).append(loss)
        self.own_losses: list[Exposure] = []
        self.counted_exponents = 0
        """The most exponents on a power that holds a wildcard."""

    def build(self, number: int, paths: list[int], slot: int) -> Instance:
        role = self.model.roles[paths[0]]
        self.history = history = History()
        for index, param in enumerate(role.params):
            if isinstance(param, Var) and param not in history.scope:
                cell = history.variables[param] = self.vocabulary.term(param, history.scope)
                if index == 0:
                    cell.mask &= self.vocabulary.honest
        session = Session(number, slot, [self._cell(param) for param in role.params], role.exclusive)
        self.instance = Instance(session)
        session.start.variables = history.variables
        mark = self.bindings.top
        self.own_losses = []
        self._lose(session.start, paths)
        self._continue(session.start, paths)
        self.bindings.undo(mark)
        for loss in self.own_losses:  # The judged session is the first of its pattern.
            last = max(self.claims[loss.path], loss.step.index)
            loss.requires = session.places.get((loss.path, last)) if slot == 0 else None
        return self.instance

    def outside_secret(self, part: Part) -> Step | None:
        self.history = History()
        return self._leak(part, Session(-1, -1, [], None))

    def _continue(self, parent: Step, paths: list[int]) -> None:
        """Add the steps after `parent` on each of these paths."""
        while paths:
            forks: dict[protocol.Step, list[int]] = {}
            for path in paths:
                steps = self.model.roles[path].steps
                if parent.index + 1 < len(steps):
                    forks.setdefault(steps[parent.index + 1], []).append(path)
            groups = list(forks.values())
            for group in groups[:-1]:
                mark, history = self.bindings.top, self.history
                self.history = history.copy()
                step = self._step(parent, group)
                if step is not None:
                    self._continue(step, group)
                self.bindings.undo(mark)
                self.history = history
            step = self._step(parent, groups[-1]) if groups else None
            if step is None:
                return
            parent, paths = step, groups[-1]

    def _step(self, parent: Step, paths: list[int]) -> Step | None:
        """The next step of these paths, or None if it can never be taken."""
        step = Step(parent.session, parent, paths[0])
        role = self.model.roles[paths[0]]
        written = role.steps[step.index]
        self._declare(step, role, written)
        mark = self.bindings.top
        if isinstance(written, Recv):
            if self.model.theory.has_sums:
                new = [cell for var, cell in step.variables.items() if var not in parent.variables]
                shift([self._cell(t) for part in written.message for t in public_terms(part)], new, self.bindings)
            possible = self._ask(step, list(written.message))
        elif isinstance(written, Send):
            possible = self._send(step, list(written.message))
        elif isinstance(written, Transaction):
            possible = self._transaction(step, written)
        elif isinstance(written, Choose):
            possible = self.bindings.narrow(self._cell(written.var), self.vocabulary.list_mask(written.members))
        else:
            possible = True
        if not possible:
            return None
        self._keep_equations(step, mark)
        self._describe(step, written)
        for path in paths:
            step.session.places[path, step.index] = step
        self._lose(step, paths)
        return step

    def _lose(self, step: Step, paths: list[int]) -> None:
        """Add the losses that can happen once the step is taken."""
        seen: set[tuple[Loss, object]] = set()
        for path in paths if self.losses else []:
            role = self.model.roles[path]
            for loss in self.losses.get((path, step.index + 1), []):
                lead_in = None if loss.everyone else role.steps[: self.claims[path] + 1]
                if (key := (replace(loss, path=0), lead_in)) not in seen:
                    seen.add(key)
                    self._expose(step, role, loss)

    def _expose(self, step: Step, role: Role, loss: Loss) -> None:
        history = self.history
        for var in variables(loss.term):
            self._make_fresh(var, role, step.session, False)
        scope: Scope = {var: self.vocabulary.wildcard(var.sort) for var in loss.free}
        scope = {**history.scope, **scope} if scope else history.scope
        term = resolved(self.vocabulary.term(loss.term, scope))
        unless: list[Constraint] = [Differ(self._cell(one), self._cell(other)) for one, other in loss.unless]
        exposure = Exposure(step, term, unless, loss.path)
        if not loss.everyone:
            self.own_losses.append(exposure)
        received = history.has_received()
        if exposure.is_general:
            self.instance.sources.append(Source(step, Position(term), received, exposure))
        else:
            self._add_sources(step, [term], exposure)
        self.instance.outputs.append((term, received))
        if loss.everyone or step.session.slot == 0:
            for name in leaves([term]):
                name.exposed = False

    def _make_fresh(self, var: Var, role: Role, session: Session, is_sent: bool) -> None:
        """With sums a name can get into a variable before it is sent: by a receive that masks the variable with it, or,
        where SPDL or a loss gives them away, into two variables that cancel."""
        if var in role.fresh and var not in self.history.scope:
            cell = self.history.scope[var] = self.vocabulary.fresh(var, session.role, session.slot)
            model = self.model
            cell.exposed = not model.theory.has_sums or (is_sent and model.language != "spdl" and not self.losses)

    def _declare(self, step: Step, role: Role, written: protocol.Step) -> None:
        history, session = self.history, step.session
        new = [var for var in step_variables(written) if var not in history.variables]
        if new:
            history.variables = dict(history.variables)
        for var in new:
            self._make_fresh(var, role, session, isinstance(written, Send))
            history.variables[var] = self.vocabulary.term(var, history.scope)
        step.variables = history.variables

    def _cell(self, term: Term) -> Cell:
        return resolved(self.vocabulary.term(term, self.history.scope))

    def _row(self, atom: Pred, binds: bool = False) -> Cell:
        """Each wildcard becomes a variable of its own: a plain one if a lookup `binds` it, and else a `wild` one."""
        vocabulary, scope = self.vocabulary, self.history.scope

        def new() -> Term:
            var = Var(f"_?{len(scope)}")
            scope[var] = vocabulary.unknown() if binds else vocabulary.wildcard(None)
            return var

        for term in distinct_subterms([] if binds else atom.args, set()):
            if hides(term):
                self.counted_exponents = max(self.counted_exponents, len(split_power(term)[1]))
        return resolved(vocabulary.row(fill_wildcards(atom, new), scope))

    def _reader(self) -> Reader:
        return Reader(self.vocabulary, self.bindings, self.history.scope, self.supply.extended)

    def _keep_equations(self, step: Step, mark: Cell) -> None:
        bound = self.bindings.top
        while bound is not mark:
            step.equations.append((bound.left, bound.right) if bound.op == EQUATION else (bound, resolved(bound)))
            bound = bound.below

    def _describe(self, step: Step, written: protocol.Step) -> None:
        """Note what goals will want to know about the step."""
        if isinstance(written, Send | Recv):
            terms = [term for part in written.message for term in public_terms(part)]
            step.content = self.vocabulary.phrase("message", [self._cell(term) for term in (*written.route, *terms)])
        elif isinstance(written, Event):
            step.content = self._row(written.event)
            step.is_event = True
        elif isinstance(written, Claim):
            asks = written.asks
            if isinstance(asks, protocol.Require):
                step.content = self._row(asks.event)
                self.history.scope[Wildcard()] = self.vocabulary.symbol("_")
                step.claimed = resolved(self.vocabulary.row(asks.event, self.history.scope))
            elif isinstance(asks, protocol.Partners):
                step.agents = [self._cell(agent) for agent in asks.agents]
            elif isinstance(asks, protocol.Secret):
                history = self.history
                self.history = history.copy()
                leak = self._leak(asks.part, step.session)
                self.history = history
                if leak is not None:
                    self.instance.secrets[step] = leak

    def _leak(self, part: Part, session: Session) -> Step | None:
        leak, mark = Step(session, None, 0), self.bindings.top
        possible = self._ask(leak, [part])
        self._keep_equations(leak, mark)
        self.bindings.undo(mark)
        return leak if possible else None

    def _ask(self, step: Step, parts: list[Part]) -> bool:
        """Make the step wait for the intruder to derive each part."""
        reader = self._reader()
        goals = [reader.demand(part, self.history.heard) for part in parts if isinstance(part, Formula)]
        for goal in goals:
            goal.resolve()
            if self.has_cases or reader.has_or:
                step.needs += [first_case(self.intruder, self.supply, piece, step) for piece in pieces(goal)]
            else:
                step.needs.append(Derive(self.intruder, self.supply, goal, step))
        step.wanted = [self._cell(term) for part in parts for term in public_terms(part)]
        self.history.received += step.wanted
        return reader.can_be_true

    def _send(self, step: Step, parts: list[Part]) -> bool:
        reader = self._reader()
        offers = [reader.offer(part, self.history.heard) for part in parts if isinstance(part, Formula)]
        if not reader.can_be_true:
            return False
        for offer in offers:
            made = certificates(step, offer, reader) if self.has_cases else [certificate(step, offer, reader)]
            self.instance.certificates += made
        terms = [self._cell(term) for part in parts for term in public_terms(part)]
        self._add_sources(step, terms, None)
        self._output(terms)
        return True

    def _output(self, terms: list[Cell]) -> None:
        received = self.history.has_received()
        self.instance.outputs += [(term, received) for term in terms]
        self.history.release(terms)

    def _add_sources(self, step: Step, terms: list[Cell], loss: Exposure | None) -> None:
        received = self.history.has_received()
        for position in self.history.news(terms, received, self.intruder):
            self.instance.sources.append(Source(step, position, received, loss))

    def _transaction(self, step: Step, written: Transaction) -> bool:
        accesses: list[tuple[int, Pred, bool, bool]] = []
        for index, operation in enumerate(written.operations):
            if not isinstance(operation, Assert | Deny):
                accesses.append((index, operation.row, isinstance(operation, Insert), True))
            elif isinstance(operation.formula, Pred):
                accesses.append((index, operation.formula, isinstance(operation, Assert), False))
            elif not self._compare(step, operation):
                return False
        for index, atom, present, writes in accesses:
            access = Access(step, index, self._row(atom, present), present)
            if writes:
                self.instance.writes.append(access)
                self._output([access.row])
            elif not present and has_wildcards(atom):
                step.needs.append(Vacant(self.supply, access))
            else:
                step.needs.append(Lookup(self.supply, access))
        return True

    def _compare(self, step: Step, test: Assert | Deny) -> bool:
        formula = test.formula
        if isinstance(formula, Member):
            if isinstance(test, Deny) and self.model.theory.has_sums:  # See `Bindings.avoid`.
                names = in_order(formula.members)
                step.constraints += [Differ(self.vocabulary.constant(n), self._cell(formula.term)) for n in names]
                return True
            members = self.vocabulary.list_mask(formula.members)
            return self.bindings.narrow(self._cell(formula.term), members if isinstance(test, Assert) else ~members)
        if not isinstance(formula, Eq):
            return True
        if isinstance(test, Assert):
            return self.bindings.unify(self._cell(formula.left), self._cell(formula.right))
        scope: Scope = {}
        for var, cell in self.history.variables.items():
            scope[var] = cell
        for var in test.wildcards:
            scope[var] = self.vocabulary.wildcard(var.sort)
        for term in distinct_subterms([formula.left] if test.wildcards else [], set()):
            if not set(test.wildcards).isdisjoint(variables(term)):
                self.counted_exponents = max(self.counted_exponents, len(split_power(term)[1]))
        step.constraints.append(Differ(resolved(self.vocabulary.term(formula.left, scope)), self._cell(formula.right)))
        return True
